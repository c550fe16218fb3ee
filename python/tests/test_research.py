"""A method of one's own, data that comes out, matplotlib, and other processes."""

import pickle
import runpy
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from scipy import sparse
from scipy.optimize import OptimizeResult

import polyflow

plt.switch_backend("agg")


@pytest.fixture
def lp():
    yield polyflow.Polytope(a_ub=[[1, 0], [0, 2], [3, 2]], b_ub=[4, 12, 18], nonnegative=True, maximize=[3, 5])
    plt.close("all")


def drawn(ax, role):
    return [line.get_data_3d() if ax.name == "3d" else line.get_data() for line in ax.lines if line.get_gid() == role]


def test_matrices_come_back_in_the_inequalities_numbering(lp):
    assert lp.a_ub.tolist() == [[1, 0], [0, 2], [3, 2], [-1, 0], [0, -1]]
    assert (lp.b_ub.tolist(), lp.c.tolist(), lp.a_eq.shape) == ([4, 12, 18, 0, 0], [-3, -5], (0, 2))
    rows = sparse.eye_array(300) + sparse.eye_array(300, k=1)
    chain = polyflow.Polytope(a_eq=rows.tocsr()[:-1], b_eq=np.full(299, 2.0), nonnegative=True)
    for each in (chain, pickle.loads(pickle.dumps(chain))):
        assert (each.a_eq != rows.tocsr()[:-1]).nnz == 0 and (each.a_ub != -sparse.eye_array(300)).nnz == 0
        assert each.b_eq.tolist() == [2] * 299


def test_a_large_array_in_any_layout_is_the_same_as_its_list():
    rows = np.random.default_rng(0).normal(size=(3, 100)).astype(np.float32).T
    keys = {"b_ub": np.ones(100), "maximize": [1, 2, 3]}
    assert (polyflow.Polytope(a_ub=rows, **keys).a_ub == polyflow.Polytope(a_ub=rows.tolist(), **keys).a_ub).all()


def test_the_gap_keeps_its_digits(lp):
    path = lp.orbit(field="affine", start=[1, 1], iterations=300).path
    assert path.gap[-1] < 1e-50
    assert path.gap == pytest.approx(path.slacks[:, 1:3] @ [1.5, 1], rel=1e-12, abs=0)
    assert path.objective == pytest.approx(36 - path.gap)
    assert path.log10_slacks == pytest.approx(np.log10(path.slacks))


def test_frames_have_named_columns_and_read_back(lp):
    orbit = lp.orbit(field="affine", start=[1, 0.01], iterations=30)
    frame = orbit.path.to_frame()
    assert (frame[["x1", "x2"]].to_numpy() == orbit.path.x).all()
    assert list(orbit.visits.to_frame().label) == [visit.label for visit in orbit.visits]
    for key in ("x", "slacks"):
        assert lp.iterates(**{key: frame.iloc[:, ::-1]}).x == pytest.approx(orbit.x)
    members = lp.orbit(field="affine", start=[1, 1], sweep={"step": [0.2, 0.4]}).members.to_frame()
    assert list(members["asymptotics.rate"]) == pytest.approx(list(np.log(1 - members.value / np.sqrt(2))))
    with pytest.raises(ValueError, match="no column `x2`"):
        lp.iterates(x=pd.DataFrame({"x1": [1], "y": [1]}))


def test_a_missing_value_among_many_rows_is_named(lp):
    rows = np.ones((5000, 2))
    rows[4321, 1] = np.nan
    with pytest.raises(ValueError, match=r"row 4322 .* column 2"):
        lp.iterates(x=rows)


def test_a_run_is_pickled_with_its_numbers_and_can_still_draw(lp):
    bundle = lp.flow(field="affine", starts=[[1, 1], [3, 0.01]])
    sent = pickle.loads(pickle.dumps(bundle))
    assert (sent.members[1].path.slacks == bundle.members[1].path.slacks).all()
    assert len(sent.members[1].visits) == bundle.members[1].visit_count
    assert "ran" not in vars(sent._results)
    assert sent.figure().to_svg() == bundle.figure().to_svg()


