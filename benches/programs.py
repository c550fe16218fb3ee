"""Paths and `info` on sparse linear programs, in units of one solve by Clarabel or HiGHS."""

import json
import os
import statistics
from pathlib import Path

import clarabel
import numpy as np
from scipy import sparse

from calls import prediction_cost
from entropic import beside_logarithm
from harness import polyflow, report, require, timed
from sparse_programs import FAMILIES, Program, Vector, quiet_highs, read

MIDDLE_SIZES = [200, 600, 2_000]
LARGE_SIZE = 10_000
PDHG_ITERATIONS = [5_000, 45_000]

FLOW = '[[flow]]\nfield = "linear-rescaling"\n'
INSIDE = 'field = "linear-rescaling"\nstart = "interior"\n'
RUNS = {
    "A flow to its limit": ("flow", INSIDE + 'method = "continuation"'),
    "Long steps of 0.6 to their limit": ("orbit", INSIDE + 'rule = "long"\nstep = 0.6'),
    "Mehrotra's method to mu = 1e-10": ("primal_dual", 'method = "mehrotra"\nstart = "interior"\nfinal_mu = 1e-10'),
}


def conic_form(program: Program) -> tuple[sparse.csc_matrix, Vector, int]:
    """A row for each equation, side and bound; their right sides; and how many are equations, which come first."""
    count = program.costs.size
    matrix = sparse.vstack([program.matrix, sparse.eye_array(count)], format="csr")
    lower, upper = (np.concatenate(pair) for pair in zip(program.rows, program.columns, strict=True))
    fixed = lower == upper
    above, below = np.isfinite(upper) & ~fixed, np.isfinite(lower) & ~fixed
    rows = sparse.csc_matrix(sparse.vstack([matrix[fixed], matrix[above], -matrix[below]]))
    sides = np.concatenate([upper[fixed], upper[above], -lower[below]])
    return rows, sides, int(fixed.sum())


def clarabel_solve(program: Program) -> tuple[float, float | None]:
    """The seconds that setting up and solving take, and the optimum if it finds one."""
    (rows, sides, equations), count = conic_form(program), program.costs.size
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(sides.size - equations)]
    settings, flat = clarabel.DefaultSettings(), sparse.csc_matrix((count, count))
    settings.verbose = False
    seconds, solution = timed(lambda: clarabel.DefaultSolver(flat, program.costs, rows, sides, cones, settings).solve())
    return seconds, solution.obj_val + program.offset if str(solution.status) == "Solved" else None


def highs_solve(program: Program, folder: Path) -> float:
    """The seconds that its interior-point method takes, with presolve and without crossover."""
    program.write(folder / "highs.mps")
    highs = quiet_highs()
    highs.readModel(str(folder / "highs.mps"))
    highs.setOptionValue("solver", "ipm")
    highs.setOptionValue("run_crossover", "off")
    return timed(lambda: (highs.clearSolver(), highs.run()))[0]


def measure(folder: Path, file: Path) -> dict[str, tuple[float, float, float]]:
    """For each work, its solves by Clarabel and by HiGHS, and its megabytes. Nothing unless both find an optimum."""
    program, sign = read(file, folder)
    seconds, optimum = clarabel_solve(program)
    if optimum is None:
        return {}
    runs = {"`info`": polyflow(folder, "info", str(file))}
    info = runs["`info`"].result
    if (best := info["optimum"]) is None:
        # Clarabel's tolerance lets it solve a set that is empty by a hair.
        report(f"{file.name} is left out", f"{info['status']}, no optimum", f"optimum {optimum:.6g}", "")
        return {}
    require(abs(sign * best - optimum) <= 1e-4 * (1 + abs(optimum)), f"{file.name} has the optimum {best}")
    for work, (kind, keys) in RUNS.items():
        (folder / "path.toml").write_text(f"[polytope]\nfile = {json.dumps(str(file))}\n[[{kind}]]\n{keys}")
        runs[work] = polyflow(folder, "run", "path.toml")
        run = runs[work].result[f"{kind}s"][0]
        # A primal-dual method stops at a gap of mu for each inequality.
        allowed = 1e-8 * (1 + abs(best)) + (run.get("mu") or 0) * len(run["slacks"])
        require(run["status"] == "converged", f"{work} on {file.name} is {run['status']}")
        require(abs(run["objective"] - best) <= allowed, f"{work} on {file.name} misses the optimum")
    highs = highs_solve(program, folder)
    if "VERBOSE" in os.environ:
        times = ", ".join(f"{run.seconds:.3g}" for run in runs.values())
        report(file.name, f"{times} s", f"Clarabel {seconds:.3g} s, HiGHS {highs:.3g} s", "")
    return {work: (run.seconds / seconds, run.seconds / highs, run.megabytes) for work, run in runs.items()}


