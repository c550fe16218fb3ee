"""The fields of results, for editors and type checkers. A value that does not exist is `None`."""

from typing import Any

from ._record import Array, Record, Typed


class Asymptotics(Typed):
    """How a path arrives at an optimum."""

    tight: list[int]
    """The numbers of the inequalities whose slacks vanish."""
    direction: Array | None
    """The unit vector of those slacks, as measured; `None` if it did not settle."""
    predicted_direction: Array | None
    """The same from the dual optimal face, if the method has a law."""
    reduced_costs: Array | None
    """The multipliers that the path is predicted to choose."""
    face_dimension: int
    """That of the optimal points."""
    dual_dimension: int
    """That of the multipliers which prove the optimum."""
    rate: float | None
    """The gap's measured log contraction in a step."""
    predicted_rate: float | None
    """The same for a settled direction, or for PDHG at a nondegenerate vertex."""
    predicted_rotation: float | None
    """The angle of a step of PDHG at such a vertex."""
    period: int | None
    """After how many steps the direction repeats."""
    lyapunov: float | None
    """The direction's greatest Lyapunov exponent, for a step."""


class Residuals(Typed):
    """What an iterate lacks to be optimal."""

    primal: float
    """The 2-norm of its violations of the constraints."""
    dual: float | None
    """That of its multipliers' violations of the dual program's."""
    duality_gap: float | None
    """The primal objective less the dual one, when minimizing."""
    distance: float | None
    """The Euclidean distance from the nearest optimal point."""


class Multipliers(Typed):
    """Weights that combine the constraints' gradients into the objective's."""

    inequalities: Array
    """One for each inequality."""
    equations: Array
    """One for each equation."""


class Expectation(Typed):
    """One claim of a run's `expect`."""

    key: str
    """What it is about."""
    passed: bool
    """Whether it holds."""
    expected: Any
    """The claim."""
    actual: Any
    """What was measured."""


class Difference(Typed):
    """Where a path first leaves its predicted visits."""

    visit: int
    """The visit's number, from 1."""
    predicted: str | None
    """The label that was predicted there."""
    measured: str | None
    """The label that was visited."""


class Prediction(Typed):
    """The shadow-vertex path of a start."""

    visits: list[str]
    """Its first 1,024 labels."""
    visit_count: int | None
    """Its length, unless that is far more than the path's."""
    agrees: bool
    """Whether the path visits just these."""
    first_difference: Difference | None
    """Where it does not."""


class Sample(Typed):
    """A flow at a time or a mu that was asked for."""

    time: float
    """The time, which on the central path is 1/mu."""
    mu: float | None
    """On the central path, the value that was asked for."""
    x: Array
    """The coordinates."""
    slacks: Array
    """The slacks, to full relative accuracy."""
    log10_slacks: Array
    """Their logarithms, also beyond the range of a float."""
    objective: float
    """The objective."""
    dual_estimate: Multipliers
    """The multipliers."""


class Ellipsoids(Typed):
    """Each is `x + radius * u @ axes` over `u` in the unit ball."""

    x: Array
    """Their middle."""
    axes: Array
    """A row for each dimension."""
    inner_radius: float
    """That of the one within the set."""
    outer_radius: float
    """That of the one around it."""


class Route(Typed):
    """An improving edge path from the worst vertex to the best."""

    labels: list[str]
    """Its vertices."""
    followed: bool
    """Whether a flow can follow it."""
    start: Record | None
    """The `start` of such a flow, if a float can hold one."""
    visit_radius: float | None
    """The radius at which that flow visits just these vertices."""


class Vertex(Typed):
    """A vertex of the set."""

    label: str
    """Its name in visits."""
    x: Array
    """Its coordinates."""


class PolytopeFields(Typed):
    """What is known of a set."""

    status: str
    """Whether it is bounded, unbounded or empty."""
    dimension: int
    """The true dimension, or -1 if it is empty."""
    variables: list[str]
    """The names of the coordinates."""
    inequalities: list[str]
    """Those of the inequalities, in their numbering."""
    equation_count: int
    """The number of equations."""
    hidden_equations: list[int]
    """The numbers of the inequalities that are tight on the whole set."""
    optimum: float | None
    """The objective's best value."""
    optimal_point: Array | None
    """A point that has it."""
    shadow_prices: Multipliers | None
    """How much it improves as each inequality is loosened by a unit, and rises with each equation's right side."""
    shadow_prices_unique: bool | None
    """Whether no other prices hold. At a degenerate optimum some may."""
    vertex_count: int | None
    """The number of vertices, unless they are too many to count quickly."""
    ray: Array | None
    """A direction in which an unbounded set goes on."""
    conflict: list[str] | None
    """Constraints of an empty set that cannot all hold."""
    backward_error: float
    """How far the evidence is from exact."""
    warnings: list[str]
    """What is ill-conditioned or in doubt."""


