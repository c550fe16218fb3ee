"""The keyword arguments of each call, which are the keys of a scenario's tables. `None` leaves one out."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from typing import Any, SupportsIndex, TypedDict

from numpy.typing import ArrayLike

Number = float | Fraction | Decimal | str | None
Count = SupportsIndex | float | None
Vector = ArrayLike | Sequence[Number] | None
# Also a frame, a sparse matrix, or a CSV file's name. SciPy's matrices have no types to name.
Matrix = Any
Table = Mapping[str, Any]
Point = Vector | str | Table
Tables = Table | Sequence[Table] | None


class PolytopeKeys(TypedDict, total=False):
    """A set and its objective."""

    family: str | None
    """A built-in polytope, like `klee-minty`, `hypercube`, `simplex` or `random`."""
    dimension: Count
    """The family's dimension."""
    order: Count
    """That of a permutahedron, or of Birkhoff's polytope."""
    points: Count
    """How many vertices a cyclic polytope has."""
    nu: Number
    """How far the Klee-Minty cube is squashed."""
    t: Number
    """The long-and-winding polytope's parameter."""
    sign: int | None
    """That of the Hilbert set's second half."""
    inequalities: Count
    """How many a random polytope or a snake has."""
    seed: Count
    """A random polytope's seed."""
    supply: Vector
    """For `transport`, the mass of each source."""
    demand: Vector
    """That of each sink."""
    costs: Matrix
    """The cost of each route, with a row for each source; `inf` forbids one."""
    vertices: Matrix
    """Points, a row each. The set is their convex hull."""
    vertex_names: Sequence[str] | None
    """A name for each, which becomes that vertex's label."""
    constraints: Sequence[str] | None
    """Inequalities and equations as text, like `x + 2y <= 4`."""
    variables: Sequence[str] | None
    """Their names, in order."""
    a_ub: Matrix
    """The rows of `a_ub x <= b_ub`."""
    b_ub: Vector | PathLike[str] | Table
    """Their right sides."""
    a_eq: Matrix
    """The rows of `a_eq x = b_eq`."""
    b_eq: Vector | PathLike[str] | Table
    """Their right sides."""
    bounds: Any
    """As in SciPy: a pair (lower, upper) for all variables or one for each, with `None` for no bound."""
    nonnegative: bool | None
    """Adds `x >= 0`."""
    weights: Vector
    """How many times each inequality counts."""
    dual: bool | None
    """Takes the dual program instead."""
    minimize: Vector
    """The cost, as a vector or as text."""
    maximize: Vector
    """The gain, as a vector or as text."""


class RunKeys(TypedDict, total=False):
    """What every run takes."""

    name: str | None
    """Its name in figures and results."""
    expect: Tables
    """Claims about its result, which make it a test."""


class RouteListKeys(RunKeys, total=False):
    """A list of routes."""

    seed: Count
    """It chooses the sample, if there are too many routes to list."""


class _Varied(RunKeys, total=False):
    """A run that can be swept."""

    depth: Number
    """Moves the point toward the boundary."""
    sweep: Table | None
    """One parameter and its values, like `dict(mu=[1, 0.1])`."""


class _Started(_Varied, total=False):
    """A path through the inside."""

    start: Point
    """Coordinates, `center`, `interior`, `tour`, or a dict with `slacks`, `mu`, `order` or `route`.

    Mehrotra's method also takes `outside`.
    """
    starts: Sequence[Point] | Vector | Table
    """A bundle: a list of points, or a dict with `grid`, `random` or `ring`."""
    visit_radius: Number
    """The distance within which a vertex is visited."""


class _OfField(_Varied, total=False):
    """A run along a vector field."""

    field: str
    """`linear-rescaling` (`affine`), `projective-rescaling` (`karmarkar`), `barrier` or `central-path`."""
    mu: Number
    """The barrier field's weight."""
    barrier: str | None
    """`log`, `inverse`, `entropy`, or a formula in `s`."""
    level: Number
    """The objective value that counts as zero in the projective field."""
    log10_depth: Number
    """The depth by its logarithm, which a gentle barrier can take below -300."""


class FlowKeys(_OfField, _Started, total=False):
    """A method's smooth path."""

    predict: bool | None
    """Reports the predicted visits too."""
    time: Number
    """Stops at this time. A negative one runs backward."""
    method: str | None
    """`dopri5`, `dop853` or `continuation`."""
    tolerance: Number
    """The slacks' relative error in one step."""
    max_steps: Count
    """Gives up after so many steps."""
    final_mu: Number
    """Ends the central path at this mu."""
    curvature: bool | None
    """Whether to measure the total curvature."""
    samples: Vector
    """The times, or on the central path the values of mu, at which to report the point."""


class OrbitKeys(_OfField, _Started, total=False):
    """A method's actual steps."""

    predict: bool | None
    """Reports the predicted visits too."""
    rule: str | None
    """`short` for the field's own step, or `long` for a share of the way to the boundary."""
    step: Number
    """The step's size."""
    shrink: Number
    """Multiplies mu after each step."""
    iterations: Count
    """Takes so many steps."""


class ProbeKeys(_OfField, total=False):
    """A field at one point."""

    at: Point
    """The point."""


