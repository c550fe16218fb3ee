"""Figures."""

from __future__ import annotations

import json
import os
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._labels import require_labels
from ._messages import value_errors, warn
from ._toml import Keys, key_lines

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLUMN_INCHES = 3.5


class Figure:
    """A drawn figure. A notebook shows it."""

    def __init__(self, drawn: _native.Drawn) -> None:
        self._drawn = drawn

    @property
    def name(self) -> str:
        """Its name in the scenario, which by default is its kind."""
        return self._drawn.name()

    @property
    def notes(self) -> list[str]:
        """Its footnotes, such as what it leaves out. In your own axes, `plot` leaves them to your caption."""
        notes = json.loads(self._drawn.artists())["notes"]
        return ["".join(f"${text}$" if mark == "$" else text for mark, text, *_ in note) for note in notes]

    def to_svg(self) -> str:
        """The text of its SVG file."""
        return self.to_bytes("svg").decode()

    def to_bytes(self, format: Literal["svg", "png", "pdf"]) -> bytes:
        """The contents of its file in this format."""
        with value_errors():
            warn(self._drawn.warnings(format))
            return self._drawn.image(format)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes it as SVG, PNG or PDF, by the name's extension. The file appears whole or not at all."""
        with value_errors():
            self._drawn.save(path)
            warn(self._drawn.warnings(os.path.splitext(path)[1][1:]))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws it with matplotlib's own artists, in `ax` or a new figure, and returns the axes.

        A polygon or chart is in its data's coordinates, and a solid needs 3-D axes. Several panels become the
        `child_axes`. The runs take the next colors of the axes. The title and the `notes` are left to you.
        """
        from ._plotting import draw

        return draw(json.loads(self._drawn.artists()), ax)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __repr__(self) -> str:
        return f"<polyflow figure `{self.name}`>"


def sized_for(ax: Axes | None, keys: Keys) -> Any:
    """In narrow axes, labels must be laid out as on a narrow page."""
    is_narrow = ax is not None and ax.get_window_extent().width / ax.figure.dpi < COLUMN_INCHES
    return {"size": "column", **keys} if is_narrow else keys


def own_figures(ran: _native.Ran, most: int) -> list[Figure]:
    with value_errors():
        return [Figure(drawn) for drawn in ran.figures(most)]


def first_svg(ran: _native.Ran) -> str | None:
    return next((figure.to_svg() for figure in own_figures(ran, 1)), None)


def drawn(ran: _native.Ran, keys: Keys) -> Figure:
    """Without keys it is the first of the scenario's own figures."""
    require_labels(keys, ran.variables)
    text = "\n".join(key_lines(keys))
    for figure in [] if text else own_figures(ran, 1):
        return figure
    with value_errors(text, "figure"):
        return Figure(ran.draw(text))