def summarize(what: str, folder: Path, files: list[Path]) -> None:
    solved = {file: each for file in files if (each := measure(folder, file))}
    require(bool(solved), f"none of the {what} has an optimum")
    measured, predictions = list(solved.values()), [prediction_cost(file) for file in solved]
    for work in measured[0]:
        solves, by_highs, megabytes = zip(*(each[work] for each in measured), strict=True)
        figures = f"{statistics.geometric_mean(solves):.1f} solves by Clarabel, at worst {max(solves):.0f}"
        peer = f"{statistics.geometric_mean(by_highs):.1f} by HiGHS"
        report(f"{work}, on {len(solves)} {what}", f"{figures}, {max(megabytes):.0f} MB", peer, "")
    figures = f"at most {statistics.median(predictions):.2f} flows, at worst {max(predictions):.2f}"
    report(f"The predicted direction, on {len(solved)} {what}", figures, "", "")


def generated(folder: Path) -> None:
    for sizes, what in [(MIDDLE_SIZES, "200 to 2,000"), ([LARGE_SIZE], f"{LARGE_SIZE:,}")]:
        files = {folder / f"{family.__name__}-{size}.mps": (family, size) for family in FAMILIES for size in sizes}
        for file, (family, size) in files.items():
            family(size, np.random.default_rng(size)).write(file)
        summarize(f"LPs of {what} variables", folder, list(files))


def from_folder(folder: Path, models: Path) -> None:
    files = sorted(file.resolve() for pattern in ["*.mps", "*.mps.gz"] for file in models.glob(pattern))
    require(bool(files), f"{models} holds no MPS file")
    summarize(f"files in {models.name}", folder, files)
    beside_logarithm(folder, files)


def first_order(folder: Path) -> None:
    """An iteration's time is that of a long run less a short one's, so that reading and examining the program cancel."""
    for family in FAMILIES:
        program = family(LARGE_SIZE, np.random.default_rng(0))
        program.write(folder / "lp.mps")
        runs = []
        for count in PDHG_ITERATIONS:
            keys = f'[polytope]\nfile = "lp.mps"\n[[primal_dual]]\nmethod = "pdhg"\niterations = {count}\n'
            (folder / "pdhg.toml").write_text(keys + '[[figure]]\nkind = "residuals"\n')
            runs.append(polyflow(folder, "run", "pdhg.toml"))
        ours = (runs[1].seconds - runs[0].seconds) / (PDHG_ITERATIONS[1] - PDHG_ITERATIONS[0])
        products = two_products(conic_form(program)[0].tocsr())
        work = f"An iteration of PDHG on `{family.__name__}`, {LARGE_SIZE:,} variables"
        memory = f"{runs[0].megabytes:.0f} and {runs[1].megabytes:.0f} MB"
        report(
            work,
            f"{1e6 * ours:.0f} µs, {memory}",
            f"SciPy's two products {1e6 * products:.0f} µs",
            f"{products / ours:.2f}",
        )


def two_products(matrix: sparse.csr_matrix) -> float:
    """The seconds of one product with the matrix and one with its transpose, each stored by rows."""
    transposed, x, z = matrix.T.tocsr(), np.ones(matrix.shape[1]), np.ones(matrix.shape[0])
    return timed(lambda: [(matrix @ x)[0] + (transposed @ z)[0] for _ in range(1_000)])[0] / 1_000


def hypercubes(folder: Path) -> None:
    for dimension in [100, 1_000]:
        gains = [1 + index / dimension for index in range(dimension)]
        keys = f'[polytope]\nfamily = "hypercube"\ndimension = {dimension}\n[objective]\nmaximize = {gains}\n{FLOW}'
        (folder / "cube.toml").write_text(keys)
        ours = polyflow(folder, "run", "cube.toml")
        require(min(ours.result["flows"][0]["x"]) > 1 - 1e-9, "the path misses the cube's best vertex")
        report(
            f"A path on the hypercube of dimension {dimension:,}",
            f"{ours.seconds:.3g} s, {ours.megabytes:.0f} MB",
            "",
            "",
        )
