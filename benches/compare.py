#!/usr/bin/env python3
"""Runs the comparison, and rewrites docs/performance.md, docs/grid.svg and the README's headline.

Given the names of sections, it prints only those, and rewrites nothing.
Run nothing else on the machine meanwhile.
"""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from comparison import builds, grid
from comparison.project import ROOT, machine, run

CARGO_BENCH: list[str] = ["cargo", "bench", "--quiet", "--package", "conjoin-benches"]


def bench(name: str, options: list[str], arguments: list[str]) -> str:
    return run(*CARGO_BENCH, "--bench", name, *options, "--", *arguments)


def other_times(mode: list[str]) -> str:
    """A table for each timed bench but the grid, under the first line of its source."""
    sources: list[Path] = [path for path in sorted(ROOT.glob("benches/timed/*.rs")) if path.stem != "grid"]
    # One command builds them side by side.
    run(*CARGO_BENCH, "--no-run", *(f"--bench={source.stem}" for source in sources))
    tables: list[str] = []
    for source in sources:
        subject: str = source.read_text().splitlines()[0].removeprefix("//! ")
        tables.append(f"### `{source.stem}`\n\n{subject}\n\n{bench(source.stem, [], mode)}")
    return "\n\n".join(tables)


SECTIONS: dict[str, Callable[[list[str]], str]] = {
    "grid": lambda mode: bench("grid", [], mode),
    "time": other_times,
    "coop": lambda mode: bench("collections", ["--features=tokio"], [*mode, "oneshots"]),
    "heap": lambda _: bench("heap", [], []),
    "stack": lambda _: bench("stack", ["--features=tokio", "--profile=dev"], []),
    "code": lambda _: builds.code_size(),
    "build": lambda _: builds.build_time(),
}


def targets(sections: dict[str, str]) -> str:
    met: int = sum(table.count(" met |") for table in sections.values())
    missed: list[str] = [
        f"- {row}{' (with the `tokio` feature)' if name == 'coop' else ''}"
        for name, table in sections.items()
        for row in re.findall(r"^\| (.+?) \|.* MISSED \|", table, re.MULTILINE)
    ]
    count: str = f"Of the {met + len(missed)} targets on this page, {met} are met."
    return "\n".join([f"{count} These are missed:\n", *missed]) if missed else count


def fill(page: str, sections: dict[str, str]) -> None:
    path: Path = ROOT / page
    text: str = path.read_text()
    for name, content in sections.items():
        before, rest = text.split(f"<!-- {name} -->")
        after: str = rest.split(f"<!-- /{name} -->")[1]
        text = f"{before}<!-- {name} -->\n{content}\n<!-- /{name} -->{after}"
    path.write_text(text)


def publish(sections: dict[str, str]) -> None:
    cells: list[grid.Cell] = grid.cells(sections["grid"])
    (ROOT / "docs/grid.svg").write_text(grid.heat_map(cells), encoding="utf-8")
    summaries: dict[str, str] = {
        "summary": grid.summary(cells, "grid.svg"),
        "targets": targets(sections),
        "machine": machine(),
    }
    fill("docs/performance.md", sections | summaries)
    fill("README.md", {"headline": grid.summary(cells, "docs/grid.svg")})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="take fewer samples, and rewrite nothing")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    request: argparse.Namespace = parser.parse_args()
    if unknown := set(request.sections) - set(SECTIONS):
        parser.error(f"no section is called {', '.join(sorted(unknown))}; choose from {', '.join(SECTIONS)}")

    sections: dict[str, str] = {}
    for name in request.sections or SECTIONS:
        sections[name] = SECTIONS[name](["--quick"] if request.quick else [])
        print(sections[name], end="\n\n", flush=True)
    print(targets(sections))
    if not (request.sections or request.quick):
        publish(sections)


if __name__ == "__main__":
    main()
