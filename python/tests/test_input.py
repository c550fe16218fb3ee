"""Each way to write a set, and what bad input gets."""

import enum
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse

import polyflow
from polyflow import PolyflowWarning, Polytope

ROWS, SIDES = [[-1, 0], [0, -1], [2, 1]], [0, 0, 6]
HOMEWORK = "Maximize\n 3 x + 5 y\nSubject To\n x <= 4\n 2 y <= 12\n 3 x + 2 y <= 18\nEnd\n"


@pytest.mark.parametrize(
    "matrix",
    [
        tuple,
        np.array,
        np.asfortranarray,
        lambda rows: sparse.csr_matrix(rows).todense(),
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.array(rows, dtype=np.int8),
        lambda rows: [np.array(row) for row in rows],
        lambda rows: [[Fraction(entry) for entry in row] for row in rows],
        sparse.csr_array,
        sparse.csc_matrix,
        sparse.dok_array,
        sparse.lil_matrix,
    ],
)
@pytest.mark.parametrize("sides", [list, np.array, lambda sides: np.array([sides]).T])
def test_every_kind_of_matrix(matrix, sides):
    assert Polytope(a_ub=matrix(ROWS), b_ub=sides(SIDES)).center().x == approx([1, 2])


def test_a_matrix_without_rows():
    triangle = Polytope(a_ub=ROWS, b_ub=SIDES, a_eq=np.zeros((0, 2)), b_eq=np.zeros(0))
    assert triangle.center().x == approx([1, 2])


def test_an_enum_stands_for_its_value(cube):
    class Method(str, enum.Enum):
        LINEAR = "affine"

    assert cube.flow(field=Method.LINEAR).field == "linear-rescaling"


@pytest.mark.parametrize("name", ["columns", "index", "tocoo", "010"])
def test_a_label_is_only_a_name(name):
    frame = pd.DataFrame(ROWS, columns=[name, "y"])
    triangle = Polytope(a_ub=frame, b_ub=SIDES, maximize=pd.Series([3, 1], index=[name, "y"]))
    assert (triangle.variables, triangle.info().optimum) == ([name, "y"], approx(9))


def test_a_vertex_by_its_label():
    cube = Polytope(family="hypercube", dimension=3)
    assert [visit.label for visit in cube.simplex_path(start="010").visits][::2] == ["010", "111"]


def test_prices_that_are_not_unique_say_so():
    corner = {"nonnegative": True, "maximize": "x + y"}
    assert Polytope(constraints=["x <= 1", "y <= 1"], **corner).info().shadow_prices_unique
    assert Polytope(constraints=["x <= 1", "y <= 1", "x + y <= 2"], **corner).info().shadow_prices_unique is False


def test_a_character_that_the_font_lacks(cube):
    with pytest.warns(PolyflowWarning, match="立"):
        cube.figure(title="立方体").to_bytes("png")


def test_numbers_keep_their_digits():
    sides = [1e-200 / 3, 10**30]
    box = Polytope(a_ub=np.eye(2), b_ub=sides, nonnegative=np.True_)
    assert box.center().x == approx([sides[0] / 2, 5e29], rel=1e-12, abs=0)


def test_a_sparse_matrix_stays_sparse():
    # As a dense array it would take 80 GB.
    size = 100_000
    box = Polytope(a_ub=sparse.eye_array(size), b_ub=np.arange(1, size + 1), nonnegative=True)
    assert box.center().x == approx(np.arange(1, size + 1) / 2)


def test_files_by_name():
    Path("home work.lp").write_text(HOMEWORK)
    np.savetxt("a.csv", ROWS, delimiter=",")
    info = Polytope(Path("home work.lp")).info()
    assert (info.optimum, info.variables) == (approx(36), ["x", "y"])
    assert info.shadow_prices.inequalities == approx([0, 1.5, 1, 0, 0])
    assert Polytope(a_ub="a.csv", b_ub=SIDES).center().x == approx([1, 2])


@pytest.mark.parametrize("matrix", [np.array, sparse.csr_array])
def test_an_incidence_matrix(matrix):
    assert Polytope(a_ub=matrix([[True, True]]), b_ub=[3], nonnegative=True).center().x == approx([1, 1])


