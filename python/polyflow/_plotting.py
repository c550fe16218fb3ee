"""The shapes of a figure as matplotlib's artists. Nothing here knows what kind of figure it is."""

import re
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ._colors import Json, adapted
from ._tex import typeset

# Points for one pixel of the figure's own page. Between these, it follows the size of the axes.
UNITS = (0.42, 0.75)
# A longer legend would cover the chart.
MOST_INSIDE = 4
# In the user's axes, a legend shrinks to this share of their width, but its letters to no fewer points than these.
LEGEND_SHARE, LEAST_POINTS = 0.6, 5
# The roles that lie under the user's own lines, whose order is 2.
BENEATH = {"solid": 0.5, "backdrop": 0.6, "stream": 1.2, "edge": 1.4, "path": 1.8}


def draw(scene: Json, given: Axes | None) -> Axes:
    """In axes that are `given`, nothing is put outside them, so that the user's layout holds."""
    count, ax = len(scene["panels"]), given
    if ax is None:
        is_solid = count == 1 and len(scene["panels"][0]["axes"]) == 3
        size = (10, 5) if count > 1 else None
        ax = plt.figure(figsize=size, layout="constrained").add_subplot(projection="3d" if is_solid else None)
    scene = adapted(scene, ax)
    for panel, axes in zip(scene["panels"], [ax] if count == 1 else divided(ax, scene["panels"]), strict=True):
        draw_panel(axes, panel, is_own=given is None)
    add_legend(ax, scene, is_own=given is None)
    if given is None:
        add_notes(ax, scene)
    return ax


def divided(ax: Axes, panels: list[Json]) -> list[Axes]:
    if ax.name == "3d":
        raise ValueError("a figure of several panels needs plain axes, which it divides")
    areas = np.array([panel["area"] for panel in panels])
    corner = areas[:, :2].min(axis=0)
    whole = (areas[:, :2] + areas[:, 2:]).max(axis=0) - corner
    ax.set_axis_off()
    shares = np.hstack([(areas[:, :2] - corner) / whole, areas[:, 2:] / whole])
    return [
        ax.inset_axes((left, 1 - top - height, width, height), projection="3d" if len(panel["axes"]) == 3 else None)
        for panel, (left, top, width, height) in zip(panels, shares, strict=True)
    ]


def draw_panel(ax: Any, panel: Json, is_own: bool) -> None:
    is_solid, had_data = len(panel["axes"]) == 3, ax.has_data()
    if is_solid != (ax.name == "3d"):
        remedy = "`subplot_kw={'projection': '3d'}`, or choose two `axes`" if is_solid else "no `projection`"
        raise ValueError(f"this figure has {len(panel['axes'])} axes; make yours with {remedy}")
    limits = [getattr(ax, f"get_{name}lim")() for name in "xyz"[: len(panel["axes"])]]
    if is_solid:
        # The scene's own order hides what is behind.
        ax.computed_zorder = False
        ax.view_init(azim=panel["viewpoint"][0], elev=panel["viewpoint"][1])
        ax.set_proj_type("ortho")
        ax.set_box_aspect(
            [np.ptp(axis["ends"]) * unit for axis, unit in zip(panel["axes"], panel["units"], strict=True)]
        )
    elif panel["aspect"] is not None:
        ax.set_aspect(panel["aspect"])
    room = ax.get_window_extent().size * 72 / ax.figure.dpi
    unit = float(np.clip((room / panel["area"][2:]).min(), *UNITS))
    ends, texts = [axis["ends"] for axis in panel["axes"]], len(ax.texts)
    for shape in panel["shapes"]:
        if is_own or is_solid or shape["kind"] != "text" or is_within(shape["points"][0], ends):
            draw_shape(ax, shape, unit, ends)
    for text in ax.texts[texts:]:
        text.set_in_layout(is_own)
    for name, axis, before in zip("xyz", panel["axes"], limits, strict=False):
        set_axis(ax, name, axis, before if had_data else None, is_inverted=before[0] > before[1])
    if not had_data and all(axis.get("label") is None for axis in panel["axes"]):
        ax.set_axis_off()
    if panel.get("heading"):
        ax.set_title(typeset(panel["heading"]), fontsize="medium")


def is_within(point: list[float], ends: list[list[float]]) -> bool:
    return all(min(pair) <= at <= max(pair) for at, pair in zip(point, ends, strict=True))


def set_axis(ax: Any, name: str, axis: Json, before: tuple[float, float] | None, is_inverted: bool) -> None:
    """What the axes held `before` stays in sight, and keeps its label."""
    scale, ends = axis.get("scale"), axis["ends"]
    if scale in ("log", "symlog"):
        ax.set(**{f"{name}scale": scale})
    if scale == "asinh":
        getattr(ax, f"set_{name}scale")(scale, linear_width=axis["unit"])
    if scale == "count":
        getattr(ax, f"{name}axis").set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    if axis.get("label") and not getattr(ax, f"get_{name}label")():
        ax.set(**{f"{name}label": typeset(axis["label"])})
    ends = [*ends, *(end for end in before or () if end > 0 or scale != "log")]
    # With `auto`, a later line of the user's still widens the axes.
    getattr(ax, f"set_{name}lim")(*sorted([min(ends), max(ends)], reverse=bool(is_inverted)), auto=None)


