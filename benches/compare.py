"""Times polyflow beside its peers, checks both sides' answers, and prints a Markdown table."""

import argparse
import tempfile
from pathlib import Path

import build
import calls
import centers
import entropic
import explore
import growth
import paths
import programs
import routes
import tours
from harness import report

GROUPS = {
    "tours": tours.tours,
    "barriers": tours.barriers,
    "bundle": paths.bundle,
    "route": routes.long_route,
    "programs": programs.generated,
    "pdhg": programs.first_order,
    "hypercubes": programs.hypercubes,
    "entropic": entropic.transport,
    "hilbert": centers.hilbert,
    "networks": centers.networks,
    "python": calls.on_a_polygon,
    "first": calls.first_calls,
    "dense": calls.dense_matrices,
    "long": growth.long_runs,
    "explore": explore.drags,
    "growth": growth.tenfold,
    "build": build.from_nothing,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; the default is all")
    parser.add_argument("--models", type=Path, help="a folder of MPS files, to time as the group programs does")
    arguments = parser.parse_args()
    chosen = arguments.groups or ([] if arguments.models else list(GROUPS))
    if unknown := set(chosen) - set(GROUPS):
        parser.error(f"unknown group {unknown.pop()}; choose from {', '.join(GROUPS)}")
    report("Work", "polyflow", "Peer", "Times faster")
    report(*["---"] * 4)
    for group in chosen:
        with tempfile.TemporaryDirectory() as folder:
            GROUPS[group](Path(folder))
    if arguments.models:
        with tempfile.TemporaryDirectory() as folder:
            programs.from_folder(Path(folder), arguments.models)


if __name__ == "__main__":
    main()
