"""The result of one run."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ._fields import RunFields
from ._figure import Figure, drawn, first_svg, sized_for
from ._messages import warn
from ._native import path_kinds
from ._path import Path, Visit, Visits, unpacked_path
from ._results import Results

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from typing_extensions import Unpack

    from .keys import FigureKeys

PATH_KINDS = path_kinds()


class Run(RunFields):
    """A flow, orbit, center or any other run. The fields of its object in `result.json` are attributes.

    `kind` is its table in a scenario, such as `"flow"`. A notebook shows its figure.
    """

    def __init__(self, fields: dict[str, Any], results: Results, kind: str, place: tuple[int, int], text: str) -> None:
        """`place` is its position in the scenario, and in its bundle or sweep."""
        super().__init__(fields)
        self.kind, self._results, self._place, self._text = kind, results, place, text

    @property
    def passed(self) -> bool:
        """Whether it finished, and met its expectations. A member tells this of its whole run."""
        return all(check["passed"] for check in self._fields["expectations"])

    @cached_property
    def members(self) -> Members:
        """One for each start of a bundle or `value` of a sweep. Any other run is its own only member."""
        if "members" not in self._fields:
            return Members([self])
        shared = {name: self._fields[name] for name in ("name", "expectations")}
        return Members(
            Run(shared | fields, self._results, self.kind, (self._place[0], member), "")
            for member, fields in enumerate(self._fields["members"])
        )

    @cached_property
    def path(self) -> Path:
        """The points of its path; of a bundle or sweep, the first member's."""
        self._require_path()
        return unpacked_path(*self._results.ran.path(*self._place), self._results.ran.variables())

    @cached_property
    def visits(self) -> Visits:
        """The vertices that it passes, in order; of a bundle or sweep, the first member's."""
        self._require_path()
        kept = self._results.ran.visits(self.name, self._place[1])
        if len(kept) < self.visit_count:
            warn([f"only the first {len(kept):,} of {self.visit_count:,} visits are kept; the command lists them all"])
        visits = Visits(Visit(label, np.array(x), time, distance) for label, x, time, distance in kept)
        visits.variables = self._results.ran.variables()
        return visits

    def figure(self, **keys: Unpack[FigureKeys]) -> Figure:
        """Its usual figure, or the one with these keys of a `[[figure]]`, like `kind="slacks", size="column"`.

        A member's figure is that of its whole bundle or sweep.
        """
        return drawn(self._results.ran, {"runs": [self.name], **keys} if self._is_one_of_several() else keys)

    def plot(self, ax: Axes | None = None, **keys: Unpack[FigureKeys]) -> Axes:
        """Draws that figure with matplotlib. See `Figure.plot`.

        Without a `kind`, a path is in the variables' own coordinates, so the lens is off unless you ask for it.
        """
        is_in_set = self.kind in PATH_KINDS and "kind" not in keys and self._fields.get("sweep") is None
        if is_in_set:
            keys["kind"] = "paths"
        return self.figure(**sized_for(ax, keys)).plot(ax)

    def __getstate__(self) -> dict[str, Any]:
        """The numbers go along, so that only a figure makes the other process compute anything."""
        state = dict(vars(self))
        if "members" in self._fields:
            state["members"] = self.members
        if self.kind in PATH_KINDS:
            state |= {"path": self.path, "visits": self.visits}
        return state

    def _is_one_of_several(self) -> bool:
        return self._results.ran.run_count() > 1

    def _require_path(self) -> None:
        if self.kind not in PATH_KINDS:
            raise AttributeError(f"a {self.kind} has no path")

    def _repr_svg_(self) -> str | None:
        if not self._text:
            return None
        if not self._is_one_of_several():
            return first_svg(self._results.ran)
        with suppress(ValueError):
            return self.figure().to_svg()
        return None

    def __repr__(self) -> str:
        return self._text.strip("\n") or super().__repr__()


class Members(list[Run]):
    """A list of runs."""

    def to_frame(self) -> DataFrame:
        """A row for each, with its fields as columns. Those of `asymptotics` are named like `asymptotics.rate`."""
        from pandas import json_normalize

        left_out = ("name", "expectations")
        return json_normalize(
            [{key: value for key, value in run.to_dict().items() if key not in left_out} for run in self]
        )
