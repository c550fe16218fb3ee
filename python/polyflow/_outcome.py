"""The results of a whole scenario."""

from __future__ import annotations

import json
import sys
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._fields import PolytopeFields
from ._figure import Figure, drawn, first_svg, own_figures, sized_for
from ._messages import warn
from ._results import Results
from ._run import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame
    from typing_extensions import Unpack

    from .keys import FigureKeys


class Outcome:
    """A scenario's `runs`, also by name as `outcome["tour"]`, and its figures. A notebook shows the first.

    `passed` tells whether every run finished and every expectation was met, and `misses` what went wrong if not.
    """

    def __init__(self, results: Results) -> None:
        ran, self._results = results.ran, results
        self._summary = ran.summary().rstrip()
        self.title: str = ran.title()
        self.passed: bool = ran.passed()
        self.misses: str = ran.misses()
        self.warnings: list[str] = ran.warnings()
        self.runs: list[Run] = [
            Run(json.loads(fields), results, kind, (position, 0), text)
            for position, (kind, fields, text) in enumerate(ran.runs())
        ]

    @cached_property
    def polytope(self) -> PolytopeFields:
        """The `polytope` object of `result.json`."""
        return PolytopeFields(json.loads(self._results.ran.info()))

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The scenario's figures, or those that suit its results, by name."""
        return {figure.name: figure for figure in own_figures(self._results.ran, sys.maxsize)}

    def figure(self, **keys: Unpack[FigureKeys]) -> Figure:
        """The first figure, or the one with these keys of a `[[figure]]`, like `kind="paths", lens=True`."""
        return drawn(self._results.ran, keys)

    def plot(self, ax: Axes | None = None, **keys: Unpack[FigureKeys]) -> Axes:
        """Draws that figure with matplotlib. See `Figure.plot`."""
        return self.figure(**sized_for(ax, keys)).plot(ax)

    def to_frame(self) -> DataFrame:
        """A row for each run, with its `name`, `kind`, `passed` and fields. A sweep's members have a frame of their own."""
        from pandas import json_normalize

        left_out = ("expectations", "members")
        return json_normalize(
            [
                {"name": run.name, "kind": run.kind, "passed": run.passed}
                | {key: value for key, value in run.to_dict().items() if key not in left_out}
                for run in self.runs
            ]
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "figures"} | {"polytope": self.polytope}

    def __getitem__(self, name: str) -> Run:
        for run in self.runs:
            if run.name == name:
                return run
        raise KeyError(f"no run is named {name!r}, only {[run.name for run in self.runs]}")

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def __contains__(self, name: object) -> bool:
        return any(name in (run, run.name) for run in self.runs)

    def _repr_svg_(self) -> str | None:
        return first_svg(self._results.ran)

    def __repr__(self) -> str:
        return self._summary


def announced(results: Results, told: Collection[str] = ()) -> Outcome:
    """Gives its warnings and misses as Python warnings, but for those `told` before."""
    outcome = Outcome(results)
    warn(message for message in [*outcome.warnings, outcome.misses.strip()] if message and message not in told)
    return outcome
