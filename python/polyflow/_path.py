"""A path's points, and its visits to vertices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from ._record import Array

if TYPE_CHECKING:
    from pandas import DataFrame

# The quantities with several columns, and how a path's CSV file begins their names.
VECTORS = {
    "x": "x",
    "slacks": "slack",
    "log10_slacks": "log10_slack",
    "inequality_duals": "dual",
    "equation_duals": "equation_dual",
}


@dataclass(frozen=True, eq=False)
class Visit:
    """One stay near a vertex. `x` is the vertex; `time` and `distance` are those of the closest approach."""

    label: str
    x: Array
    time: float
    distance: float


@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """At most about 2,000 points of a path, with a row for each. For discrete steps, `time` counts them.

    The slacks have full relative accuracy, and `x` does not. `arc_length` is measured in the slacks' logarithms.
    `gap` is the objective's distance from the optimum, to full relative accuracy too, and `proximity` that of
    given iterates from the central path. Those and a primal-dual run have residuals, and a `distance` from the
    optimal points. What this kind of run lacks is `None`, and what one point lacks is NaN.
    """

    time: Array
    arc_length: Array
    x: Array
    slacks: Array
    mu: Array | None = None
    potential: Array | None = None
    inequality_duals: Array | None = None
    equation_duals: Array | None = None
    objective: Array = field(default_factory=lambda: np.empty(0))
    log10_slacks: Array = field(default_factory=lambda: np.empty(0))
    gap: Array | None = None
    proximity: Array | None = None
    variables: Sequence[str] = ()
    primal_residual: Array | None = None
    dual_residual: Array | None = None
    duality_gap: Array | None = None
    distance: Array | None = None

    def to_frame(self) -> DataFrame:
        """A row for each point, with columns as in a path's CSV file."""
        return frame(self._columns(), self.variables)

    def _columns(self) -> dict[str, Array]:
        columns = ((each.name, getattr(self, each.name)) for each in fields(self))
        return {name: column for name, column in columns if isinstance(column, np.ndarray)}

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        return f"Path({', '.join(f'{name}: {column.shape}' for name, column in self._columns().items())})"


class Visits(list[Visit]):
    """A list of visits."""

    variables: Sequence[str] = ()

    def to_frame(self) -> DataFrame:
        """A row for each, with the vertex's coordinates last."""
        columns = {name: [getattr(visit, name) for visit in self] for name in ("label", "time", "distance")}
        vertices = np.array([visit.x for visit in self]) if self else np.empty((0, len(self.variables)))
        return frame({**columns, "x": vertices}, self.variables)


def frame(columns: dict[str, Any], variables: Sequence[str]) -> DataFrame:
    """A variable that has another column's name gets `variable ` before it."""
    from pandas import DataFrame

    def names(quantity: str) -> list[str]:
        if quantity not in VECTORS:
            return [quantity]
        return [f"{VECTORS[quantity]}{number + 1}" for number in range(columns[quantity].shape[1])]

    taken = {name for quantity in columns if quantity != "x" for name in names(quantity)}
    # A sweep of the dimension has other variables than its scenario.
    known = variables if len(variables) == columns["x"].shape[1] else names("x")
    coordinates = [f"variable {name}" if name in taken else name for name in known]
    flat: dict[str, Any] = {}
    for quantity, values in columns.items():
        flat.update(
            zip(
                coordinates if quantity == "x" else names(quantity),
                values.T if quantity in VECTORS else [values],
                strict=True,
            )
        )
    return DataFrame(flat)


def unpacked_path(count: int, columns: dict[str, bytes], variables: Sequence[str]) -> Path:
    def unpacked(name: str, raw: bytes) -> Array:
        numbers = np.frombuffer(raw, dtype=np.float64).copy()
        return numbers.reshape(count, len(numbers) // count) if name in VECTORS else numbers

    return Path(**{name: unpacked(name, raw) for name, raw in columns.items()}, variables=variables)
