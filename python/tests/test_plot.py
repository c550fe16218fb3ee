"""`plot` in the user's own axes."""

import shutil
import warnings

import matplotlib.pyplot as plt
import pytest
from matplotlib.colors import to_hex

import polyflow

plt.switch_backend("agg")
FORMULAS = [r"$x_{k+1}$", r"$e^{-t}$", r"$x^{(k)}$", r"$c^\top x$", r"$\mathcal{A} \cap B$ at 5% & $\mu_1$"]


@pytest.fixture
def lp():
    yield polyflow.Polytope(a_ub=[[1, 0], [0, 2], [3, 2]], b_ub=[4, 12, 18], nonnegative=True, maximize=[3, 5])
    plt.close("all")


def colors(ax):
    return [to_hex(line.get_color()) for line in ax.lines if line.get_gid() == "path"]


def test_two_panels_at_a_columns_width_keep_their_room(lp):
    runs = lp.run(flow={"field": "affine", "start": [1, 0.1]}, orbit={"field": "karmarkar", "start": [1, 1]})
    figure, axes = plt.subplots(1, 2, figsize=(3.35, 1.8), layout="constrained")
    runs.plot(axes[0], kind="paths", lens=True, layers=["central-path"])
    runs.plot(axes[1], kind="convergence")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        figure.canvas.draw()
    assert all(ax.get_position(original=True).width > 0.25 and ax.get_position().height > 0.5 for ax in axes)
    assert "lens" in " ".join(runs.figure(kind="paths", lens=True).notes).lower()


def test_runs_take_the_users_colors_in_turn_and_an_inverted_axis_stays(lp):
    ax = plt.subplots()[1]
    ax.set_prop_cycle(color=["#111111", "#aa0000", "#00aa00", "#0000aa"])
    ax.invert_yaxis()
    ax.plot([0, 1], [0, 1])
    for start in ([1, 1], [3, 1]):
        lp.flow(field="affine", start=start).plot(ax)
    lp.flow(name="own", field="affine").plot(ax, styles={"own": {"color": "#0068aa"}})
    assert colors(ax) == ["#aa0000", "#00aa00", "#0068aa"]
    assert ax.yaxis_inverted() and ax.plot([], [])[0].get_color() == "#0000aa"


def test_a_sweeps_shades_follow_its_color(lp):
    ax = plt.subplots()[1]
    ax.set_prop_cycle(color=["#aa0000"])
    lp.orbit(field="affine", start=[1, 1], sweep={"step": [0.2, 0.4, 0.6]}).plot(ax, kind="convergence")
    shades = [color for color in colors(ax) if color != "#1c232c"]
    assert len(set(shades)) == 3 and all(shade[1:3] > max(shade[3:5], shade[5:]) for shade in shades)


@pytest.mark.filterwarnings("ignore:figures do not know")
@pytest.mark.parametrize("formula", FORMULAS)
def test_matplotlib_gets_the_users_own_text(lp, formula):
    ax = lp.flow(name="f", field="affine").plot(kind="convergence", y_label=formula, styles={"f": {"label": formula}})
    ax.figure.canvas.draw()
    assert ax.get_ylabel() == formula and ax.get_legend_handles_labels()[1] == [formula]


@pytest.mark.filterwarnings("ignore:figures do not know")
def test_every_word_suits_latex(lp):
    with plt.rc_context({"text.usetex": True}):
        run = lp.flow(name="a_b", field="barrier", mu=1e-5, start=[1, 1])
        ax = run.plot(plt.subplots()[1], layers=["central-path", "inequalities"], y_label=FORMULAS[-1])
        words = [text.get_text() for text in [*ax.texts, *ax.get_legend().get_texts(), ax.xaxis.label, ax.yaxis.label]]
        assert all(word.isascii() and "mathregular" not in word for word in words), words
        assert r"a\_b" in words and r"5\% \&" in ax.get_ylabel()
        if shutil.which("latex") and shutil.which("dvipng"):
            ax.figure.canvas.draw()