class PrimalDualKeys(_Started, total=False):
    """A solver's steps."""

    method: str | None
    """`predictor-corrector`, `mehrotra` or `pdhg`."""
    final_mu: Number
    """Stops once mu is at most this."""
    neighborhood: Number
    """How far a predictor may leave the central path."""
    step: Number
    """Mehrotra's share of the way to the boundary, or PDHG's step size."""
    iterations: Count
    """Stops after so many steps."""
    inequality_duals: Vector
    """The inequalities' first multipliers. For Mehrotra's method they need not be feasible."""
    equation_duals: Vector
    """Those of the equations."""


class IteratesKeys(RunKeys, total=False):
    """Points from elsewhere."""

    x: Matrix
    """Their coordinates, a row for each."""
    slacks: Matrix
    """Or their slacks, which keep their digits near the boundary. They may be negative."""
    log10_slacks: Matrix
    """Or the logarithms of those to base 10."""
    inequality_duals: Matrix
    """The method's own multipliers of the inequalities, a row for each point."""
    equation_duals: Matrix
    """Those of the equations."""
    iteration: Vector
    """The iteration of each row, if some are left out."""
    visit_radius: Number
    """The distance within which a vertex is visited."""


class SimplexPathKeys(RunKeys, total=False):
    """The simplex method's walk."""

    start: Point
    """It begins at a vertex near this point."""
    rule: str | None
    """The pivot rule, like `least-index`, `steepest-edge` or `shadow-vertex`."""


class CenterKeys(RunKeys, total=False):
    """The analytic center."""

    method: str | None
    """`auto`, `newton`, `projective`, `lagrangian` or `iip-mty`."""
    weights: Vector
    """A positive number for each inequality."""
    start: Vector
    """Coordinates strictly inside."""
    line_search: bool | None
    """The projective method searches along each direction."""
    minimizer: str | None
    """The Lagrangian method's, like `bfgs` or `newton`."""
    mu: Number
    """Finds the central path's point at this mu instead."""
    tolerance: Number
    """The method's stopping rule."""
    max_iterations: Count
    """Gives up after so many."""


class DecompositionKeys(RunKeys, total=False):
    """The optimum, found block by block."""

    coupling: Vector
    """The numbers of the equations that link the blocks."""
    schedule: str | None
    """`long-step`, `short-step` or `compact-inverse`."""
    tolerance: Number
    """The relative gap at which to stop."""


class FigureKeys(TypedDict, total=False):
    """A picture."""

    kind: str | None
    """What it shows, like `paths`, `slacks`, `convergence` or `proximity`."""
    name: str | None
    """Its name."""
    runs: Sequence[str] | None
    """The names of the runs to draw."""
    title: str | bool | None
    """Its title, or `False` for none."""
    subtitle: str | bool | None
    """The same for the subtitle."""
    legend: bool | None
    """`False` leaves it out."""
    size: Vector
    """A name like `column`, or a width and a height."""
    crop: bool | None
    """Cuts the page down to what is drawn."""
    x_label: str | bool | None
    """The label across."""
    y_label: str | bool | None
    """The label upward."""
    x_range: Vector
    """The ends of the axis across."""
    y_range: Vector
    """The ends of the axis upward."""
    styles: Table | None
    """A `color`, `dashes` and `label` for runs, by their names."""
    lens: bool | None
    """Magnifies the boundary."""
    layers: Sequence[str] | None
    """What to draw under the paths, like `objective` or `central-path`."""
    axes: Sequence[str] | None
    """Two or three expressions to project on."""
    view: Vector
    """A solid's azimuth and elevation."""
    across: str | None
    """What convergence is drawn against: `iteration`, `time`, `mu` or `arc-length`."""
    scale: str | None
    """`linear` or `log`."""
    visits: bool | None
    """`False` leaves out the numbered visits."""
    panels: bool | None
    """Gives each run its own panel."""
    animate: bool | None
    """Sends a point along each path."""
    marks: Tables
    """Points and lines of your own."""
    series: Sequence[str] | None
    """The quantities of a history."""
    face: Vector
    """The inequalities that are tight on a portrait's face."""
    quantity: str | None
    """What a sweep plots."""
    component: Count | str | Sequence[Count | str]
    """The number or name of the inequality or equation that is plotted. `duals` takes several."""
    visit_radius: Number
    """An atlas's radius."""


class RunsKeys(TypedDict, total=False):
    """A scenario's tables. Each is a dict, or a list of them."""

    flow: Tables
    """Smooth paths."""
    orbit: Tables
    """Discrete steps."""
    probe: Tables
    """Fields at points."""
    primal_dual: Tables
    """Solvers' steps."""
    iterates: Tables
    """Points from elsewhere."""
    simplex_path: Tables
    """Walks along edges."""
    center: Tables
    """Analytic centers."""
    decomposition: Tables
    """Optima by blocks."""
    route_list: Tables
    """Lists of routes."""
    figure: Tables
    """Pictures."""
    title: str | None
    """The figures' title."""
    description: str | None
    """What the scenario shows."""
    format: int | None
    """The version of its keys."""


class ScenarioKeys(RunsKeys, total=False):
    """Those, with the polytope."""

    polytope: Table | None
    """The set."""
    objective: Table | None
    """`minimize` or `maximize`."""
