"""The picture of the whole jobs: a bar for each contender's time, as a multiple of the ideal."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Optional

from comparison.jobs import OURS, PLAIN, Entry, Job
from comparison.svg import BOLD, MARGIN, document, text


@dataclass(frozen=True)
class Role:
    legend: str
    paint: str
    entry_in: Callable[[Job], Optional[Entry]]


# Blue, orange and grey are told apart with any common colour blindness.
ROLES: list[Role] = [
    Role("conjoin", 'fill="#0072b2"', lambda job: job.entry(OURS)),
    Role("The usual futures chain", 'fill="#b4b4b4"', lambda job: job.entry(PLAIN)),
    Role("Fastest other that holds no more", 'fill="#e69f00"', lambda job: job.rival),
    Role("Faster only by holding more", 'fill="#fdf1d8" stroke="#e69f00"', Job.hoarder),
]
LEGEND_LEFTS: list[int] = [MARGIN, 120, 320, 572]

TITLE: str = "The time of a whole job against the ideal, and the most items held"
SUBTITLE: str = "Shorter is faster. The dashed line is the ideal, which nothing can beat. A broken bar runs off the scale."
LEFT: int = 126
TOP: int = 114
PANEL_WIDTH: int = 372
IDEAL_WIDTH: int = 84
LONGEST: float = 2.2
BAR_HEIGHT: int = 14
BAR_STEP: int = 17
GAP: int = 16
SMALL: str = ' font-size="13"'


def duration(ms: float) -> str:
    return f"{ms:.0f} ms" if ms < 1000 else f"{ms / 1000:.{1 if ms >= 10_000 else 2}f} s"


def bar(left: int, top: int, role: Role, entry: Entry, ideal_ms: float) -> list[str]:
    multiple: float = entry.ms / ideal_ms
    right: float = left + round(IDEAL_WIDTH * min(multiple, LONGEST), 1)
    label: str = f"{duration(entry.ms)}, holds {entry.held:,}"
    parts: list[str] = [
        f'<rect x="{left}" y="{top}" width="{right - left:g}" height="{BAR_HEIGHT}" {role.paint}/>',
        text(right + 6, top + BAR_HEIGHT - 2, label, "start", SMALL + (BOLD if entry.contender == OURS else "")),
    ]
    if multiple > LONGEST:
        parts.append(f'<path d="M{right - 12:g} {top - 1}l-7 {BAR_HEIGHT + 2}" stroke="white" stroke-width="4"/>')
    return parts


def shown(job: Job) -> list[tuple[Role, Entry]]:
    return [(role, entry) for role in ROLES if (entry := role.entry_in(job))]


def group(left: int, top: int, job: Job) -> list[str]:
    parts: list[str] = []
    for line, (role, entry) in enumerate(shown(job)):
        parts += bar(left, top + BAR_STEP * line, role, entry, job.ideal_ms)
    ideal: str = f"M{left + IDEAL_WIDTH} {top - 3}v{BAR_STEP * len(shown(job)) + 3}"
    return [*parts, f'<path d="{ideal}" stroke="#111" stroke-dasharray="3 2"/>']


def bars(jobs: list[Job]) -> str:
    columns: list[str] = list(dict.fromkeys(job.latencies for job in jobs))
    lefts: dict[str, int] = {latencies: LEFT + PANEL_WIDTH * column for column, latencies in enumerate(columns)}
    width: int = LEFT + PANEL_WIDTH * len(columns) - 3 * MARGIN
    parts: list[str] = [text(MARGIN, 26, TITLE, "start", f' font-size="17"{BOLD}'), text(MARGIN, 48, SUBTITLE, "start")]
    for left, role in zip(LEGEND_LEFTS, ROLES):
        parts.append(f'<rect x="{left}" y="62" width="{BAR_HEIGHT}" height="{BAR_HEIGHT}" {role.paint}/>')
        parts.append(text(left + BAR_HEIGHT + 6, 74, role.legend, "start"))
    parts += (text(x, TOP - 8, f"{latencies.capitalize()} latencies", "start", BOLD) for latencies, x in lefts.items())

    height: int = TOP
    for name in dict.fromkeys(job.name for job in jobs):
        runs: list[Job] = [job for job in jobs if job.name == name]
        top: int = height + GAP // 2
        parts.append(f'<path d="M{MARGIN} {height - 1}H{width - MARGIN}" stroke="#ddd"/>')
        parts.append(text(MARGIN, top + BAR_HEIGHT - 2, name, "start"))
        for job in runs:
            parts += group(lefts[job.latencies], top, job)
        height += BAR_STEP * max(len(shown(job)) for job in runs) + GAP
    return document(width, height + MARGIN // 2, parts)
