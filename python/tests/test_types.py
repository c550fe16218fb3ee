"""The typed keywords and fields are those that the engine has."""

import re
from pathlib import Path
from typing import get_type_hints

import pytest
from mypy import api

import polyflow
from polyflow import _fields, keys

SOURCE = Path(__file__).resolve().parents[2] / "src/scenario"
SQUARE = {"family": "hypercube", "dimension": 2}
RUNS = {
    "flow": {"field": "central-path", "samples": [1]},
    "orbit": {"field": "karmarkar", "sweep": {"step": [0.1]}},
    "probe": {"field": "affine"},
    "primal_dual": {},
    "iterates": {"x": [[0.5, 0.5]]},
    "simplex_path": {},
    "center": {},
    "route_list": {},
}


def known_keys(**tables):
    with pytest.raises(ValueError, match="use one of") as caught:
        polyflow.run(**{"polytope": SQUARE} | tables)
    return set(re.findall(r"`(\w+)`", str(caught.value).split("use one of")[1]))


@pytest.mark.parametrize("kind", [*RUNS, "decomposition"])
def test_a_runs_keywords_are_its_tables_keys(kind):
    typed = getattr(keys, kind.title().replace("_", "") + "Keys")
    assert set(typed.__annotations__) == known_keys(**{kind: {"unheard_of": 1}})


def test_so_are_the_others():
    assert set(keys.ScenarioKeys.__annotations__) == known_keys(unheard_of=1)

    # These are too many for a message to list.
    def declared(name):
        table = (SOURCE / "schema/tables.rs").read_text().split(f"struct {name} {{")[1].split("}")[0]
        return set(re.findall(r"pub (\w+):", table))

    assert {*keys.PolytopeKeys.__annotations__, "file"} == declared("PolytopeTable") | declared("ObjectiveTable")
    assert set(keys.FigureKeys.__annotations__) == declared("FigureTable")


def test_every_field_of_a_result_is_typed():
    runs = [*polyflow.run(polytope=SQUARE, **RUNS), *polyflow.run("block-angular")]
    found = {name for run in runs for member in [run, *run.members] for name in member.to_dict()}
    assert found - {"members"} == set(_fields.RunFields.__annotations__)


def test_so_is_every_field_within_one():
    square = polyflow.Polytope(**SQUARE)
    with pytest.warns(polyflow.PolyflowWarning):
        flow = square.flow(field="affine", start=[0.4, 0.5], expect={"visits": "predicted"})
    records = {
        _fields.Asymptotics: flow.asymptotics,
        _fields.Expectation: flow.expectations[0],
        _fields.Prediction: flow.prediction,
        _fields.Difference: flow.prediction.first_difference,
        _fields.Ellipsoids: square.center().ellipsoids,
        _fields.Route: square.route_list().routes[0],
        _fields.Multipliers: square.info().shadow_prices,
        _fields.Vertex: square.info().vertices[0],
        _fields.Info: square.info(),
    }
    for typed, record in records.items():
        assert set(record.to_dict()) == set(get_type_hints(typed)), typed


def test_mypy_catches_a_misspelled_keyword_or_field(tmp_path):
    right = [
        "import polyflow",
        "lp = polyflow.Polytope(family='cube', dimension=2)",
        "run = lp.flow(field='affine', start=[0.1, 0.2])",
        "run.asymptotics.direction, run.prediction.agrees, lp.center().history[0].gamma",
    ]
    wrong = ["lp.flow(feild='affine')", "run.vist_count", "run.asymptotics.drection", "lp.info().optimun"]
    report = api.run(["--cache-dir", str(tmp_path), "-c", "\n".join(right + wrong)])[0]
    assert re.findall(r"<string>:(\d+): error", report) == ["5", "6", "7", "8"] and "feild" in report
