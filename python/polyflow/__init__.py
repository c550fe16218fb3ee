"""What interior-point methods do at the boundary of a polytope.

Keyword arguments are the keys of a scenario file. Bad input raises `ValueError`, and what is
doubtful gives a `PolyflowWarning`.

>>> cube = Polytope(family="klee-minty", dimension=3)
>>> [visit.label for visit in cube.flow(field="affine", start="tour").visits]
['000', '100', '110', '010', '011', '111', '101', '001']
"""

from . import keys
from ._fields import Info
from ._figure import Figure
from ._messages import PolyflowWarning
from ._native import VERSION
from ._outcome import Outcome
from ._path import Path, Visit
from ._polytope import Polytope
from ._record import Record
from ._run import Run
from ._scenario import examples, run

__version__: str = VERSION

__all__ = [
    "Figure",
    "Info",
    "Outcome",
    "Path",
    "PolyflowWarning",
    "Polytope",
    "Record",
    "Run",
    "Visit",
    "examples",
    "keys",
    "run",
]
