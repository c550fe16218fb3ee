"""Finding a start for a long route."""

import json
from pathlib import Path

from harness import polyflow, report, require
from tours import NU, gray_code

DIMENSION = 10
LENGTH = 1000


def long_route(folder: Path) -> None:
    """The Klee-Minty cube is given as plain rows, so nothing is known of its vertices."""
    rows, sides = [], []
    for j in range(DIMENSION):
        for sign in (-1, 1):
            rows.append([sign * (k == j) + NU * (k == j - 1) for k in range(DIMENSION)])
            sides.append((sign > 0) - NU * (j == 0))
    codes = (gray_code(position, DIMENSION) for position in range(LENGTH))
    route = ["-".join(str(2 * j + 1 + int(bit)) for j, bit in enumerate(code)) for code in codes]
    (folder / "route.toml").write_text(
        f"[polytope]\na_ub = {rows}\nb_ub = {sides}\n[objective]\nmaximize = 'x{DIMENSION}'\n"
        f"[[flow]]\nname = 'route'\nfield = 'affine'\nmethod = 'continuation'\nstart.route = {json.dumps(route)}\n"
    )
    ours = polyflow(folder, "run", "route.toml")
    visits = (folder / "output/route/route.visits.csv").read_text().splitlines()[1 : LENGTH + 1]
    require([row.split(",")[1] for row in visits] == route, "polyflow left the route")
    work = f"A route of {LENGTH:,} vertices in dimension {DIMENSION}, found and followed"
    report(work, f"{ours.seconds:.3g} s, {ours.megabytes:.0f} MB", "", "")
