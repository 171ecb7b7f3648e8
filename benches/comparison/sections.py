"""The parts of the comparison: how each is run, and what it says about itself."""

import inspect
from collections.abc import Callable
from pathlib import Path

from comparison import builds, instructions
from comparison.project import CARGO_BENCH, ROOT, run

BENCHES: list[str] = sorted(path.stem for path in ROOT.glob("benches/timed/*.rs"))
TIMED: list[str] = ["grid", *(name for name in BENCHES if name != "grid")]
SCRIPTED: dict[str, Callable[[], str]] = {
    "instructions": instructions.count_all,
    "code": builds.code_size,
    "build": builds.build_time,
}
ALL: list[str] = ["jobs", *TIMED, "atomic", "heap", "stack", *SCRIPTED]
# The benches that are built in a way of their own.
OPTIONS: dict[str, str] = {"jobs": "--features=jobs", "stack": "--profile=dev"}


def build(names: list[str]) -> None:
    """One command builds the ordinary release benches side by side."""
    if benches := [f"--bench={name}" for name in names if name not in [*OPTIONS, *SCRIPTED]]:
        run(*CARGO_BENCH, "--no-run", *benches)


def measure(name: str, quick: bool) -> str:
    if name in SCRIPTED:
        return SCRIPTED[name]()
    options: list[str] = [OPTIONS[name]] if name in OPTIONS else []
    return run(*CARGO_BENCH, f"--bench={name}", *options, "--", *(["--quick"] if quick and name in TIMED else []))


def description(name: str) -> str:
    """A bench's own documentation, which therefore stands beside the code that it describes."""
    if name in SCRIPTED:
        return inspect.getdoc(SCRIPTED[name]) or ""
    places = (ROOT / "benches" / file for file in [f"timed/{name}.rs", f"{name}/main.rs", f"{name}.rs"])
    source: Path = next(place for place in places if place.exists())
    lines: list[str] = source.read_text(encoding="utf-8").splitlines()
    return "\n".join(line.removeprefix("//!").removeprefix(" ") for line in lines if line.startswith("//!"))
