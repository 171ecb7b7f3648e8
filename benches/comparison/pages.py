"""Writes the figures into the docs."""

from comparison import grid, rows, sections, summaries
from comparison.project import ROOT, machine

RESULTS_INTRODUCTION: str = """\
# Every result

`benches/compare.py` writes this page. The [performance page][performance] sums it up, and has the method.
Times are in nanoseconds. A ratio is the fastest peer's time divided by ours, so above 1 conjoin is faster.

[performance]: performance.md"""


def filled(page: str, blocks: dict[str, str]) -> str:
    text: str = (ROOT / page).read_text(encoding="utf-8")
    for name, content in blocks.items():
        before, rest = text.split(f"<!-- {name} -->")
        after: str = rest.split(f"<!-- /{name} -->")[1]
        text = f"{before}<!-- {name} -->\n{content}\n<!-- /{name} -->{after}"
    return text


def results(tables: dict[str, str]) -> str:
    parts = (f"## `{name}`\n\n{sections.description(name)}\n\n{table}" for name, table in tables.items())
    return "\n\n".join([RESULTS_INTRODUCTION, machine(), *parts]) + "\n"


def publish(tables: dict[str, str]) -> None:
    timed: dict[str, list[rows.Row]] = {name: rows.parse(tables[name]) for name in sections.TIMED}
    blocks: dict[str, str] = {
        "headline": summaries.headline(timed["grid"], "grid.svg"),
        "overview": summaries.overview(timed),
        "slowest": summaries.slowest(timed),
        "sizes": summaries.sizes(tables),
        "machine": machine(),
    }
    # All are made before any is written, so that an error leaves the pages in step.
    pages: dict[str, str] = {
        "docs/grid.svg": grid.heat_map(grid.cells(timed["grid"])),
        "docs/results.md": results(tables),
        "docs/performance.md": filled("docs/performance.md", blocks),
        "README.md": filled("README.md", {"headline": summaries.headline(timed["grid"], "docs/grid.svg")}),
    }
    for page, text in pages.items():
        (ROOT / page).write_text(text, encoding="utf-8")
