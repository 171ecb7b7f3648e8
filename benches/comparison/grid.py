"""The grid of sizes and kinds of call, and its picture."""

import math
import re
from dataclasses import dataclass

from comparison.rows import Row
from comparison.svg import BOLD, MARGIN, document, text

REAL: list[str] = ["questions to an actor", "calls that share 3 permits", "oneshots under time-outs", "TCP echoes"]
BARE: list[str] = ["ready", "self-waking"]
TWO_THREADS: str = ", two threads"
PANELS: dict[str, list[str]] = {
    "On tokio, one thread": REAL,
    "On tokio, two threads": [calls + TWO_THREADS for calls in REAL],
    "Futures that do no work": BARE,
}

Colour = tuple[int, int, int]
# Orange and blue are told apart with any common colour blindness.
BEHIND: Colour = (230, 97, 1)
LEVEL: Colour = (247, 247, 247)
AHEAD: Colour = (67, 147, 195)
FULL_COLOUR_RATIO: float = 3.0

TITLE: str = "The speed of try_all_of against the fastest other crate, by number of calls"
LEFT: int = 220
TOP: int = 62
CELL_WIDTH: int = 60
CELL_HEIGHT: int = 30


@dataclass(frozen=True)
class Cell:
    size: int
    calls: str
    row: Row

    @property
    def is_real(self) -> bool:
        return self.calls not in BARE


def cells(rows: list[Row]) -> list[Cell]:
    names = ((re.fullmatch(r"try_all_of ([\d,]+), (.+)", row.name), row) for row in rows)
    return [Cell(int(name[1].replace(",", "")), name[2], row) for name, row in names if name]


def colour(ratio: float) -> str:
    """Half as fast is as strong a colour as twice as fast."""
    strength: float = min(1.0, abs(math.log(ratio, FULL_COLOUR_RATIO)))
    full: Colour = AHEAD if ratio >= 1 else BEHIND
    return "#" + "".join(f"{round(pale + (deep - pale) * strength):02x}" for pale, deep in zip(LEVEL, full))


def panel(top: int, title: str, grid: list[Cell], sizes: list[int]) -> list[str]:
    """A line of headings, and under it a line for each kind of call."""
    baseline: float = CELL_HEIGHT / 2 + 5
    ratios: dict[tuple[str, int], float] = {(cell.calls, cell.size): cell.row.ratio for cell in grid}
    lefts: dict[int, int] = {size: LEFT + CELL_WIDTH * column for column, size in enumerate(sizes)}
    parts: list[str] = [text(MARGIN, top + baseline, title, "start", BOLD)]
    parts += (text(x + CELL_WIDTH / 2, top + baseline, f"{size:,}", style=BOLD) for size, x in lefts.items())
    for line, calls in enumerate(PANELS[title], start=1):
        y: int = top + CELL_HEIGHT * line
        parts.append(text(MARGIN, y + baseline, calls.removesuffix(TWO_THREADS), "start"))
        for size, x in lefts.items():
            box: str = f'x="{x}" y="{y}" width="{CELL_WIDTH}" height="{CELL_HEIGHT}"'
            parts.append(f'<rect {box} fill="{colour(ratios[calls, size])}" stroke="white" stroke-width="2"/>')
            parts.append(text(x + CELL_WIDTH / 2, y + baseline, f"{ratios[calls, size]:.2f}"))
    return parts


def heat_map(grid: list[Cell]) -> str:
    sizes: list[int] = sorted({cell.size for cell in grid})
    parts: list[str] = [
        text(MARGIN, 26, TITLE, "start", f' font-size="17"{BOLD}'),
        text(MARGIN, 48, "Blue is above 1, where conjoin is faster. Orange is below 1, where it is slower.", "start"),
    ]
    height: int = TOP
    for title, kinds in PANELS.items():
        parts += panel(height, title, grid, sizes)
        height += CELL_HEIGHT * (len(kinds) + 1) + MARGIN
    width: int = LEFT + CELL_WIDTH * len(sizes) + MARGIN
    return document(width, height, parts)
