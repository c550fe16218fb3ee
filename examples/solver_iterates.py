"""Records Clarabel's iterates by a rising iteration limit, and draws them beside the central path.

python examples/solver_iterates.py clarabel.png
"""

import sys

import clarabel
import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import polyflow


def iterates_of_clarabel(lp: polyflow.Polytope) -> NDArray[np.float64]:
    """The solver is deterministic, so a run that is cut short ends at an iterate of the whole run."""
    settings, width = clarabel.DefaultSettings(), len(lp.c)
    settings.verbose = False
    program = sparse.csc_matrix((width, width)), lp.c, sparse.csc_matrix(lp.a_ub), lp.b_ub
    points = []
    for limit in range(100):
        settings.max_iter = limit
        solution = clarabel.DefaultSolver(*program, [clarabel.NonnegativeConeT(len(lp.b_ub))], settings).solve()
        points.append(solution.x)
        if solution.status == clarabel.SolverStatus.Solved:
            break
    return np.array(points)


def main(picture: str) -> None:
    lp = polyflow.Polytope(
        a_ub=[[1, 0], [0, 2], [3, 2], [-1, 1]], b_ub=[4, 12, 18, 5], nonnegative=True, maximize=[3, 5]
    )
    run = lp.iterates(name="Clarabel", x=iterates_of_clarabel(lp))
    print(run)
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
    run.plot(left, layers=["central-path"])
    run.plot(right, kind="proximity")
    figure.savefig(picture, dpi=150)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "clarabel.png")
