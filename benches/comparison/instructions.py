"""The instructions that an item takes, counted by callgrind on rows of the timed benches."""

import json
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from comparison.project import CARGO_BENCH, run, wrapped
from comparison.rows import cells


@dataclass(frozen=True)
class Count:
    label: str
    bench: str
    row: str
    peer: Optional[str] = None


def unordered(limit: int) -> Count:
    row: str = f"map_unordered, 10,000 items, limit {limit}, ready"
    return Count(f"`map_unordered`, limit {limit}", "maps", row, "futures-buffered")


def churning(size: int) -> Count:
    row: str = f"FutureSet of {size}, one leaves and one joins, ready"
    return Count(f"A `FutureSet` of {size}, where one leaves and one joins", "sets", row, "futures-buffered")


def stage(label: str, name: str, peer: Optional[str] = None) -> Count:
    return Count(label, "pipelines", f"{name}, 10,000 items, ready", peer)


def one_key(waiting: int) -> Count:
    row: str = f"1 map with per_key, {waiting:,} of one key waiting, waking once"
    return Count(f"A map with `per_key`, {waiting:,} of one key waiting", "pipelines", row, "ours with a limit of 1")


def merge(channels: int) -> Count:
    name: str = f"merge of a tuple of {channels} channels"
    return Count(f"A {name}", "merges", name, "tokio-stream")


MAP: Count = stage("A pipeline of one map, limit 16", "1 map", "futures-buffered")
RUN_AHEAD: Count = stage("That map with `run_ahead`", "1 map with run_ahead")
WATCH: Count = stage("That map with `watch`", "1 map with watch")
PER_KEY: Count = stage("That map with `per_key`, all keys different", "1 map with per_key, all keys different")
BUFFER: Count = stage("`buffer` alone", "buffer")
BATCHES: Count = stage("`batches` alone, of 100", "batches of 100", "futures")
COUNTS: list[Count] = [
    *(unordered(limit) for limit in [16, 256]),
    *(churning(size) for size in [16, 256]),
    *[MAP, RUN_AHEAD, WATCH, PER_KEY],
    *(one_key(waiting) for waiting in [10, 1_000, 100_000]),
    *[BUFFER, BATCHES],
    *(merge(channels) for channels in [2, 4]),
]
RUNS: int = 3


def programs() -> dict[str, str]:
    benches: list[str] = sorted({f"--bench={count.bench}" for count in COUNTS})
    output: str = run(*CARGO_BENCH, "--no-run", "--message-format=json-render-diagnostics", *benches)
    built = (json.loads(line) for line in output.splitlines())
    return {each["target"]["name"]: each["executable"] for each in built if each.get("executable")}


def for_each_item(program: str, row: str, contender: str) -> str:
    with tempfile.TemporaryDirectory() as directory:
        profile: Path = Path(directory) / "callgrind.out"
        options: list[str] = ["--tool=callgrind", "--toggle-collect=*profiled_runs*", f"--callgrind-out-file={profile}"]
        report: str = run("valgrind", "--quiet", *options, program, "--repeat", str(RUNS), contender, row)
        [total] = re.findall(r"^totals: (\d+)", profile.read_text(), re.MULTILINE)
    [items] = re.findall(r"(\d+) units each", report)
    return f"{int(total) / (RUNS * int(items)):,.0f}"


def count_all() -> str:
    """The instructions for each item, as callgrind counts them. Unlike times, they do not depend on the load.

    Jobs are ready at once, but those of one key wake once, so that items pile up behind them. A count
    includes the source, the job and the consumer, and for a merge the tasks that fill the channels.
    """
    built: dict[str, str] = programs()
    lines: list[str] = ["| Work | conjoin | Peer | Its count |", "|---|--:|---|--:|"]
    for count in COUNTS:
        ours: str = for_each_item(built[count.bench], count.row, "conjoin")
        theirs: str = for_each_item(built[count.bench], count.row, count.peer) if count.peer else ""
        lines.append(f"| {count.label} | {ours} | {count.peer or ''} | {theirs} |")
    return "\n".join(lines)


def summary(table: str) -> str:
    by_label: dict[str, list[str]] = {line[0]: line for line in cells(table)}
    ours: dict[Count, str] = {count: by_label[count.label][1] for count in COUNTS}
    theirs: dict[Count, str] = {count: by_label[count.label][3] for count in COUNTS}
    return wrapped(
        f"`map_unordered` takes **{ours[unordered(16)]}** instructions for a ready job at limit 16 and "
        f"**{ours[unordered(256)]}** at 256, where futures-buffered takes {theirs[unordered(16)]} and "
        f"{theirs[unordered(256)]}. A pipeline's map takes {ours[MAP]}, or {ours[RUN_AHEAD]} with `run_ahead`, "
        f"{ours[WATCH]} with `watch` and {ours[PER_KEY]} with `per_key`. An item that waits for its key takes "
        f"{ours[one_key(10)]} among 10 and {ours[one_key(100_000)]} among 100,000. `buffer` takes {ours[BUFFER]} "
        f"and `batches` {ours[BATCHES]}. A merge of two channels takes {ours[merge(2)]} with its senders, "
        f"against tokio-stream's {theirs[merge(2)]}."
    )
