"""The rows of a timed bench, read back from its table."""

import re
from dataclasses import dataclass
from statistics import geometric_mean


@dataclass(frozen=True)
class Row:
    name: str
    our_time: str
    peer_time: str
    peer: str
    ratio: float


def parse(table: str) -> list[Row]:
    found = re.findall(r"^\| (.+?) \| (\S+) \| (\S+) (.+?) \| \*\*(.+?)\*\*", table, re.MULTILINE)
    return [Row(name, ours, theirs, peer, float(ratio)) for name, ours, theirs, peer, ratio in found]


def matching(rows: list[Row], pattern: str) -> list[Row]:
    if chosen := [row for row in rows if re.search(pattern, row.name)]:
        return chosen
    raise ValueError(f"no row matches {pattern!r}; was one renamed?")


def mean(rows: list[Row]) -> float:
    return geometric_mean(row.ratio for row in rows)


def worst(rows: list[Row]) -> Row:
    return min(rows, key=lambda row: row.ratio)
