"""Running the polyflow command under a clock, and the rows of the report."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

ROOT = Path(__file__).resolve().parent.parent
BINARY = Path(os.environ.get("POLYFLOW", ROOT / "target" / "release" / "polyflow"))
REPEATS = 3
# In the units of `ru_maxrss`.
MEGABYTE = 1e6 if sys.platform == "darwin" else 1e3
# Runs are repeated only while they have taken less than this many seconds in all.
PATIENCE = 10.0
# A child's peak memory starts from its parent's, so the command is started by a small process.
METER = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[1:])
seconds = time.perf_counter() - started
print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(status)
"""

Answer = TypeVar("Answer")


@dataclass
class Measured:
    seconds: float
    megabytes: float
    result: Any


def polyflow(folder: Path, *arguments: str, threads: int = 0) -> Measured:
    """The fastest of a few runs, from the start of the process to its end."""
    command = [sys.executable, "-S", "-c", METER, str(BINARY), *arguments, "--json"]
    environment = os.environ | {"RAYON_NUM_THREADS": str(threads)}
    runs: list[Measured] = []
    while len(runs) < REPEATS and sum(run.seconds for run in runs) < PATIENCE:
        shutil.rmtree(folder / "output", ignore_errors=True)
        with (folder / "stdout.json").open("w+") as out:
            done = subprocess.run(
                command, cwd=folder, env=environment, stdout=out, stderr=subprocess.PIPE, text=True, check=False
            )
            require(done.returncode == 0, f"polyflow {' '.join(arguments)} failed:\n{done.stderr}")
            seconds, peak = done.stderr.split()[-2:]
            out.seek(0)
            runs.append(Measured(float(seconds), int(peak) / MEGABYTE, json.load(out)))
    return min(runs, key=lambda run: run.seconds)


def timed(work: Callable[[], Answer]) -> tuple[float, Answer]:
    """The same for a peer, whose start and imports are not counted."""
    times: list[float] = []
    while True:
        started = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - started)
        if len(times) == REPEATS or sum(times) >= PATIENCE:
            return min(times), answer


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        sys.exit(f"wrong answer: {otherwise}")


def report(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def compare(work: str, ours: Measured, peer: str, ratio: float) -> None:
    shown = f"{ratio:,.0f}" if ratio >= 20 else f"{ratio:.1f}"
    report(work, f"{ours.seconds:.3g} s, {ours.megabytes:.0f} MB", peer, shown)