def draw_shape(ax: Any, shape: Json, unit: float, ends: list[list[float]]) -> None:
    kind, fill = shape["kind"], shape.get("fill")
    common = {"zorder": BENEATH.get(shape["role"], 3), "gid": shape["role"]}
    if kind == "areas":
        areas = [area for area in shape["areas"] if len(area) > 2]
        if ax.name == "3d" and areas:
            ax.add_collection3d(Poly3DCollection(areas, facecolors=fill, linewidths=0, **common))
        elif areas:
            ax.add_collection(PolyCollection(areas, facecolors=fill, linewidths=0, **common))
        return
    if not shape["points"]:
        return
    points = np.array(shape["points"], dtype=np.float64).T
    if kind == "line":
        ax.plot(*points, marker="", **stroke(shape["stroke"], unit), **common)
    elif kind == "dots":
        ax.plot(*points, linestyle="", marker="o", ms=2 * shape["radius"] * unit, mew=0, color=fill, **common)
    elif kind == "symbol":
        outline, edge = np.array(shape["outline"]), shape.get("stroke", {"color": fill, "width": 0})
        marker = {"marker": Path(outline), "ms": 2 * np.abs(outline).max() * unit, "mew": edge["width"] * unit}
        ax.plot(*points, linestyle="", color=edge["color"], mfc=fill or "none", **marker, **common)
    else:
        font = {"fontsize": shape["size"] * unit, "fontweight": "bold" if shape["bold"] else None, "color": fill}
        place = {"ha": shape["align"], "va": "center_baseline"}
        if ax.name == "3d":
            ax.text(*points[:, 0], typeset(shape["words"]), **font, **place, **common)
            return
        # A label within the frame goes out of sight with its point.
        is_clipped = is_within(shape["points"][0], ends)
        place |= {"rotation": shape["tilt"], "rotation_mode": "anchor", "annotation_clip": is_clipped}
        ax.annotate(typeset(shape["words"]), tuple(points[:, 0]), **font, **place, **common)


def stroke(given: Json, unit: float) -> Json:
    dashes = (0, tuple(max(length, 0.01) for length in given["dashes"])) if given["dashes"] else "-"
    line = {"color": given["color"], "alpha": given["opacity"], "linewidth": given["width"] * unit}
    return line | {"linestyle": dashes, "dash_capstyle": "round", "solid_capstyle": "round"}


def add_legend(ax: Any, scene: Json, is_own: bool) -> None:
    """The entries are empty lines with labels, so that a later `ax.legend()` has them too."""
    known = {(line.get_label(), to_hex(line.get_color())) for line in ax.lines}
    for entry in scene["legend"]:
        # matplotlib leaves out a label that begins with an underscore.
        label, sample = re.sub("^_", "\u200b_", typeset(entry["label"])), dict(entry["sample"])
        line = stroke(sample.pop("stroke"), np.mean(UNITS).item()) if "stroke" in sample else {"linestyle": ""}
        style: Json = {"label": label, "marker": "", "scalex": False, "scaley": False} | line | sample
        if (label, to_hex(style["color"])) not in known:
            ax.plot(*[[]] * (3 if ax.name == "3d" else 2), **style)
    count, panels = len(ax.get_legend_handles_labels()[1]), scene["panels"]
    if not scene["legend"] or (count == 1 and not scene["is_legend_shown"]):
        return
    if not is_own:
        fit_legend(ax)
    elif len(panels) > 1 or panels[0]["aspect"] is not None or count > MOST_INSIDE:
        ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1.12 if ax.name == "3d" else 1.01, 1))
    else:
        ax.legend(fontsize="small")


def fit_legend(ax: Any) -> None:
    """The usual legend, or a smaller one if that would cover most of the axes."""
    legend = ax.legend()
    longest = max(len(text.get_text()) for text in legend.get_texts())
    size = legend.get_texts()[0].get_fontsize()
    fitting = LEGEND_SHARE * ax.get_window_extent().width * 72 / ax.figure.dpi / (0.55 * longest + 3)
    if fitting < size:
        legend = ax.legend(fontsize=min(size, max(fitting, LEAST_POINTS)), handlelength=1.5, labelspacing=0.3)
    legend.set_in_layout(False)


def add_notes(ax: Any, scene: Json) -> None:
    if notes := " ".join(map(typeset, scene["notes"])):
        # A line is not broken within a formula.
        lines = "\n".join(re.findall(r"(?=\S)(?:\\.|\$.*?\$|.){1,90}(?=\s|$)|\S+", notes))
        below = {"xycoords": "axes fraction", "xytext": (0, -36), "textcoords": "offset points", "va": "top"}
        ax.annotate(lines, (0, 0), fontsize="x-small", color="gray", **below)