def test_a_polygon_and_a_chart_are_in_their_datas_coordinates(lp):
    points = np.array([[-1, -1], [1, 1], [2, 4], [1.9, 5.9]])
    mine = lp.iterates(x=points)
    assert np.array(drawn(mine.plot(), "path")[0]).T == pytest.approx(points)
    assert np.array(drawn(mine.plot(lens=True), "path")[0]).T == pytest.approx(lp.lens(points))
    chart = mine.plot(kind="convergence")
    assert chart.get_yscale() == "log"
    assert drawn(chart, "path")[0][1] == pytest.approx(np.abs(mine.path.gap))


def test_a_solid_takes_three_axes(lp):
    tour = polyflow.Polytope(family="klee-minty", dimension=3).flow(field="affine", start="tour")
    assert np.array(drawn(tour.plot(), "path")[0]).T == pytest.approx(tour.path.x)
    with pytest.raises(ValueError, match="3d"):
        tour.plot(plt.subplots()[1])


def test_the_users_own_lines_and_words_stay(lp):
    ax = plt.subplots()[1]
    ax.plot([0, 50], [0, 1], label="mine")
    ax.set_xlabel("own")
    lp.flow(name="a_b", field="affine").plot(ax, styles={"a_b": {"label": "5$ each"}})
    ax.figure.canvas.draw()
    assert ax.get_xlabel() == "own" and ax.get_xlim()[1] >= 50
    assert ax.get_legend_handles_labels()[1][:2] == ["mine", r"5\$ each"]


@pytest.mark.parametrize(
    "name",
    [
        "center-ellipsoids",
        "degenerate-arrival",
        "klee-minty-routes",
        "route-to-chaos",
        "sphere-of-directions",
        "three-fields",
    ],
)
def test_any_figure_is_drawn_without_a_warning(lp, name):
    for figure in polyflow.run(name).figures.values():
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            ax = figure.plot()
            ax.figure.canvas.draw()
        assert any(each.lines for each in [ax, *ax.child_axes])


@pytest.mark.filterwarnings("ignore::polyflow.PolyflowWarning")
def test_a_real_solvers_iterates_reach_the_optimum(lp, tmp_path):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/solver_iterates.py"))
    assert lp.iterates(x=example["iterates_of_clarabel"](lp)).objective == pytest.approx(36)
    example["main"](str(tmp_path / "a.png"))
    assert (tmp_path / "a.png").stat().st_size


def test_a_first_order_solver_spirals_in(tmp_path):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/first_order_iterates.py"))
    lp = polyflow.Polytope(a_ub=[[1, 2], [2, 1], [-1, 1]], b_ub=[6, 6, 1], nonnegative=True, maximize=[2, 3])
    points, multipliers = example["iterates_of_osqp"](lp, 250)
    run = lp.iterates(x=points, inequality_duals=multipliers)
    assert (run.active, run.rotation > 0) == ([1, 2], True)
    distances = run.path.distance
    assert np.log(distances[100:150].max() / distances[50:100].max()) / 50 == pytest.approx(run.rate, rel=0.2)
    example["main"](str(tmp_path / "a.png"))
    assert (tmp_path / "a.png").stat().st_size


def test_iterates_are_taken_as_solvers_hand_them_over(lp):
    points = np.array([[0.5, 0.5], [1.0, 3.0], [1.5, 5.0]])
    records = [OptimizeResult(x=x, nit=number) for number, x in enumerate(points)]
    for given in [points[:, :, None], list(points[:, :, None]), [np.asmatrix(x).T for x in points], records]:
        assert lp.iterates(x=given).path.x.tolist() == points.tolist()
    for keys, cause in [
        ({"x": [points[0]] * 3}, "same array"),
        ({"x": [np.eye(2)]}, "shape"),
        ({"x": points, "inequality_duals": records}, "record"),
    ]:
        with pytest.raises(ValueError, match=cause):
            lp.iterates(**keys)
    with pytest.warns(polyflow.PolyflowWarning, match="row 4 is not finite"):
        assert lp.iterates(x=[*points, np.full(2, np.nan)]).iterations == 2


