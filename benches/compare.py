#!/usr/bin/env python3
"""Runs the comparison, and rewrites the tables and chart of docs/performance.md and the README.

Run nothing else on the machine meanwhile.
"""

import json
import os
import platform
import re
import subprocess
import tempfile
import time
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
PEERS: list[str] = ["futures", "futures-buffered", "futures-concurrency", "futures-lite", "tokio", "tokio-stream", "unicycle"]
HEADLINES: list[str] = [
    "combine! of 3, pending once",
    "all_of 8, ready",
    "all_of 1,000, ready",
    "all_of 100,000, waking",
    "all_of 10,000, woken from outside",
    "all_of 50,000 tokio",
    "all_of 100,000, limit",
    "merge of 1,000",
    "map_ordered",
]


def run(*command: str, directory: Path = ROOT) -> str:
    return subprocess.run(command, cwd=directory, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def bench(name: str, *arguments: str, features: str = "") -> str:
    table: str = run("cargo", "bench", "--quiet", "--bench", name, "--features", features, "--", *arguments)
    print(table, end="\n\n", flush=True)
    return table


def headline(table: str) -> str:
    rows: list[list[str]] = [[cell.strip() for cell in line.split("|")[1:]] for line in table.splitlines()]
    chosen: list[list[str]] = [next(row for row in rows if row[0].startswith(start)) for start in HEADLINES]
    lines: list[str] = [f"| {row[0]} | {row[2].split(' ', 1)[1]} | {row[3]} |" for row in chosen]
    return "\n".join(["| Workload | Fastest peer | Ratio |", "|---|---|--:|", *lines])


def locked_versions() -> dict[str, str]:
    return dict(re.findall(r'name = "(.+)"\nversion = "(.+)"', (ROOT / "Cargo.lock").read_text()))


def cold_build_seconds(dependency: str) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        project: Path = Path(scratch)
        (project / "src").mkdir()
        (project / "src/lib.rs").touch()
        (project / "Cargo.toml").write_text(f'[package]\nname = "cold"\nedition = "2024"\n[dependencies]\n{dependency}\n')
        run("cargo", "fetch", "--quiet", directory=project)
        start: float = time.monotonic()
        run("cargo", "build", "--quiet", "--target-dir", "target", directory=project)
        return time.monotonic() - start


def build_times() -> str:
    ours: float = cold_build_seconds(f"conjoin = {{ path = {json.dumps(str(ROOT))} }}")
    theirs: float = cold_build_seconds(f'futures-concurrency = "={locked_versions()["futures-concurrency"]}"')
    return f"| conjoin | futures-concurrency | Ratio |\n|--:|--:|--:|\n| {ours:.1f} s | {theirs:.1f} s | **{theirs / ours:.2f}** |"


def machine() -> str:
    cpuinfo: Path = Path("/proc/cpuinfo")
    models: list[str] = re.findall(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else []
    processor: str = models[0] if models else platform.processor()
    versions: dict[str, str] = locked_versions()
    peers: str = ", ".join(f"{peer} {versions[peer]}" for peer in PEERS)
    rustc: str = run("rustc", "--version").split(" (")[0]
    return f"Measured on {os.cpu_count()} cores of an {processor}, {platform.machine()} {platform.system()}, with {rustc},\nagainst {peers}."


def fill(page: str, sections: dict[str, str]) -> None:
    path: Path = ROOT / page
    text: str = path.read_text()
    for name, content in sections.items():
        before, rest = text.split(f"<!-- {name} -->")
        after: str = rest.split(f"<!-- /{name} -->")[1]
        text = f"{before}<!-- {name} -->\n{content}\n<!-- /{name} -->{after}"
    path.write_text(text)


def main() -> None:
    sections: dict[str, str] = {
        "time": bench("report"),
        "growth": bench("report", "--chart", str(ROOT / "docs/scaling.svg")),
        "heap": bench("heap"),
        "coop": bench("report", "oneshots", features="tokio,futures-buffered/tokio-coop"),
        "build": build_times(),
        "machine": machine(),
    }
    fill("docs/performance.md", sections)
    fill("README.md", {"headline": headline(sections["time"])})


if __name__ == "__main__":
    main()
