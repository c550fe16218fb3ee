"""A figure's colors, made to suit the user's axes."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb, to_rgba

Json = dict[str, Any]

# A background is dark below this brightness, and a color is gray if its parts differ by less than this.
DARK, GRAY = 0.4, 0.15
# How far rounding to bytes can move a shade.
ROUNDED = 1.5 / 255


def adapted(scene: Json, ax: Any) -> Json:
    """Each of our series takes the next color of the axes' cycle, with its shades. Those that the user gave stay."""
    found: set[str] = set()
    recolored(scene, found.add)
    free, ends = found - set(scene["given_colors"]), ("#ffffff", scene["ink"])

    def is_used(old: str) -> bool:
        return old in free or any(like(color, old, old, end) for color in free if not is_gray(color) for end in ends)

    theirs = {old: next_color(ax) for old in scene["palette"] if is_used(old)}
    *background, opacity = to_rgba(ax.get_facecolor())
    is_dark = np.mean(background) < DARK and opacity > 0

    def changed(color: str) -> str:
        if color in scene["given_colors"]:
            return color
        shades = (like(color, old, new, end) for old, new in theirs.items() for end in ends if not is_gray(old))
        shade = theirs.get(color) or (None if color in ends else next(filter(None, shades), None))
        if shade is None and is_dark and is_gray(color):
            brightness = 1 - float(np.mean(to_rgb(color)))
            return to_hex((brightness, brightness, brightness))
        return shade or color

    return dict(recolored(scene, {color: changed(color) for color in found}.__getitem__))


def is_gray(color: str) -> bool:
    return bool(np.ptp(to_rgb(color)) < GRAY)


def next_color(ax: Any) -> str:
    [scout] = ax.plot(*[[]] * (3 if ax.name == "3d" else 2), scalex=False, scaley=False)
    scout.remove()
    return to_hex(scout.get_color())


def like(color: str, old: str, new: str, end: str) -> str | None:
    """If `color` lies between `old` and `end`, the one that lies so between `new` and `end`."""
    shade, start, other, last = (np.array(to_rgb(each)) for each in (color, old, new, end))
    share = (shade - start) @ (last - start) / ((last - start) @ (last - start))
    if not 0 <= share <= 1 or np.abs(start + share * (last - start) - shade).max() > ROUNDED:
        return None
    return to_hex(tuple(other + share * (last - other)))


def recolored(part: Any, change: Callable[[str], str | None], key: str = "") -> Any:
    if isinstance(part, dict):
        return {name: recolored(value, change, name) for name, value in part.items()}
    if isinstance(part, list) and key in ("panels", "shapes", "legend"):
        return [recolored(each, change) for each in part]
    return change(part) if key in ("color", "fill") and re.fullmatch("#[0-9a-fA-F]{6}", part) else part