def test_the_labels_of_pandas():
    frame = pd.DataFrame(ROWS, columns=["doors", "windows"], index=["p", "q", "r"])
    sides, gains = pd.Series(SIDES, index=frame.index), pd.Series({"doors": 5, "windows": 1})
    for objective in (gains, gains.to_frame(), gains.to_frame().T, "5 doors + windows", pd.Series([5, 1])):
        info = Polytope(a_ub=frame, b_ub=sides, maximize=objective).info()
        assert (info.optimum, info.variables) == (approx(15), ["doors", "windows"])
    for shuffled in [
        lambda: Polytope(a_ub=frame, b_ub=sides[::-1]),
        lambda: polyflow.run("[polytope]\n", polytope={"a_ub": frame, "b_ub": sides[::-1]}),
        lambda: Polytope(a_ub=pd.DataFrame(ROWS)[::-1], b_ub=pd.Series(SIDES)),
        lambda: Polytope(a_ub=frame, b_ub=sides, maximize=gains[::-1]),
        lambda: Polytope(a_ub=frame, b_ub=sides, maximize=gains[::-1].to_frame()),
        lambda: Polytope(a_ub=frame, b_ub=sides, variables=["windows", "doors"]),
        lambda: Polytope(a_ub=frame, b_ub=sides, a_eq=frame[["windows", "doors"]], b_eq=sides),
        lambda: Polytope(constraints=["0 <= windows <= 1", "0 <= doors <= 1"], maximize=gains),
        lambda: Polytope(a_ub=frame, b_ub=sides, maximize=gains).flow(field="affine", start=gains[::-1] / 9),
        lambda: polyflow.run(
            "[polytope]\nconstraints = ['0 <= windows <= 1', '0 <= doors <= 1']", objective={"maximize": gains}
        ),
        lambda: polyflow.run(
            polytope={"a_ub": frame, "b_ub": sides},
            objective={"maximize": gains},
            flow=[{"field": "affine", "start": gains[::-1] / 9}],
        ),
    ]:
        with pytest.raises(ValueError, match="one order"):
            shuffled()


def test_none_is_no_name():
    with pytest.raises(ValueError, match="variables: expected names, found None"):
        Polytope(a_ub=ROWS, b_ub=SIDES, variables=["x", None])


def test_a_pickle_finds_its_file_and_notices_a_change(monkeypatch):
    file = Path("homework.lp").absolute()
    file.write_text(HOMEWORK)
    pickled = pickle.dumps(Polytope("homework.lp"))
    monkeypatch.chdir("..")
    assert pickle.loads(pickled).info().optimum == approx(36)
    file.write_text(HOMEWORK.replace("18", "19"))
    with pytest.raises(ValueError, match="has changed"):
        pickle.loads(pickled).info()


def test_text_stays_text():
    title = "a \"b\" \\ <c> ''' \n[[flow]] \x7f é 😀"
    assert polyflow.run(title=title, polytope={"family": "hypercube", "dimension": 2}).title == title
    assert polyflow.run("klee-minty-tour", title=title).title == title


