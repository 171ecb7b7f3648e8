"""The rows of a bench, read back from its table."""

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
    other_peers: str

    def speed_against(self, peer: str) -> float:
        """The ratio against a peer that need not be the fastest."""
        others = (each.rpartition(" ") for each in self.other_peers.split(", "))
        times: dict[str, str] = {self.peer: self.peer_time} | {name: time for name, _, time in others}
        return number(times[peer]) / number(self.our_time)


def number(text: str) -> float:
    return float(text.replace(",", ""))


def cells(table: str) -> list[list[str]]:
    """Each line of a Markdown table, below its heading."""
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in table.splitlines()[2:]]


def parse(table: str) -> list[Row]:
    found = re.findall(r"^\| (.+?) \| (\S+) \| (\S+) (.+?) \| \*\*(.+?)\*\* \| (.*) \|$", table, re.MULTILINE)
    return [Row(name, ours, theirs, peer, float(ratio), others) for name, ours, theirs, peer, ratio, others in found]


def matching(rows: list[Row], pattern: str) -> list[Row]:
    if chosen := [row for row in rows if re.search(pattern, row.name)]:
        return chosen
    raise ValueError(f"no row matches {pattern!r}; was one renamed?")


def mean(rows: list[Row]) -> float:
    return geometric_mean(row.ratio for row in rows)


def worst(rows: list[Row]) -> Row:
    return min(rows, key=lambda row: row.ratio)
