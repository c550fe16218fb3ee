"""The shapes of a figure as matplotlib's artists. Nothing here knows what kind of figure it is."""

import re
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

Json = dict[str, Any]

# Points for one pixel of the figure's own page. Between these, it follows the size of the axes.
UNITS = (0.42, 0.75)
# A longer legend would cover the chart.
MOST_INSIDE = 4
SCRIPTS = {"_": "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎", "^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"}
PLAIN = str.maketrans("".join(SCRIPTS.values()), 2 * "0123456789+-=()")
# The roles that lie under the user's own lines, whose order is 2.
BENEATH = {"solid": 0.5, "backdrop": 0.6, "stream": 1.2, "edge": 1.4, "path": 1.8}
# A background is dark below this brightness, and a color is gray if its parts differ by less than this.
DARK, GRAY = 0.4, 0.15


def draw(scene: Json, ax: Axes | None) -> Axes:
    panels = scene["panels"]
    if ax is None:
        is_solid = len(panels) == 1 and len(panels[0]["axes"]) == 3
        size = (10, 5) if len(panels) > 1 else None
        ax = plt.figure(figsize=size, layout="constrained").add_subplot(projection="3d" if is_solid else None)
    *background, opacity = to_rgba(ax.get_facecolor())
    if np.mean(background) < DARK and opacity > 0:
        scene = on_dark(scene)
        panels = scene["panels"]
    for panel, axes in zip(panels, [ax] if len(panels) == 1 else divided(ax, panels), strict=True):
        draw_panel(axes, panel)
    add_legend(ax, scene)
    return ax


def on_dark(part: Any, key: str = "") -> Any:
    """The same, with light grays for dark ones and dark for light."""
    if isinstance(part, dict):
        return {name: on_dark(value, name) for name, value in part.items()}
    if isinstance(part, list) and key in ("panels", "shapes", "legend"):
        return [on_dark(each) for each in part]
    if isinstance(part, str) and re.fullmatch("#[0-9a-fA-F]{6}", part) and np.ptp(to_rgb(part)) < GRAY:
        brightness = 1 - float(np.mean(to_rgb(part)))
        return to_hex((brightness, brightness, brightness))
    return part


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


def draw_panel(ax: Any, panel: Json) -> None:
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
    for shape in panel["shapes"]:
        draw_shape(ax, shape, unit, [axis["ends"] for axis in panel["axes"]])
    for name, axis, before in zip("xyz", panel["axes"], limits, strict=False):
        set_axis(ax, name, axis, before if had_data else None)
    if not had_data and all(axis.get("label") is None for axis in panel["axes"]):
        ax.set_axis_off()
    if panel.get("heading"):
        ax.set_title(typeset(panel["heading"]), fontsize="medium")


def set_axis(ax: Any, name: str, axis: Json, before: tuple[float, float] | None) -> None:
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
    getattr(ax, f"set_{name}lim")(min(ends), max(ends), auto=None)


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
        is_within = all(min(pair) <= at <= max(pair) for at, pair in zip(points[:, 0], ends, strict=True))
        place |= {"rotation": shape["tilt"], "rotation_mode": "anchor", "annotation_clip": is_within}
        ax.annotate(typeset(shape["words"]), tuple(points[:, 0]), **font, **place, **common)


def stroke(given: Json, unit: float) -> Json:
    dashes = (0, tuple(max(length, 0.01) for length in given["dashes"])) if given["dashes"] else "-"
    line = {"color": given["color"], "alpha": given["opacity"], "linewidth": given["width"] * unit}
    return line | {"linestyle": dashes, "dash_capstyle": "round", "solid_capstyle": "round"}


def add_legend(ax: Any, scene: Json) -> None:
    """The entries are empty lines with labels, so that a later `ax.legend()` has them too."""
    known = ax.get_legend_handles_labels()[1]
    for entry in scene["legend"]:
        # matplotlib leaves out a label that begins with an underscore.
        label, sample = re.sub("^_", "\u200b_", typeset(entry["label"])), dict(entry["sample"])
        line = stroke(sample.pop("stroke"), np.mean(UNITS).item()) if "stroke" in sample else {"linestyle": ""}
        if label not in known:
            style = {"label": label, "marker": "", "scalex": False, "scaley": False} | line | sample
            ax.plot(*[[]] * (3 if ax.name == "3d" else 2), **style)
    if scene["legend"]:
        beside = (
            len(scene["panels"]) > 1 or scene["panels"][0]["aspect"] is not None or len(scene["legend"]) > MOST_INSIDE
        )
        place = {"loc": "upper left", "bbox_to_anchor": (1.12 if ax.name == "3d" else 1.01, 1)} if beside else {}
        ax.legend(fontsize="small", **place)
    if notes := " ".join(map(typeset, scene["notes"])):
        lines = "\n".join(re.findall(r"\S.{0,90}(?=\s|$)|\S+", notes))
        below = {"xycoords": "axes fraction", "xytext": (0, -36), "textcoords": "offset points", "va": "top"}
        ax.annotate(lines, (0, 0), fontsize="x-small", color="gray", **below)


def typeset(pieces: list[list[str]]) -> str:
    """Only subscripts and superscripts become mathtext, and the user's own signs stay text."""

    def script(mark: str, text: str) -> str:
        plain = re.sub(r"[^\w+\-−=().,/*]|_", "", text.translate(PLAIN))
        return f"${mark}{{\\mathregular{{{plain}}}}}$" if plain else ""

    def level(text: str) -> str:
        text = text.replace("$", r"\$")
        for mark, letters in SCRIPTS.items():
            parts = re.split(f"([{letters}]+)", text)
            text = "".join(script(mark, part) if position % 2 else part for position, part in enumerate(parts))
        return text

    return "".join(script(mark, text) if mark else level(text) for mark, text in pieces).replace("$$", "")