def test_a_polytope_can_be_pickled(triangle):
    assert pickle.loads(pickle.dumps(triangle)).info().optimum == approx(2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "family"),
        ({"family": "klee-minti", "dimension": 3}, "did you mean `klee-minty`"),
        ({"family": "hypercube", "dimension": -1}, "^dimension: expected a whole number"),
        ({"A_ub": ROWS, "b_ub": SIDES}, "did you mean `a_ub`"),
        ({"a_ub": ROWS, "b_ub": [0, 0]}, "b_ub has 2 entries, but a_ub has 3 rows"),
        ({"a_ub": sparse.csr_array(ROWS), "b_ub": [0, 0]}, "b_ub has 2 entries, but a_ub has 3 rows"),
        ({"a_ub": np.array(ROWS) * np.nan, "b_ub": SIDES}, r"^a_ub: nan at the index \[0, 0\] is not a finite"),
        ({"a_ub": sparse.csr_array([[1, 0], [np.inf, 1]]), "b_ub": [1, 1]}, r"^a_ub: inf at the index \[1, 0\]"),
        ({"a_ub": ROWS, "b_ub": [0, 0, -np.inf]}, r"^b_ub: -inf at the index \[2\]"),
        ({"a_eq": [1, 1], "b_eq": [1]}, "^a_eq: expected a matrix"),
        ({"a_ub": ROWS, "b_ub": SIDES, "bounds": (0, 1, 2)}, "^bounds: expected a pair"),
        ({"a_ub": np.array(ROWS) * 1j, "b_ub": SIDES}, "^a_ub: expected a number"),
        ({"a_ub": np.ma.masked_equal(ROWS, 2), "b_ub": SIDES}, "^a_ub: .*None"),
        ({"a_ub": ROWS, "b_ub": {0, 6}}, "^b_ub: expected a number"),
        ({"a_ub": ROWS, "b_ub": SIDES, "maximize": [1, 2, 3]}, "^maximize: the objective has 3"),
        ({"constraints": ["x * y <= 1"]}, "not linear"),
        ({"file": "absent.mps"}, "absent.mps"),
    ],
)
def test_a_bad_set(keys, message):
    with pytest.raises(ValueError, match=message) as raised:
        Polytope(**keys)
    assert "scenario:" not in str(raised.value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda cube: cube.flow(feild="affine"), "did you mean `field`"),
        (lambda cube: cube.flow(field="barrier"), "mu"),
        (lambda cube: cube.orbit(field="affine", start=[5, 5, 5]), "outside"),
        (lambda cube: cube.flow(field="affine", start={"route": ["000", "111"]}), "no trajectory"),
        (lambda cube: cube.run(objective={"maximize": "x1"}), "objective already"),
        (lambda cube: cube.figure(kind="pahts"), "did you mean `paths`"),
        (lambda cube: cube.center().figure(kind="slacks"), "needs a flow"),
        (lambda cube: cube.figure().save("cube.jpg"), "must end in .svg, .png or .pdf"),
        (lambda cube: polyflow.run("klee-minty-tuor"), "did you mean `klee-minty-tour`"),
        (lambda cube: cube.figure().save("absent/cube.svg"), "folder does not exist"),
        (lambda cube: polyflow.run("klee-minty-tour", centre={}), "did you mean `center`"),
        (lambda cube: polyflow.run(cube), "expected a scenario"),
    ],
)
def test_a_bad_run(cube, call, message):
    with pytest.raises(ValueError, match=message):
        call(cube)


def test_an_error_in_a_file_shows_its_line():
    Path("bad.lp").write_text(HOMEWORK.replace("<= 12", "<= <= 12"))
    with pytest.raises(ValueError, match="bad.lp:5"):
        Polytope(file="bad.lp")


def test_a_warning_comes_once_and_blames_the_caller():
    with pytest.warns(PolyflowWarning, match="nonnegative") as caught:
        Polytope(constraints=["x + y <= 1", "x - y <= 1"], maximize="x").flow(field="affine", start=[0, 0])
    assert [warning.filename for warning in caught] == [__file__]


def test_a_list_of_series_keeps_one_order():
    rows = [pd.Series({"x": 1, "y": 0}), pd.Series({"y": 2, "x": 0})]
    with pytest.raises(ValueError, match="a_ub has `y` where"):
        polyflow.Polytope(a_ub=rows, b_ub=[4, 12], nonnegative=True)
    square = polyflow.Polytope(constraints=["0 <= x <= 4", "0 <= y <= 4"], maximize="x + y")
    with pytest.raises(ValueError, match="x has `y` where the list of variables has `x`"):
        square.iterates(x=rows[1:])
    assert square.flow(field="affine", starts=rows[:1]).path.x[0].tolist() == [1, 0]


@pytest.mark.skipif(np.finfo(np.longdouble).maxexp == 1024, reason="a long double is a double here")
@pytest.mark.parametrize(("number", "word"), [("1e-400", "too small"), ("1e400", "too large")])
def test_a_long_double_never_becomes_zero_or_infinite(number, word):
    with pytest.raises(ValueError, match=word):
        polyflow.Polytope(a_ub=np.array([[1, np.longdouble(number)]]), b_ub=[1])
