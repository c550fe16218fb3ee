"""A polytope, and the runs on it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cached_property, partial
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Raw, dense, sparse
from ._fields import Info
from ._figure import Figure, sized_for
from ._files import pinned, require_unchanged
from ._iterates import iterates_keys
from ._labels import (
    Labels,
    are_names,
    as_array,
    chosen_columns,
    is_sparse,
    labels_of_inequalities,
    names_of_inequalities,
    require_labels,
)
from ._messages import value_errors, warn
from ._outcome import Outcome, announced
from ._record import Array
from ._results import Results
from ._run import Run
from ._toml import Keys, prepared, scenario_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

    from .keys import (
        CenterKeys,
        DecompositionKeys,
        FigureKeys,
        FlowKeys,
        IteratesKeys,
        OrbitKeys,
        PolytopeKeys,
        PrimalDualKeys,
        ProbeKeys,
        RouteListKeys,
        RunsKeys,
        SimplexPathKeys,
    )

# Sweeps of a family's parameters and some hints need the polytope's text. A large matrix is not read again for them.
LONGEST_REPEATED = 4000
# How a polytope's text begins.
PRIMAL = '["polytope"]\n'
DUAL = PRIMAL + '"dual" = true\n'

# A polytope's text, the digest of each file that it names, its arrays, and whether a matrix was sparse.
State = tuple[str, dict[str, str | None], list[Raw], bool]


def examined(text: str, arrays: list[Raw]) -> _native.Examined:
    with value_errors(text):
        found = _native.Examined(text, arrays)
    warn(found.warnings())
    return found


class Polytope:
    """A set, and an objective on it. It is examined once, for all its runs.

    The keys are those of a scenario's `[polytope]` and `[objective]`. Give one of

    - `family`, with `dimension` and so on;
    - `constraints`, like `["x + 2y <= 4", "x >= 0"]`;
    - `a_ub`, `b_ub`, `a_eq` and `b_eq`, as lists, NumPy arrays, pandas frames, SciPy sparse matrices or CSV files;
    - `vertices`, a point in each row, perhaps with `vertex_names`;
    - `file`, in MPS, LP, `.ine` or `.ext` format;

    and `maximize` or `minimize`, as a vector or as text. Variables are free unless `nonnegative=True` or `bounds`.
    Inequalities are numbered from 1.

    >>> square = Polytope(a_ub=[[1, 0], [0, 1]], b_ub=[2, 4], nonnegative=True, maximize=[1, 1])
    >>> square.center().x.round(9), square.info().optimum
    (array([1., 2.]), 6.0)
    """

    # The labels that the rows of `a_ub` came with.
    _rows: Labels = None

    def __init__(self, file: str | PathLike[str] | None = None, **given: Unpack[PolytopeKeys]) -> None:
        keys: dict[str, Any] = {"file": file, **given}
        objective = {sense: goal for sense in ("maximize", "minimize") if (goal := keys.pop(sense, None)) is not None}
        is_dual = keys.get("dual") is True and keys.pop("dual")
        if keys.get("dual") is False:
            del keys["dual"]
        tables, warnings = prepared({"polytope": keys, "objective": objective or None})
        warn(warnings)
        digests, arrays = dict[str, str | None](), list[Raw]()
        text = scenario_text(tables, arrays)
        self._examined = examined(text, arrays)
        self._rows = None if warnings else labels_of_inequalities(keys)
        self._require_labels({**objective, "weights": tables["polytope"].get("weights")})
        tables = {**tables, "polytope": pinned(tables["polytope"], digests)}
        has_sparse = any(is_sparse(keys.get(key)) for key in ("a_ub", "a_eq"))
        self._state = (scenario_text(tables, []) if digests else text, digests, arrays, has_sparse)
        if is_dual:
            self.__dict__ = vars(self.dual())

    def dual(self) -> Polytope:
        """The dual program, whose slacks are the multipliers of these inequalities. Its dual is this one again.

        >>> Polytope(constraints=["wood: x + 2y <= 4"], nonnegative=True, maximize="3x + y").dual().variables
        ['wood']
        """
        dual = Polytope.__new__(Polytope)
        dual.__setstate__(self._dual_state())
        _ = dual._examined
        return dual

    def _dual_state(self) -> State:
        text, digests, arrays, has_sparse = self._state
        old, new = (DUAL, PRIMAL) if text.startswith(DUAL) else (PRIMAL, DUAL)
        return new + text.removeprefix(old), digests, arrays, has_sparse

    def __getstate__(self) -> State:
        return self._state

    def __setstate__(self, state: State) -> None:
        # An older pickle has only the first two.
        self._state = state if len(state) > 2 else (*state[:2], [], False)

    @cached_property
    def _examined(self) -> _native.Examined:
        """A pickle's set is examined only when it is needed, so that a run's numbers outlast the files."""
        text, digests, arrays, _ = self._state
        require_unchanged(digests)
        return examined(text, arrays)

    def _require_labels(self, keys: Keys) -> None:
        def rows() -> Labels:
            names = names_of_inequalities(self._examined.inequalities())
            return (
                [*self._rows, *names[len(self._rows) :]]
                if self._rows and are_names(self._rows)
                else self._rows or names
            )

        require_labels(keys, lambda: self.variables, rows)

    @property
    def variables(self) -> list[str]:
        """The names of the coordinates, in the order of every vector."""
        return self._examined.variables()

    @cached_property
    def _systems(self) -> list[list[bytes]]:
        return self._examined.matrices()

    def _matrix(self, system: int) -> Any:
        shape = (len(self._sides(system)), len(self.variables))
        return (sparse if self._state[3] else dense)(self._systems[system][0], shape)

    def _sides(self, system: int) -> Array:
        return np.frombuffer(self._systems[system][1]).copy()

    @property
    def a_ub(self) -> Any:
        """Every inequality as a row of `a_ub x <= b_ub`, in its numbering. It is sparse if a matrix went in so."""
        return self._matrix(0)

    @property
    def b_ub(self) -> Array:
        """The inequalities' right sides."""
        return self._sides(0)

    @property
    def a_eq(self) -> Any:
        """The rows of `a_eq x = b_eq`."""
        return self._matrix(1)

    @property
    def b_eq(self) -> Array:
        """The equations' right sides."""
        return self._sides(1)

    @property
    def c(self) -> Array:
        """The cost to minimize, so minus a gain. It is without the objective's constant."""
        return dense(self._systems[2][0], (1, len(self.variables))).ravel()

    def lens(self, points: ArrayLike | None = None, *, slacks: ArrayLike | None = None) -> Array:
        """Where `lens=True` draws a point, or each row. Give `slacks` for points too deep for coordinates."""
        if (points is None) == (slacks is None):
            raise ValueError("give either points or their slacks")
        key, given = ("x", points) if slacks is None else ("slacks", slacks)
        width = len(self.variables) if slacks is None else len(self.b_ub)
        chosen = chosen_columns({key: given}, self.variables, width)
        self._require_labels(chosen)
        rows = np.asarray(as_array(chosen[key]), dtype=np.float64)
        if rows.shape[-1:] != (width,):
            raise ValueError(f"expected rows of {width} numbers, found the shape {rows.shape}")
        with value_errors():
            shown = self._examined.lens(rows.tobytes(), width, slacks is not None)
        return np.frombuffer(shown).reshape(*rows.shape[:-1], len(self.variables)).copy()

    def info(self) -> Info:
        """Its status, dimension, optimum, shadow prices and vertices."""
        with value_errors():
            fields, text = self._examined.info()
        info = Info(json.loads(fields), text)
        warn(info.warnings)
        return info

    def flow(self, **keys: Unpack[FlowKeys]) -> Run:
        """A method's smooth path."""
        return self._one("flow", keys)

    def orbit(self, **keys: Unpack[OrbitKeys]) -> Run:
        """A method's actual steps."""
        return self._one("orbit", keys)

    def probe(self, **keys: Unpack[ProbeKeys]) -> Run:
        """A method's direction and its Jacobian at one point."""
        return self._one("probe", keys)

    def primal_dual(self, **keys: Unpack[PrimalDualKeys]) -> Run:
        """The steps of the predictor-corrector method, of Mehrotra's, or of PDHG."""
        return self._one("primal_dual", keys)

    def iterates(self, **keys: Unpack[IteratesKeys]) -> Run:
        """Your own method's points, as `x` or `slacks` with a row for each, and perhaps its multipliers."""
        return self._one("iterates", keys)

    def simplex_path(self, **keys: Unpack[SimplexPathKeys]) -> Run:
        """The simplex method's walk."""
        return self._one("simplex_path", keys)

    def center(self, **keys: Unpack[CenterKeys]) -> Run:
        """The analytic center; its `x` is `None` if there is none."""
        return self._one("center", keys)

    def decomposition(self, **keys: Unpack[DecompositionKeys]) -> Run:
        """The optimum, found block by block."""
        return self._one("decomposition", keys)

    def route_list(self, **keys: Unpack[RouteListKeys]) -> Run:
        """The improving edge paths as `routes`, and which of them a flow can follow."""
        return self._one("route_list", keys)

    def run(self, **tables: Unpack[RunsKeys]) -> Outcome:
        """Several runs that share their figures, like `run(flow=[{...}, {...}], orbit={...}, figure={...})`."""
        return self._run(dict(tables))

    def _run(self, tables: dict[str, Any]) -> Outcome:
        if own := {"polytope", "objective"} & tables.keys():
            raise ValueError(f"this Polytope has its {own.pop()} already; make another to change it")
        if given := tables.get("iterates"):
            entries = [given] if isinstance(given, Mapping) else given
            tables["iterates"] = [
                iterates_keys(keys, self.variables, len(self.b_ub), len(self.b_eq)) for keys in entries
            ]
        self._require_labels(tables)
        arrays: list[Raw] = []
        is_repeated = len(self._state[0]) <= LONGEST_REPEATED and not self._state[2]
        text = scenario_text(tables, arrays) + (self._state[0] if is_repeated else "")
        return announced(Results(partial(self._ran, text, arrays)), self._examined.warnings())

    def _ran(self, text: str, arrays: list[Raw]) -> _native.Ran:
        with value_errors(text):
            return self._examined.run(text, arrays)

    def figure(self, **keys: Unpack[FigureKeys]) -> Figure:
        """A figure that needs no run: the set itself, or one like `kind="portrait"` or `kind="atlas"`."""
        return self.run(figure={"kind": "paths", **keys}).figure()

    def plot(self, ax: Axes | None = None, **keys: Unpack[FigureKeys]) -> Axes:
        """Draws that figure with matplotlib. See `Figure.plot`."""
        return self.figure(**sized_for(ax, keys)).plot(ax)

    def _one(self, kind: str, keys: Keys) -> Run:
        return self._run({kind: keys}).runs[0]

    def __repr__(self) -> str:
        status, dimension = self._examined.status_and_dimension()
        extent = status if dimension is None else f"{status}, of dimension {dimension}"
        return f"<polyflow.Polytope in {len(self.variables)} variables: {extent}>"
