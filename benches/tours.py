"""The Klee-Minty cube's tour, against compiled and interpreted integrators on the textbook field in coordinates."""

import csv
from pathlib import Path
from typing import Any

import heyoka
import numpy as np
from scipy.integrate import solve_ivp

from harness import compare, polyflow, report, require, timed
from paths import Array, Program
from polyflow import Polytope

NU = 0.25
VISIT_RADIUS = 0.05
# A vertex costs the peers more in a higher dimension, so this one favors them.
PEER_DIMENSION = 7
# One tour is too short to time.
ROUNDS = 20
STEPS_A_VERTEX = 2_000


def gray_code(position: int, dimension: int) -> str:
    return format(position ^ position >> 1, f"0{dimension}b")[::-1]


class Cube:
    def __init__(self, size: int) -> None:
        below, first = NU * np.eye(size, k=-1), NU * np.eye(size)[0]
        rows, sides = np.vstack([below - np.eye(size), below + np.eye(size)]), np.r_[-first, 1 - first]
        self.size, self.program = size, Program(rows, sides, np.eye(size)[-1])
        self.start = np.linalg.solve(rows[:size], sides[:size] - VISIT_RADIUS / 50 * (NU / 2) ** np.arange(size))

    def way_left(self, _time: float, x: Array) -> float:
        return float(1 - NU**self.size - x[-1] - 1e-3 * NU**self.size)

    def is_toured(self, points: Array) -> bool:
        """The points are columns."""
        lower, upper = np.split(self.program.sides[:, None] - self.program.rows @ points, 2)
        near = np.minimum(lower, upper).max(axis=0) < VISIT_RADIUS
        labels = ["".join(map(str, bits)) for bits in (upper < lower).astype(int).T[near]]
        visits = [label for position, label in enumerate(labels) if position == 0 or label != labels[position - 1]]
        return visits == [gray_code(position, self.size) for position in range(2**self.size)]

    def tridiagonal_field(self) -> list[tuple[Any, Any]]:
        """The solve with A' S^-2 A as an expression, by Thomas's algorithm."""
        x = heyoka.make_vars(*(f"x{index}" for index in range(self.size)))
        floors = [NU, *(NU * coordinate for coordinate in x[:-1])]
        lower = [(coordinate - floor) ** -2.0 for coordinate, floor in zip(x, floors, strict=True)]
        upper = [(1.0 - floor - coordinate) ** -2.0 for coordinate, floor in zip(x, floors, strict=True)]
        both = [a + b for a, b in zip(lower, upper, strict=True)]
        pivot, ratios = both[0], []
        for index in range(1, self.size):
            beside = NU * (upper[index] - lower[index])
            ratios.append(beside / (pivot + NU * NU * both[index]))
            pivot = both[index] - beside * ratios[-1]
        velocity = [1.0 / pivot]
        for ratio in reversed(ratios):
            velocity.insert(0, -ratio * velocity[0])
        return list(zip(x, velocity, strict=True))


def by_scipy(cube: Cube) -> float:
    """Seconds a vertex."""

    def at_last_vertex(time: float, x: Array) -> float:
        return cube.way_left(time, x)

    setattr(at_last_vertex, "terminal", True)  # noqa: B010
    options = {"rtol": 1e-7, "atol": 1e-14, "events": at_last_vertex}
    seconds, path = timed(lambda: solve_ivp(cube.program.velocity, (0, 1e30), cube.start, **options))
    require(cube.is_toured(path.y), "SciPy left the tour")
    return seconds / (1 << cube.size)


def by_heyoka(cube: Cube, tolerance: float) -> float | None:
    """Seconds a vertex, without compiling and without looking for visits; None if it leaves the tour."""
    integrator = heyoka.taylor_adaptive(cube.tridiagonal_field(), cube.start, tol=tolerance)
    points = [cube.start]
    while cube.way_left(0, points[-1]) > 0 and len(points) < STEPS_A_VERTEX << cube.size:
        integrator.step()
        points.append(integrator.state.copy())
    if not cube.is_toured(np.array(points).T):
        return None
    end = integrator.time

    def follow() -> None:
        for _ in range(ROUNDS):
            integrator.time, integrator.state[:] = 0.0, cube.start
            integrator.propagate_until(end)

    return timed(follow)[0] / (ROUNDS << cube.size)


