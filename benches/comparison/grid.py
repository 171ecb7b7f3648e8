"""The grid of sizes and ways of arrival: read from its table, summed up, and drawn."""

import math
import re
from dataclasses import dataclass
from statistics import geometric_mean

ARRIVALS: list[str] = [
    "ready",
    "waking 1 to 6 times",
    "woken one by one",
    "woken in batches",
    "tokio oneshots under time-outs",
]

Colour = tuple[int, int, int]
# Orange and blue are told apart with any common colour blindness.
BEHIND: Colour = (230, 97, 1)
LEVEL: Colour = (247, 247, 247)
AHEAD: Colour = (67, 147, 195)
FULL_COLOUR_RATIO: float = 3.0

LEFT: int = 250
TOP: int = 64
CELL_WIDTH: int = 50
CELL_HEIGHT: int = 36
MARGIN: int = 14


@dataclass(frozen=True)
class Cell:
    size: int
    arrival: str
    peer: str
    ratio: float


def cells(table: str) -> list[Cell]:
    rows = re.findall(r"^\| try_all_of ([\d,]+), (.+?) \| \S+ \| \S+ (.+?) \| \*\*(.+?)\*\*", table, re.MULTILINE)
    return [
        Cell(int(size.replace(",", "")), arrival, peer, float(ratio))
        for size, arrival, peer, ratio in rows
        if arrival in ARRIVALS
    ]


def summary(grid: list[Cell], picture: str) -> str:
    worst: Cell = min(grid, key=lambda cell: cell.ratio)
    mean: float = geometric_mean(cell.ratio for cell in grid)
    sizes: list[int] = [cell.size for cell in grid]
    return (
        f"The grid times `try_all_of` on {min(sizes):,} to {max(sizes):,} async fns, whose answers arrive in "
        f"{len(ARRIVALS)} ways.\nThe geometric mean of its {len(grid)} ratios is **{mean:.2f}**. The worst is "
        f"**{worst.ratio:.2f}**\n({worst.size:,} inputs, {worst.arrival}, against {worst.peer}).\n\n"
        f"![A heat map of the fastest peer's time over ours, by size and by how answers arrive]({picture})"
    )


def colour(ratio: float) -> str:
    """Half as fast is as strong a colour as twice as fast."""
    strength: float = min(1.0, abs(math.log(ratio, FULL_COLOUR_RATIO)))
    full: Colour = AHEAD if ratio >= 1 else BEHIND
    return "#" + "".join(f"{round(pale + (deep - pale) * strength):02x}" for pale, deep in zip(LEVEL, full))


def text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}"{style}>{words}</text>'


def short(size: int) -> str:
    return f"{size // 1000}k" if size % 1000 == 0 else str(size)


def heat_map(grid: list[Cell]) -> str:
    sizes: list[int] = sorted({cell.size for cell in grid})
    right, bottom = LEFT + CELL_WIDTH * len(sizes), TOP + CELL_HEIGHT * len(ARRIVALS)
    width, height = right + MARGIN, bottom + 36
    bold: str = ' font-weight="bold"'
    parts: list[str] = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="14" fill="#111">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
        text(MARGIN, 26, "try_all_of: the fastest peer’s time divided by ours", "start", f' font-size="17"{bold}'),
        text(LEFT - 8, TOP - 9, "inputs", "end", bold),
        text(LEFT, bottom + 24, "Blue is above 1, where conjoin is faster. Orange is below 1, where it is slower.", "start"),
    ]
    for column, size in enumerate(sizes):
        parts.append(text(LEFT + CELL_WIDTH * (column + 0.5), TOP - 9, short(size), style=bold))
    baseline: float = CELL_HEIGHT / 2 + 5
    for row, arrival in enumerate(ARRIVALS):
        parts.append(text(LEFT - 8, TOP + CELL_HEIGHT * row + baseline, arrival, "end"))
    for cell in grid:
        x, y = LEFT + CELL_WIDTH * sizes.index(cell.size), TOP + CELL_HEIGHT * ARRIVALS.index(cell.arrival)
        box: str = f'x="{x}" y="{y}" width="{CELL_WIDTH}" height="{CELL_HEIGHT}"'
        parts.append(f'<rect {box} fill="{colour(cell.ratio)}" stroke="white" stroke-width="2"/>')
        parts.append(text(x + CELL_WIDTH / 2, y + baseline, f"{cell.ratio:.2f}"))
    return "\n".join([*parts, "</svg>\n"])
