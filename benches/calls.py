"""What one call from Python costs."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import polyflow
from harness import MEGABYTE, METER, report, require

CALLS = 200
DENSE_SET = """
import numpy as np, polyflow
rows = np.random.default_rng(0).standard_normal(({}, {}))
assert not {} or polyflow.Polytope(a_ub=rows, b_ub=np.ones(len(rows))).center().status == "found"
"""


def on_a_polygon(_: Path) -> None:
    """Each call builds the polygon from its arrays too, and returns the point that it ends at."""
    rows, sides = np.array([[1, 0], [0, 2], [3, 2], [-1, 0], [0, -1]]), np.array([4, 12, 18, 0, 0])
    calls: dict[str, Callable[[polyflow.Polytope], object]] = {
        "a flow and its path": lambda polygon: polygon.flow(field="affine", start=[1, 1]).path.x[-1],
        "an orbit and its path": lambda polygon: polygon.orbit(field="affine", start=[1, 1]).path.x[-1],
        "`info`": lambda polygon: polygon.info().optimal_point,
    }
    for work, call in calls.items():
        times = []
        for _call in range(CALLS):
            started = time.perf_counter()
            end = call(polyflow.Polytope(a_ub=rows, b_ub=sides, maximize=[3, 5]))
            times.append(1e3 * (time.perf_counter() - started))
            require(bool(np.allclose(np.asarray(end), [2, 6])), f"{work} ends at {end}")
        report(
            f"From Python, a polygon with {work}",
            f"median {statistics.median(times):.2f} ms, worst {max(times):.1f} ms",
            "",
            "",
        )


def first_calls(_: Path) -> None:
    """A study of many polytopes pays for each one's first call."""
    first, later = [], []
    for seed in range(24):
        started = time.perf_counter()
        polytope = polyflow.Polytope(family="random", dimension=9 + seed % 12, seed=seed)
        require(polytope.flow(field="affine").status == "converged", "a flow on a random polytope")
        between = time.perf_counter()
        polytope.flow(field="affine")
        first.append(between - started)
        later.append(time.perf_counter() - between)
    worst = max(a / b for a, b in zip(first, later, strict=True))
    report(
        "A new polytope of dimension 9 to 20 and its first flow",
        f"{sum(first) / sum(later):.2f} flows, at worst {worst:.2f}",
        "",
        "",
    )


def dense_matrices(_: Path) -> None:
    """The most memory of a whole Python process, beside that of one which only makes the matrix."""

    def megabytes(program: str) -> float:
        command = [sys.executable, "-S", "-c", METER, sys.executable, "-c", program]
        return int(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()[-1]) / MEGABYTE

    for shape in [(50_000, 20), (10_000, 100), (2_000, 500)]:
        bare, whole = (megabytes(DENSE_SET.format(*shape, is_examined)) for is_examined in (False, True))
        work = "The center of a dense matrix of 8 MB, {:,} by {}".format(*shape)
        report(work, f"{whole:.0f} MB, of which {bare:.0f} without polyflow", "", "")


def prediction_cost(file: Path) -> float:
    """At most so many paths. A polytope keeps its prediction, so only its first flow pays for that."""
    polytope, times = polyflow.Polytope(file), []
    polytope.info()
    for _flow in range(2):
        started = time.perf_counter()
        polytope.flow(field="affine", start="interior", method="continuation")
        times.append(time.perf_counter() - started)
    return times[0] / times[1] - 1
