"""The entropy at size: plans of transport beside POT, a hypercube, and programs beside the logarithm."""

import json
import warnings
from pathlib import Path

import numpy as np
import ot

from harness import Measured, compare, polyflow, report, require, timed
from sparse_programs import Vector

MU = 1e-4
# The share by which either side's plan may miss a mass.
ACCURACY = 1e-9
CENTRAL = '[[flow]]\nfield = "central-path"\nbarrier = "entropy"\n'
METHODS = ["sinkhorn_stabilized", "sinkhorn_epsilon_scaling", "sinkhorn_log"]
# A method that is far behind is stopped after about so many products.
MOST_PRODUCTS = {"sinkhorn_stabilized": 3e10, "sinkhorn_epsilon_scaling": 3e10, "sinkhorn_log": 1e9}


def miss(plan: Vector, supply: Vector, demand: Vector) -> float:
    return float(max(np.abs(plan.sum(axis=1) / supply - 1).max(), np.abs(plan.sum(axis=0) / demand - 1).max()))


def follow(folder: Path, supply: Vector, demand: Vector, costs: Vector, keys: str) -> tuple[Measured, Vector]:
    np.savetxt(folder / "costs.csv", costs, delimiter=",")
    masses = f"supply = {supply.tolist()}\ndemand = {demand.tolist()}\n"
    (folder / "plan.toml").write_text(f'[polytope]\nfamily = "transport"\n{masses}costs = "costs.csv"\n{CENTRAL}{keys}')
    ours = polyflow(folder, "run", "plan.toml")
    plan = np.reshape(ours.result["flows"][0]["x"], costs.shape)
    require(miss(plan, supply, demand) <= ACCURACY, "polyflow's plan misses its masses")
    return ours, plan


def by_pot(supply: Vector, demand: Vector, costs: Vector, plan: Vector) -> dict[str, float]:
    """The seconds of each method that gets there. It is told to stop at the loosest miss that could do."""
    seconds = {}
    for method in METHODS:
        steps = int(MOST_PRODUCTS[method] / costs.size / (100 if "scaling" in method else 1))
        settings = {"method": method, "numItermax": steps, "stopThr": ACCURACY * float(demand.min())}
        if "scaling" in method:
            settings["stopThr"] = (ACCURACY * float(demand.min())) ** 2
        with warnings.catch_warnings(action="ignore"):
            taken, found = timed(lambda settings=settings: ot.sinkhorn(supply, demand, costs, MU, **settings))  # type: ignore[misc]
        if miss(found, supply, demand) <= 10 * ACCURACY:
            require(np.abs(found - plan).max() <= 1e-5 * plan.max(), f"polyflow and {method} differ")
            seconds[method] = taken
    return seconds


def transport(folder: Path) -> None:
    for size in [100, 300]:
        random = np.random.default_rng(size)
        supply, demand = (masses / masses.sum() for masses in random.uniform(0.2, 1, (2, size)))
        costs = random.uniform(size=(size, size))
        ours, plan = follow(folder, supply, demand, costs, f"final_mu = {MU}")
        work, peers = f"Transport, {size} by {size}, to mu = {MU}", by_pot(supply, demand, costs, plan)
        if peers:
            best = min(peers, key=peers.__getitem__)
            compare(work, ours, f"POT's `{best}`: {peers[best]:.3g} s", peers[best] / ours.seconds)
        else:
            report(work, f"{ours.seconds:.3g} s, {ours.megabytes:.0f} MB", "POT does not get there", "")
    equal, costs = np.ones(100), np.random.default_rng(0).uniform(size=(100, 100))
    ours, plan = follow(folder, equal, equal, costs, "")
    require(np.abs(plan - ot.emd(equal, equal, costs)).max() <= ACCURACY, "the limit is not the optimal plan")
    report(
        "The same, 100 by 100 with equal masses, to the limit", f"{ours.seconds:.3g} s, {ours.megabytes:.0f} MB", "", ""
    )

    gains = [1 + index / 1_000 for index in range(1_000)]
    cube = f'[polytope]\nfamily = "hypercube"\ndimension = 1000\n[objective]\nmaximize = {gains}\n'
    (folder / "cube.toml").write_text(cube + CENTRAL)
    ours = polyflow(folder, "run", "cube.toml")
    require(min(ours.result["flows"][0]["x"]) > 1 - 1e-9, "the path misses the cube's best vertex")
    report("The entropy on the hypercube of dimension 1,000", f"{ours.seconds:.3g} s, {ours.megabytes:.0f} MB", "", "")


def beside_logarithm(folder: Path, files: list[Path]) -> None:
    ratios = {}
    for file in files:
        runs = []
        for barrier in ["log", "entropy"]:
            flow = f'[[flow]]\nfield = "affine"\nstart = "interior"\nmethod = "continuation"\nbarrier = "{barrier}"\n'
            (folder / "flow.toml").write_text(f"[polytope]\nfile = {json.dumps(str(file))}\n{flow}")
            runs.append(polyflow(folder, "run", "flow.toml"))
            require(runs[-1].result["flows"][0]["status"] == "converged", f"the {barrier} fails on {file.name}")
        ratios[file.name] = runs[1].seconds / runs[0].seconds
    worst = max(ratios, key=ratios.__getitem__)
    mean = float(np.exp(np.mean(np.log(list(ratios.values())))))
    figures = f"{mean:.1f} times the logarithm's, at worst {ratios[worst]:.1f} ({worst})"
    report(f"The entropy's flow to the optimum, on {len(files)} files", figures, "", "")