def test_a_pickled_run_draws_nothing_from_a_changed_file(lp, tmp_path):
    points = tmp_path / "points.csv"
    points.write_text("1.5,1\n2,2\n")
    sent = pickle.dumps(lp.iterates(x=points))
    points.write_text("1.5,1\n3,3\n")
    assert pickle.loads(sent).x.tolist() == [2, 2]
    with pytest.raises(ValueError, match="changed"):
        pickle.loads(sent).figure()


def test_a_run_that_an_earlier_release_pickled_can_still_draw(lp):
    sent = pickle.loads(pickle.dumps(lp.flow(field="affine")))
    del sent._results._engine
    sent._results._digest = "that of other numbers"
    with pytest.warns(polyflow.PolyflowWarning, match="another build"):
        assert pickle.loads(pickle.dumps(sent)).figure().to_svg().startswith("<svg")


def test_a_polytope_that_an_earlier_release_pickled_opens_whole(lp):
    text, digests, *_ = lp.__getstate__()
    earlier = polyflow.Polytope.__new__(polyflow.Polytope)
    earlier.__setstate__((text, digests))
    assert pickle.loads(pickle.dumps(earlier)).flow(field="affine").x == pytest.approx([2, 6])


def test_a_thinned_frame_has_the_rate_of_its_iterations(lp):
    steps = np.arange(0, 40, 4)
    frame = pd.DataFrame({"iteration": steps, "x1": 2 - 0.9**steps, "x2": 6 - 0.9**steps})
    assert lp.iterates(x=frame).rate == pytest.approx(np.log(0.9))


def test_a_frames_names_choose_its_columns_in_the_lens_and_in_either_case(lp):
    frame = pd.DataFrame([[2.0, 1.0]], columns=["X2", "X1"])
    assert lp.lens(frame).tolist() == lp.lens([[1, 2]]).tolist()
    assert lp.iterates(x=frame).x.tolist() == [1, 2]


def test_points_on_the_boundary_have_no_proximity(lp):
    with pytest.warns(polyflow.PolyflowWarning):
        assert lp.iterates(x=[[0, 0], [4, 0]]).proximity is None


def test_a_plot_keeps_its_range_and_its_labels_stay_in_a_zoomed_frame(lp):
    run = lp.orbit(field="affine", start=[1, 1])
    ax = run.plot(x_range=[1, 3], y_range=[5, 7], layers=["central-path"])
    assert (*ax.get_xlim(), *ax.get_ylim()) == pytest.approx((1, 3, 5, 7))
    ax = run.plot(layers=["inequalities"])
    ax.set(xlim=(1.9, 2.1), ylim=(5.9, 6.1))
    assert ax.figure.get_tightbbox().height <= 1.1 * ax.figure.get_figheight()


def test_labels_are_light_on_a_dark_style(lp):
    with plt.style.context("dark_background"):
        labels = lp.plot(layers=["inequalities"]).texts
    assert labels and all(min(to_rgb(label.get_color())) > 0.5 for label in labels)


def test_a_frame_of_points_names_the_vertices_and_the_variables():
    points = pd.DataFrame([[0, 0], [4, 0], [4, 3], [2, 6], [0, 6]], index=list("OABCD"), columns=["doors", "windows"])
    for keys in ({"vertices": points}, {"vertices": points.to_numpy(), "vertex_names": points.index}):
        hull = polyflow.Polytope(**keys, maximize=[3, 5])
        flow = hull.flow(field="affine", start={"route": "least-index"})
        assert [visit.label for visit in flow.visits] == list("OABC")
    assert polyflow.Polytope(vertices=points).variables == ["doors", "windows"]
