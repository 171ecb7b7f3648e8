"""The parts of the comparison: how each is run, and what it says about itself."""

import inspect
from collections.abc import Callable
from pathlib import Path

from comparison import builds
from comparison.project import ROOT, run

CARGO_BENCH: list[str] = ["cargo", "bench", "--quiet", "--package", "conjoin-benches"]

BENCHES: list[str] = sorted(path.stem for path in ROOT.glob("benches/timed/*.rs"))
TIMED: list[str] = ["grid", *(name for name in BENCHES if name != "grid")]
BUILDS: dict[str, Callable[[], str]] = {"code": builds.code_size, "build": builds.build_time}
ALL: list[str] = [*TIMED, "heap", "stack", *BUILDS]


def build(names: list[str]) -> None:
    """One command builds the release benches side by side."""
    if benches := [f"--bench={name}" for name in names if name in [*TIMED, "heap"]]:
        run(*CARGO_BENCH, "--no-run", *benches)


def measure(name: str, quick: bool) -> str:
    if name in BUILDS:
        return BUILDS[name]()
    profile: list[str] = ["--profile=dev"] if name == "stack" else []
    return run(*CARGO_BENCH, f"--bench={name}", *profile, "--", *(["--quick"] if quick else []))


def description(name: str) -> str:
    """A bench's own documentation, which therefore stands beside the code that it describes."""
    if name in BUILDS:
        return inspect.getdoc(BUILDS[name]) or ""
    source: Path = ROOT / ("benches/timed" if name in TIMED else "benches") / f"{name}.rs"
    lines: list[str] = source.read_text(encoding="utf-8").splitlines()
    return "\n".join(line.removeprefix("//!").removeprefix(" ") for line in lines if line.startswith("//!"))
