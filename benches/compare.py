#!/usr/bin/env python3
"""Runs the comparison, and rewrites the figures in the docs and in the README.

Given the names of sections, it runs only those, and rewrites nothing unless told to --publish.
The latest output of each section is kept in target/comparison. Run nothing else on the machine meanwhile.
"""

import argparse
import sys
from pathlib import Path

from comparison import pages, sections
from comparison.project import ROOT

KEPT: Path = ROOT / "target/comparison"


def kept(section: str) -> Path:
    return KEPT / f"{section}.md"


def measure(names: list[str], quick: bool) -> None:
    KEPT.mkdir(parents=True, exist_ok=True)
    sections.build(names)
    for name in names:
        table: str = sections.measure(name, quick)
        print(table, end="\n\n", flush=True)
        if not quick:
            kept(name).write_text(table, encoding="utf-8")


def publish() -> None:
    if missing := [name for name in sections.ALL if not kept(name).exists()]:
        sys.exit(f"Nothing was published. Run these sections first: {' '.join(missing)}")
    pages.publish({name: kept(name).read_text(encoding="utf-8") for name in sections.ALL})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--quick", action="store_true", help="take fewer samples, and keep and rewrite nothing")
    mode.add_argument("--publish", action="store_true", help="run only the named sections, and take the rest as kept")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(sections.ALL))
    request: argparse.Namespace = parser.parse_args()
    if unknown := set(request.sections) - set(sections.ALL):
        parser.error(f"no section is called {', '.join(sorted(unknown))}; choose from {', '.join(sections.ALL)}")

    everything: bool = not (request.sections or request.publish)
    measure(sections.ALL if everything else request.sections, request.quick)
    if request.publish or (everything and not request.quick):
        publish()


if __name__ == "__main__":
    main()