class Info(PolytopeFields):
    """What `polyflow info` tells of a set. A value that does not exist is `None`."""

    vertices: list[Vertex] | None
    """The vertices, unless they are too many to list quickly."""

    def __init__(self, fields: dict[str, Any], text: str) -> None:
        super().__init__(fields)
        self._text = text

    def __repr__(self) -> str:
        return self._text.rstrip()


class RunFields(Typed):
    """Those of all kinds of run. Each kind has only its own."""

    name: str
    """Its name in the scenario."""
    status: str
    """Why it ended."""
    warnings: list[str]
    """What puts it in doubt."""
    expectations: list[Expectation]
    """The claims of its `expect`."""
    sweep: str | None
    """The parameter that its members vary."""
    value: float
    """A member's value of that."""
    field: str
    """The field that it follows."""
    barrier: str
    """That field's barrier."""
    method: str
    """The method used."""
    rule: str | None
    """How it steps or pivots."""
    step: float | None
    """The size of its steps."""
    neighborhood: float | None
    """How far a predictor may leave the central path."""
    x: Array
    """The last point, or the center."""
    slacks: Array
    """Its slacks, to full relative accuracy."""
    log10_slacks: Array
    """Their logarithms, also beyond the range of a float."""
    objective: float
    """The objective there."""
    time: float
    """A flow's last time."""
    iterations: int
    """The number of discrete steps."""
    mu: float | None
    """The barrier's last weight."""
    total_curvature: float | None
    """The angle through which a flow turns."""
    sonnevend_integral: float | None
    """The central path's measure of the steps that it takes to follow."""
    scaled_iterations: float
    """The iterations times the neighborhood's root."""
    visit_count: int
    """The number of vertex visits."""
    visit_radius: float
    """The distance within which a vertex is visited."""
    farthest_visit: float | None
    """The greatest of the visits' closest distances."""
    prediction: Prediction
    """The visits that were predicted, or `None` without `predict`."""
    asymptotics: Asymptotics
    """How it arrives, or `None` if it is not at an optimum."""
    drift: float | None
    """A flow's error against its first integral."""
    engine: str
    """What computed it: charts, or sparse factors."""
    fallback: str | None
    """Why charts followed it, if the sparse engine was tried first."""
    steps: int
    """The steps taken."""
    factorizations: int
    """The matrices factored."""
    rate: float | None
    """The gap's mean log contraction over the last steps."""
    period: int | None
    """After how many steps the direction repeats."""
    dual_estimate: Multipliers
    """The last multipliers."""
    samples: list[Sample]
    """The points of a flow that its `samples` ask for."""
    potential: float | None
    """Karmarkar's potential at the end."""
    rotation: float | None
    """The angle of a step round the limit, in radians; 0 if the iterates do not spiral."""
    active: list[int] | None
    """The inequalities whose multiplier ends above both 0 and their slack."""
    identified_at: int | None
    """The first iteration from which that set no longer changes."""
    residuals: Residuals | None
    """What the last iterate lacks to be optimal."""
    infeasible_count: int

    """How many given iterates lie outside the set."""
    proximity: float | None
    """The greatest distance of those inside from the central path."""
    velocity: Array
    """A probe's field."""
    log_rates: Array
    """Each slack's rate of change there, over the slack."""
    eigenvalues: Array
    """The real parts of the Jacobian's eigenvalues."""
    eigenvalues_imaginary: Array
    """Their imaginary parts."""
    verdict: str
    """Whether the point attracts or repels."""
    variant: str
    """A center's method with its options, in words."""
    log_slack_sum: float | None
    """The sum of the slacks' logarithms at the center."""
    residual: float | None
    """The norm of the equations' residuals."""
    newton_decrement: float | None
    """The length of a Newton step from the center."""
    backward_error: float
    """How far the evidence is from exact."""
    ray: Array | None
    """A direction in which an unbounded set goes on."""
    ellipsoids: Ellipsoids | None
    """The inner and outer ellipsoids at the center."""
    ellipsoids_near: Ellipsoids | None
    """The same at a point near it."""
    history: list[Record]
    """The iterates of a center or decomposition, each with its `iteration` and the method's own quantities."""
    bound: float
    """A value that the optimum cannot be better than."""
    multipliers: Array
    """Those of a decomposition's coupling equations."""
    coupling: list[int]
    """The numbers of those equations."""
    schedule: str
    """How it lowers its barrier."""
    blocks: list[list[str]]
    """The variables of each block."""
    inner_iterations: int
    """The Newton steps within blocks."""
    monotone_count: int
    """The number of improving edge paths."""
    followed_count: int
    """How many of those listed a flow can follow."""
    sample_seed: int | None
    """The seed of the sample that is listed, if there are too many."""
    routes: list[Route]
    """Those paths."""
