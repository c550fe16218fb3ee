"""The first build, in processor time, beside that of the five crates on which polyflow was founded."""

import os
import resource
import subprocess
from pathlib import Path

from harness import ROOT, report

FIVE_CRATES = """
[package]
name = "five"
edition = "2024"

[dependencies]
clap = { version = "4.6", features = ["derive"] }
nalgebra = "0.34"
ode_solvers = "0.6.2"
plotters = { version = "0.3.7", default-features = false, features = ["svg_backend"] }
serde = { version = "1", features = ["derive"] }

[workspace]
"""


def processor_seconds(project: Path, target: Path, *arguments: str) -> float:
    environment = os.environ | {"CARGO_TARGET_DIR": str(target), "CARGO_BUILD_BUILD_DIR": str(target)}
    subprocess.run(["cargo", "fetch"], cwd=project, check=True, capture_output=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["cargo", *arguments], cwd=project, env=environment, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def from_nothing(folder: Path) -> None:
    (folder / "src").mkdir()
    (folder / "src/lib.rs").touch()
    (folder / "Cargo.toml").write_text(FIVE_CRATES)
    five = processor_seconds(folder, folder / "five", "build", "--release")
    tour = ["run", "scenarios/klee-minty-tour.toml", "--out", str(folder / "output")]
    first = processor_seconds(ROOT, folder / "target", "run", "--release", "--", *tour)
    both = first + processor_seconds(ROOT, folder / "target", "test", "--release")
    for work, seconds in [("The README's first command", first), ("That and the tests", both)]:
        report(work, f"{seconds:.0f} s", f"the five crates: {five:.0f} s", f"{seconds / five:.1f} times as long")
