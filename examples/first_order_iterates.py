"""Records the iterates of OSQP, a first-order solver, and draws how they spiral in.

python examples/first_order_iterates.py osqp.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import osqp
from numpy.typing import NDArray
from scipy import sparse

import polyflow


def iterates_of_osqp(lp: polyflow.Polytope, count: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Its points and multipliers. Each solve takes one step, and goes on from where the last one ended."""
    solver, width = osqp.OSQP(), len(lp.c)
    program = (
        sparse.csc_matrix((width, width)),
        lp.c,
        sparse.csc_matrix(lp.a_ub),
        np.full(len(lp.b_ub), -np.inf),
        lp.b_ub,
    )
    solver.setup(*program, max_iter=1, adaptive_rho=False, verbose=False)
    solutions = [solver.solve(raise_error=False) for _ in range(count)]
    return np.array([solution.x for solution in solutions]), np.array([solution.y for solution in solutions])


def main(picture: str) -> None:
    lp = polyflow.Polytope(a_ub=[[1, 2], [2, 1], [-1, 1]], b_ub=[6, 6, 1], nonnegative=True, maximize=[2, 3])
    points, multipliers = iterates_of_osqp(lp, 250)
    run = lp.iterates(name="OSQP", x=points, inequality_duals=multipliers)
    print(run)
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.5), layout="constrained")
    run.plot(left)
    run.plot(right, kind="residuals")
    figure.savefig(picture, dpi=150)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "osqp.png")
