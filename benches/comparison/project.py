"""Where the project is, what it is built with, and how to run a command in it."""

import os
import platform
import re
import subprocess
import textwrap
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parents[2]
CARGO_BENCH: list[str] = ["cargo", "bench", "--quiet", "--package", "conjoin-benches"]
PAGE_WIDTH: int = 105
PEERS: list[str] = [
    "future-queue",
    "futures",
    "futures-buffered",
    "futures-concurrency",
    "futures-lite",
    "pumps",
    "tokio",
    "tokio-stream",
    "unicycle",
]


def run(*command: str, directory: Path = ROOT) -> str:
    return subprocess.run(command, cwd=directory, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def locked_version(package: str) -> str:
    versions: list[str] = re.findall(rf'name = "{package}"\nversion = "(.+)"', (ROOT / "Cargo.lock").read_text())
    return versions[-1]


def wrapped(words: str) -> str:
    return textwrap.fill(words, PAGE_WIDTH, break_on_hyphens=False)


def machine(atomic_ns: str) -> str:
    cpuinfo: Path = Path("/proc/cpuinfo")
    models: list[str] = re.findall(r"model name\s*: (.+)", cpuinfo.read_text()) if cpuinfo.exists() else []
    processor: str = models[0] if models else platform.processor()
    peers: str = ", ".join(f"{peer} {locked_version(peer)}" for peer in PEERS)
    rustc: str = run("rustc", "--version").split(" (")[0]
    return wrapped(
        f"The figures were measured on {os.cpu_count()} cores ({processor}, {platform.machine()} {platform.system()}), "
        f"where one uncontended atomic read-modify-write takes {atomic_ns} ns, with {rustc}, against {peers}."
    )
