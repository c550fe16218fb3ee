"""polyflow alone, at ten times the usual size and on long runs."""

import math
from pathlib import Path

from centers import error, network
from harness import Measured, polyflow, report, require


def show(work: str, ours: Measured) -> None:
    report(work, f"{ours.seconds:.3g} s, {ours.megabytes:.0f} MB", "", "")


def tenfold(folder: Path) -> None:
    for count in [1_000, 10_000]:
        (folder / "bundle.toml").write_text(
            "[polytope]\nfamily = 'random'\ndimension = 3\n"
            f"[[flow]]\nfield = 'affine'\nmethod = 'continuation'\nstarts = {{ random = {count} }}\n"
        )
        show(f"{count:,} trajectories to their limit", polyflow(folder, "run", "bundle.toml"))
    flows = network("random capacitated", 1_000_000)
    flows.write_mps(folder / "network.mps")
    ours = polyflow(folder, "center", "network.mps")
    require(error(ours.result["x"], flows.center) <= 1e-6, "polyflow missed a network's center")
    show("Center of a random capacitated network, 1,000,000 arcs", ours)


def long_runs(folder: Path) -> None:
    sweep = "{ step = { from = 0.5, to = 0.98, count = 500 } }"
    settings = [
        f"--set=orbit.sweep={sweep}",
        "--set=orbit.iterations=20000",
        "--set=orbit.expect={ iterations = 20000 }",
    ]
    show("500 orbits of 20,000 long steps", polyflow(folder, "run", "long-step-chaos", *settings))
    for count in [100_000, 1_000_000]:
        rows = "".join(f"{0.5 + 0.4 * math.sin(k / 1e3)},{0.5 + 0.4 * math.cos(k / 1e3)}\n" for k in range(count))
        (folder / "points.csv").write_text("x1,x2\n" + rows)
        (folder / "points.toml").write_text(
            "[polytope]\nfamily = 'cube'\ndimension = 2\n[[iterates]]\nx = 'points.csv'\n"
        )
        show(f"{count:,} iterates in a square, from a CSV file", polyflow(folder, "run", "points.toml"))
