"""Keyword arguments as the text of a scenario, with one key on each line."""

import json
import math
import numbers
import os
from collections.abc import Mapping
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from ._arrays import Raw, set_aside
from ._labels import as_array, is_sparse, with_variables
from ._programs import as_scenario
from ._record import Record

Keys = Mapping[str, Any]

# SciPy lets these be a matrix of one row or one column.
VECTORS = ("b_ub", "b_eq", "maximize", "minimize", "weights", "supply", "demand")
POINTS = ("start", "at")
MATRICES = ("a_ub", "a_eq")


def value_text(value: Any) -> str:
    if isinstance(value, Enum):
        return value_text(value.value)
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating | Decimal):
        # A number that no float can hold is passed as written, to be refused by name.
        number = float(value)
        return f'"{value!s}"' if abs(number) in (0, math.inf) and value != number else repr(number)
    if value is None or isinstance(value, str | Fraction):
        return json.dumps(str(value), ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, numbers.Integral):
        return str(value) if abs(int(value)) < 2**63 else f'"{value}"'
    if isinstance(value, os.PathLike):
        return value_text(os.fsdecode(value))
    if isinstance(value, Record):
        return value_text(value.to_dict())
    if is_sparse(value):
        return sparse_text(value)
    if isinstance(value, Mapping):
        return "{ " + ", ".join(key_lines(value)) + " }"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(map(value_text, value)) + "]"
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        return array_text(np.asanyarray(value))
    raise ValueError(f"expected a number, text, a list, an array or a dict, found {value!r:.60}")


def array_text(array: np.ndarray[Any, Any]) -> str:
    if array.dtype == np.object_:
        # A frame whose columns differ in type may have truth values among its numbers.
        array = np.frompyfunc(lambda entry: int(entry) if isinstance(entry, bool | np.bool_) else entry, 1, 1)(array)
    array = np.asanyarray(array, dtype=np.int64 if np.asarray(array).dtype == np.bool_ else None)
    is_plain = type(array) is np.ndarray and array.dtype in (np.float64, np.int32, np.int64)
    # Python writes a list of such numbers as TOML does.
    return repr(array.tolist()) if is_plain else value_text(array.tolist())


def sparse_text(matrix: Any) -> str:
    if len(matrix.shape) != 2:
        return value_text(matrix.toarray())
    entries = matrix.tocoo()
    rows, columns = (places.astype(np.int64) + 1 for places in (entries.row, entries.col))
    return value_text({"shape": entries.shape, "rows": rows, "columns": columns, "values": entries.data})


def flattened(value: Any) -> Any:
    shape = getattr(value, "shape", ())
    if not isinstance(shape, tuple) or len(shape) != 2 or 1 not in shape:
        return value
    return np.ravel(value.toarray() if is_sparse(value) else value).tolist()


def checked(key: str, value: Any) -> Any:
    """A matrix or vector, whose faults get a place here since the user does not see its text."""
    if key == "variables" and isinstance(value, list | tuple) and any(name is None for name in value):
        raise ValueError("expected names, found None")
    value = as_array(value)
    if key not in MATRICES + VECTORS:
        return flattened(value) if key in POINTS else value
    shape: tuple[int, ...] = getattr(value, "shape", ())
    if key in MATRICES and len(shape) == 2 and shape[0] == 0:
        return {"shape": shape, "rows": [], "columns": [], "values": []}
    value = flattened(value) if key in VECTORS else value
    entries = value.tocoo() if is_sparse(value) else None
    try:
        array = np.asarray(value if entries is None else entries.data)
    except ValueError:
        return value
    if key in MATRICES and entries is None and array.ndim == 1 and array.size and array.dtype.kind in "biuf":
        raise ValueError("expected a matrix, found a vector; write a single row as [[1, 2]]")
    if array.dtype.kind == "f" and array.ndim and not np.isfinite(array).all():
        place = np.argwhere(~np.isfinite(array))[0].tolist()
        index = place if entries is None else [int(entries.row[place[0]]), int(entries.col[place[0]])]
        raise ValueError(f"{array[tuple(place)]} at the index {index} is not a finite number")
    return value


def key_lines(keys: Keys) -> list[str]:
    """A key whose value is `None` is left out."""
    lines = []
    for key, value in keys.items():
        if value is not None:
            try:
                lines.append(
                    f"{value_text(str(key.value if isinstance(key, Enum) else key))} = {value_text(checked(key, value))}"
                )
            except ValueError as cause:
                raise ValueError(f"{key}: {cause}") from None
    return lines


def prepared(tables: Keys) -> tuple[Keys, list[str]]:
    """A scenario's tables with their labels checked and their polytope in our terms, and warnings."""
    polytope, objective = tables.get("polytope"), tables.get("objective") or {}
    if not (isinstance(polytope, Mapping) and isinstance(objective, Mapping)):
        return tables, []
    keys, warnings = as_scenario(with_variables(polytope, objective))
    return {**tables, "polytope": keys}, warnings


def scenario_text(tables: Keys, arrays: list[Raw]) -> str:
    """A run or figure may be one dict, or a list of them. Large arrays are added to `arrays`."""
    top, rest = [], []
    for name, given in tables.items():
        entries = [given] if isinstance(given, Mapping) else given
        if not (isinstance(entries, list | tuple) and all(isinstance(entry, Mapping) for entry in entries)):
            top += key_lines({name: given})
            continue
        header = f"[{value_text(name)}]" if name in ("polytope", "objective") else f"[[{value_text(name)}]]"
        for entry in entries:
            rest += [header, *key_lines({key: set_aside(name, key, value, arrays) for key, value in entry.items()})]
    return "".join(f"{line}\n" for line in top + rest)


def key_at(text: str, line: int) -> str | None:
    """The key on this line of a text that was written here."""
    written = "".join(text.split("\n", line)[line - 1 : line])
    return json.JSONDecoder().raw_decode(written)[0] if written.startswith('"') else None
