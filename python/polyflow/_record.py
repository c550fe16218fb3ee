"""The objects of `result.json`, with attributes for fields and NumPy arrays for vectors."""

import copy
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Vectors that may have no entry.
MAY_BE_EMPTY = ("slacks", "equations", "multipliers", "eigenvalues", "eigenvalues_imaginary")
LONGEST_SHOWN = 8


def is_numeric(value: Any) -> bool:
    """Whole numbers count inequalities or variables, and stay a list."""
    return isinstance(value, list) and any(isinstance(entry, float) or is_numeric(entry) for entry in value)


def converted(name: str, value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    if name == "log10_slacks":
        return np.array([-np.inf if entry is None else entry for entry in value])
    if is_numeric(value) or (value == [] and name in MAY_BE_EMPTY):
        return np.array(value, dtype=np.float64)
    return [converted("", entry) for entry in value] if isinstance(value, list) else value


def brief(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return np.array2string(value, threshold=LONGEST_SHOWN, separator=", ")
    if isinstance(value, list) and len(value) > LONGEST_SHOWN:
        return f"[{brief(value[0])}, and {len(value) - 1} more]"
    return repr(value)


class Record:
    """Each field of the JSON object is an attribute. `dir` lists them."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def __getattr__(self, name: str) -> Any:
        fields = self.__dict__.get("_fields", {})
        if name not in fields:
            raise AttributeError(f"there is no field `{name}`, only {', '.join(fields)}")
        self.__dict__[name] = converted(name, fields[name])
        if name == "log10_slacks":
            self.__dict__[name][np.array(fields["slacks"], dtype=np.float64) < 0] = np.nan
        return self.__dict__[name]

    def __dir__(self) -> Iterable[str]:
        return sorted({*super().__dir__(), *self._fields})

    def __repr__(self) -> str:
        shown = (f"{name}={brief(getattr(self, name))}" for name, value in self._fields.items() if value is not None)
        return f"{type(self).__name__}({', '.join(shown)})"

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain lists, numbers and text, as in `result.json`."""
        return copy.deepcopy(self._fields)


class Typed(Record):
    """A record whose fields are all declared, so that a type checker refuses any other."""

    if TYPE_CHECKING:
        __getattr__: None  # type: ignore[assignment, misc]
