"""Running whole scenarios."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING

from . import _native
from ._arrays import Raw
from ._labels import labels_of_inequalities, require_labels
from ._messages import value_errors, warn
from ._outcome import Outcome, announced
from ._results import Results
from ._toml import Keys, prepared, scenario_text, value_text

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .keys import ScenarioKeys


def run(scenario: str | PathLike[str] | None = None, /, **tables: Unpack[ScenarioKeys]) -> Outcome:
    """Runs a scenario, and writes no file.

    `scenario` is a built-in one's name, a scenario or problem file, or TOML of several lines. `tables` then change
    its keys as `--set` does, and `None` removes one. Without `scenario`, the tables are the whole of it.

    >>> run("klee-minty-tour", polytope={"dimension": 4})["tour"].visit_count
    16
    """
    ours, warnings = prepared(tables)
    warn(warnings)
    results = _results(scenario, ours)
    require_labels(tables, results.ran.variables, lambda: labels_of_inequalities(tables.get("polytope") or {}))
    return announced(results)


def _results(scenario: str | PathLike[str] | None, tables: Keys) -> Results:
    if scenario is None:
        arrays: list[Raw] = []
        text = scenario_text(tables, arrays)
        return Results(partial(_ran, None, text, [], arrays, is_ours=True))
    if not isinstance(scenario, str | PathLike):
        raise ValueError(f"expected a scenario's name, file or text, found {scenario!r:.60}")  # noqa: TRY004
    name, text = (None, scenario) if isinstance(scenario, str) and "\n" in scenario else (scenario, "")
    return Results(partial(_ran, name, text, list(overrides(tables)), [], is_ours=False))


def _ran(
    name: str | PathLike[str] | None, text: str, changes: list[tuple[str, str]], arrays: list[Raw], is_ours: bool
) -> _native.Ran:
    with value_errors(text if is_ours else None):
        return _native.run(name, text, changes, arrays)


def overrides(tables: Keys) -> Iterator[tuple[str, str]]:
    for name, given in tables.items():
        has_keys = isinstance(given, Mapping) and (given or name in ("polytope", "objective"))
        keys = {f"{name}.{key}": value for key, value in given.items()} if has_keys else {name: given}
        yield from ((key, "" if value is None else value_text(value)) for key, value in keys.items())


def examples() -> list[str]:
    """The names of the built-in scenarios."""
    return _native.built_in_names()
