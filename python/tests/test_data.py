"""Data as users bring it: with labels, in single precision, as for SciPy, and in pickles."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx
from scipy import sparse
from scipy.optimize import Bounds, linprog

import polyflow
from polyflow import Polytope

ROWS = pd.DataFrame([[1, 0], [0, 2], [3, 2]], index=list("pqr"), columns=["x", "y"])
SIDES = pd.Series([4, 12, 18], index=ROWS.index)
POINT = pd.Series({"x": 1.0, "y": 2.0})
WEIGHTS = pd.Series([1, 2, 3, 4, 5], index=[*"pqr", "x >= 0", "y >= 0"])


def workshop(**keys):
    return Polytope(**{"a_ub": ROWS, "b_ub": SIDES, "nonnegative": True, "maximize": [3, 5]} | keys)


def structured(frame):
    return frame.to_records(index=False)


def polars(frame):
    return pl.DataFrame(frame.to_dict("list"))


USES = {
    "weights": lambda order: workshop(weights=WEIGHTS[order]).center().x,
    "a center's weights": lambda order: workshop().center(weights=WEIGHTS[order]).x,
    "named rows": lambda order: Polytope(constraints=["p: x >= 0", "q: x <= 1"], weights=WEIGHTS[:2][order]).center().x,
    "a row as sides": lambda order: workshop(b_ub=SIDES[order].to_frame().T).center().x,
    "polars sides": lambda order: workshop(b_ub=polars(SIDES[order].to_frame().T)).center().x,
    "lens": lambda order: workshop().lens(POINT[order]),
    "lens of a list": lambda order: workshop().lens([POINT[order]]),
    "marks": lambda order: len(workshop().figure(marks=[{"at": POINT[order]}]).to_svg()),
    "a run's marks": lambda order: len(workshop().center().figure(kind="centers", marks=[{"at": POINT[order]}]).name),
    "starts": lambda order: workshop().flow(field="affine", starts=[POINT[order]]).x,
    "structured": lambda order: workshop(a_ub=structured(ROWS.iloc[:, order]), variables=["x", "y"]).center().x,
    "polars": lambda order: workshop(a_ub=polars(ROWS.iloc[:, order]), maximize=POINT).center().x,
}


@pytest.mark.parametrize("use", USES)
def test_labels_in_another_order_are_refused(use):
    assert np.isfinite(USES[use](slice(None))).all()
    with pytest.raises(ValueError, match="one order"):
        USES[use](slice(None, None, -1))


@pytest.mark.parametrize("table", [structured, polars])
def test_any_tables_names_choose_its_columns(table):
    assert workshop(a_ub=table(ROWS)).variables == ["x", "y"]
    points = table(POINT[::-1].to_frame().T)
    assert workshop().iterates(x=points).x.tolist() == [1, 2]
    assert workshop().lens(points) == approx(workshop().lens([[1, 2]]))


@pytest.mark.filterwarnings("ignore::polyflow.PolyflowWarning")
@pytest.mark.parametrize("seed", range(8))
def test_single_precision_is_trusted_no_further(seed):
    random = np.random.default_rng(seed)
    rows, inside = random.uniform(0.1, 1, (3, 8)), random.uniform(0.5, 1, 8)
    rows = np.vstack([rows, random.normal(size=(2, 3)) @ rows])
    matrix = [rows.astype(np.float32), sparse.csr_array(rows.astype(np.float32)), rows][seed % 3]
    sides = (rows @ inside).astype(np.float32)
    exact = Polytope(a_eq=rows, b_eq=rows @ inside, nonnegative=True)
    single = Polytope(a_eq=matrix, b_eq=sides, nonnegative=True)
    assert (single.info().dimension, single.center().x) == (5, approx(exact.center().x, rel=1e-4))
    sides[-1] += 0.01
    assert Polytope(a_eq=matrix, b_eq=sides, nonnegative=True).info().dimension < 5


def test_truth_values_among_integers():
    rows = pd.DataFrame({"x": [True, False, True], "y": [0, 2, 2]})
    assert workshop(a_ub=rows, b_ub=[4, 12, 14]).info().optimum == approx(37)


@pytest.mark.parametrize("bounds", [(0, None), [(1, 3), (None, 5)], Bounds([0, 1], [np.inf, 2]), np.array([[0, 1]])])
def test_bounds_mean_what_they_do_to_scipy(bounds):
    lp = workshop(nonnegative=None, bounds=bounds)
    pairs = np.column_stack([bounds.lb, bounds.ub]) if isinstance(bounds, Bounds) else bounds
    assert lp.info().optimum == approx(-linprog([-3, -5], ROWS, SIDES, bounds=pairs).fun)


def test_a_box_and_an_infinite_side():
    assert Polytope(bounds=[(0, 1), (2, 6)]).center().x == approx([0.5, 4])
    with pytest.warns(polyflow.PolyflowWarning, match=r"indices \[1\]"):
        lp = workshop(b_ub=[4, np.inf, 18], weights=WEIGHTS)
    assert lp.center().x == approx(workshop(a_ub=ROWS.iloc[::2], b_ub=[4, 18], weights=[1, 3, 4, 5]).center().x)


def test_a_pickled_run_outlasts_its_model(tmp_path):
    model = tmp_path / "model.lp"
    model.write_text("max\n x\nst\n x <= 4\nend")
    outcome = Polytope(model).run(flow={"field": "affine"})
    sent = pickle.dumps(outcome)
    model.unlink()
    [run] = loaded = pickle.loads(sent)
    assert (loaded.polytope.optimum, run.x, len(run.path)) == (4, approx([4]), len(outcome.runs[0].path))
    with pytest.raises(ValueError, match="changed or gone"):
        run.figure()


def test_an_outcome_has_a_row_for_each_run_and_any_field_can_be_expected():
    expected = {"face_dimension": 0, "dual_dimension": 0, "engine": "charts", "warnings": [], "fallback": "none"}
    outcome = workshop().run(flow={"name": "f", "field": "affine", "expect": expected}, center={"name": "c"})
    frame = outcome.to_frame().set_index("name")
    assert (list(frame.kind), frame.passed.all(), frame.objective["f"]) == (["flow", "center"], True, approx(36))
