"""Trajectories, against SciPy on the textbook field (A' S^-2 A)^-1 c in coordinates."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from harness import compare, polyflow, require, timed

Array = NDArray[np.float64]


@dataclass
class Program:
    """Maximize gains'x where rows x <= sides."""

    rows: Array
    sides: Array
    gains: Array

    def velocity(self, _time: float, x: Array) -> Array:
        scaled = self.rows / (self.sides - self.rows @ x)[:, None]
        try:
            return np.linalg.solve(scaled.T @ scaled, self.gains).astype(np.float64)
        except np.linalg.LinAlgError:
            # The integrator then rejects its step, and tries a shorter one.
            return np.full_like(x, np.nan)

    def gradient(self, x: Array) -> Array:
        return self.rows.T @ (1 / (self.sides - self.rows @ x))

    def exact_end(self, start: Array, time: float, guess: Array) -> Array:
        """Along the path the barrier's gradient grows by time * gains, which Newton's method solves."""
        x = guess
        for _ in range(4):
            miss = self.gradient(start) + time * self.gains - self.gradient(x)
            x = x + Program(self.rows, self.sides, miss).velocity(0, x)
        return x

    def error(self, start: Array, time: float, end: Array) -> float:
        """The largest relative error of a slack."""
        exact = self.exact_end(start, time, end)
        return float(np.max(np.abs(self.rows @ (end - exact)) / (self.sides - self.rows @ exact)))


def bundle(folder: Path) -> None:
    """Both sides get the loosest tolerance at which every slack at every end is right to 1e-6."""
    random, end_time, wanted = np.random.default_rng(1), 1000.0, 1e-6
    normals = random.normal(size=(12, 3))
    normals[0] = -normals[1:4].sum(axis=0)
    solid = Program(normals / np.linalg.norm(normals, axis=1)[:, None], np.ones(12), random.normal(size=3))
    points = random.uniform(-2, 2, size=(100_000, 3))
    starts = points[(points @ solid.rows.T < solid.sides).all(axis=1)][:1000]
    require(len(starts) == 1000, "too few starts")

    def is_accurate(ends: list[Array]) -> bool:
        return all(solid.error(start, end_time, end) <= wanted for start, end in zip(starts, ends, strict=False))

    def peer_ends(tolerance: float, count: int) -> list[Array]:
        options = {"rtol": tolerance, "atol": tolerance, "method": "DOP853"}
        return [solve_ivp(solid.velocity, (0, end_time), start, **options).y[:, -1] for start in starts[:count]]

    for tolerance in (10.0**-digits for digits in range(6, 14)):
        if is_accurate(peer_ends(tolerance, 20)):
            peer, ends = timed(lambda: peer_ends(tolerance, len(starts)))  # noqa: B023
            if is_accurate(ends):
                break
    require(is_accurate(ends), "SciPy missed the accuracy")
    for method in ["continuation", "dop853"]:
        for digits in range(5, 14):
            (folder / "bundle.toml").write_text(
                f"[polytope]\na_ub = {solid.rows.tolist()}\nb_ub = {solid.sides.tolist()}\n"
                f"[objective]\nmaximize = {solid.gains.tolist()}\n[[flow]]\nfield = 'affine'\ntime = {end_time}\n"
                f"method = '{method}'\ntolerance = 1e-{digits}\nstarts = {starts.tolist()}\n"
            )
            ours = polyflow(folder, "run", "bundle.toml", threads=2)
            ends = [np.array(member["x"]) for member in ours.result["flows"][0]["members"]]
            if is_accurate(ends):
                break
        require(len(ends) == len(starts) and is_accurate(ends), "polyflow missed the accuracy")
        compare(f"1,000 trajectories, `{method}`", ours, f"{peer:.3g} s", peer / ours.seconds)
        alone = polyflow(folder, "run", "bundle.toml", threads=1).seconds
        compare("The same, against one core", ours, f"{alone:.3g} s", alone / ours.seconds)