def same_cube(peer: dict[int, float]) -> None:
    """The peer's own cube, on one core. `peer` has its seconds a vertex for each number of digits."""
    cube = Polytope(family="klee-minty", dimension=PEER_DIMENSION)
    seconds, runs = timed(
        lambda: [cube.flow(field="affine", start="tour", method="continuation") for _ in range(ROUNDS)]
    )
    wanted = [gray_code(position, PEER_DIMENSION) for position in range(2**PEER_DIMENSION)]
    require([visit.label for visit in runs[0].visits] == wanted, "polyflow left the tour")
    each, digits = seconds / (ROUNDS << PEER_DIMENSION), min(peer, key=peer.__getitem__)
    work = f"Tour in dimension {PEER_DIMENSION}, `continuation`, called from Python"
    others = f"heyoka at 1e-{digits}: {1e6 * peer[digits]:.0f} µs a vertex"
    report(work, f"{1e6 * each:.0f} µs a vertex", others, f"{peer[digits] / each:.1f}")


def tours(folder: Path) -> None:
    cube = Cube(PEER_DIMENSION)
    scipy, times = by_scipy(cube), {digits: by_heyoka(cube, 10.0**-digits) for digits in range(2, 8)}
    kept = {digits: seconds for digits, seconds in times.items() if seconds is not None}
    require(7 in kept, "heyoka left the tour")
    same_cube(kept)
    for dimension, method, digits in [(20, "continuation", min(kept, key=kept.__getitem__)), (12, "dopri5", 7)]:
        settings = [f"--set=polytope.dimension={dimension}", f"--set=flow.method={method}"]
        settings += [f"--set=flow.tolerance=1e-{digits}"] * (method == "dopri5")
        ours = polyflow(folder, "run", "klee-minty-tour", *settings)
        with (folder / "output/klee-minty-tour/tour.visits.csv").open() as visits:
            right = [row[1] == gray_code(position, dimension) for position, row in enumerate(csv.reader(visits), -1)]
        require(right[1:] == [True] * 2**dimension, "polyflow left the tour")
        each = ours.seconds / 2**dimension
        work = f"Tour in dimension {dimension}, `{method}`: {1e6 * each:.0f} µs a vertex"
        compare(work, ours, f"heyoka at 1e-{digits}: {1e6 * kept[digits]:.0f} µs a vertex", kept[digits] / each)
        compare("The same", ours, f"SciPy: {1e3 * scipy:.1f} ms a vertex", scipy / each)
    for dimension in [8, 9]:
        loosest = next((digits for digits in range(4, 17, 3) if by_heyoka(Cube(dimension), 10.0**-digits)), None)
        verdict = f"keeps the order at 1e-{loosest}" if loosest else "loses the order down to 1e-16"
        report(f"Tour in dimension {dimension}", "", f"heyoka {verdict}", "")


def barriers(folder: Path) -> None:
    for method in ["continuation", "dopri5"]:
        settings = ["run", "entropy-tour", "--set=polytope.dimension=12", f"--set=flow.method={method}"]
        settings += ['--set=flow.expect={ visits = "gray-code" }', "--set=figure=[{ kind = 'visits' }]"]
        log, entropy, formula = (
            polyflow(folder, *settings, f"--set=flow.barrier={g}") for g in ["log", "entropy", "s log(s) - s"]
        )
        compare(
            f"The entropy's tour in dimension 12, `{method}`",
            entropy,
            f"the logarithm: {log.seconds:.2f} s",
            log.seconds / entropy.seconds,
        )
        compare(
            "The same as a formula", formula, f"the entropy: {entropy.seconds:.2f} s", entropy.seconds / formula.seconds
        )
