"""The whole jobs, read back from their tables, and what the pages say about them."""

from dataclasses import dataclass
from typing import Optional

from comparison.project import wrapped
from comparison.rows import cells, number

OURS: str = "conjoin"
PLAIN: str = "futures"


@dataclass(frozen=True)
class Entry:
    contender: str
    ms: float
    held: int


@dataclass(frozen=True)
class Job:
    name: str
    latencies: str
    ideal_ms: float
    meets_aim: bool
    entries: list[Entry]
    rival: Entry
    """The fastest peer that holds no more than conjoin."""

    def entry(self, contender: str) -> Entry:
        return next(entry for entry in self.entries if entry.contender == contender)

    def hoarder(self) -> Optional[Entry]:
        """The fastest peer of all, if holding more puts it over 2% ahead of both conjoin and the rival."""
        fastest: Entry = min(self.entries, key=lambda entry: (entry.ms, entry.held))
        return fastest if fastest.ms * 1.02 < min(self.entry(OURS).ms, self.rival.ms) else None


def parse(tables: str) -> list[Job]:
    verdicts, contenders = (cells(table) for table in tables.split("\n\n"))
    jobs: list[Job] = []
    for row, ideal, _, _, peer, peer_ms, aim in verdicts:
        entries = [Entry(who, number(ms), int(number(held))) for job, who, ms, _, held, _ in contenders if job == row]
        rival: Entry = next(entry for entry in entries if (entry.contender, entry.ms) == (peer, number(peer_ms)))
        name, latencies = row.split(", ")
        jobs.append(Job(name, latencies, number(ideal), aim == "met", entries, rival))
    return jobs


def summary(jobs: list[Job]) -> str:
    gains: list[float] = [job.entry(PLAIN).ms / job.entry(OURS).ms for job in jobs]
    met: int = sum(job.meets_aim for job in jobs)
    verdict: str = "No other code that holds as few items is over 2% faster in any."
    if met < len(jobs):
        worst: Job = max(jobs, key=lambda job: job.entry(OURS).ms / job.rival.ms)
        verdict = (
            f"In **{met}** of them it is within 2% of the best other code that holds as few items, and at "
            f"worst, on {worst.name.lower()}, it takes **{worst.entry(OURS).ms / worst.rival.ms:.2f}** times as long."
        )
    return wrapped(
        f"On {len(jobs)} whole jobs, timed on a paused clock, a pipeline is **{min(gains):.1f}** to "
        f"**{max(gains):.0f}** times as fast as the usual chain of futures' adapters. {verdict}"
    )
