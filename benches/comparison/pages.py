"""Writes the figures into the docs."""

from comparison import grid, instructions, job_chart, jobs, rows, sections, summaries
from comparison.project import ROOT, machine

RESULTS_INTRODUCTION: str = """\
# Every result

`benches/compare.py` writes this page. The [performance page][performance] sums it up, and has the method.
Times are in nanoseconds, unless a table says otherwise. A ratio is the fastest peer's time divided by ours,
so above 1 conjoin is faster.

[performance]: performance.md"""
GRID_CAPTION: str = "A heat map of conjoin's speed against the fastest other crate, by the kind and number of calls"
JOBS_CAPTION: str = "Bars of the time that conjoin and other crates take over six whole jobs, against the ideal"


def filled(page: str, blocks: dict[str, str]) -> str:
    text: str = (ROOT / page).read_text(encoding="utf-8")
    for name, content in blocks.items():
        before, rest = text.split(f"<!-- {name} -->")
        after: str = rest.split(f"<!-- /{name} -->")[1]
        text = f"{before}<!-- {name} -->\n{content}\n<!-- /{name} -->{after}"
    return text


def results(tables: dict[str, str], measured_on: str) -> str:
    parts = (f"## `{name}`\n\n{sections.description(name)}\n\n{table}" for name, table in tables.items())
    return "\n\n".join([RESULTS_INTRODUCTION, measured_on, *parts]) + "\n"


def publish(tables: dict[str, str]) -> None:
    timed: dict[str, list[rows.Row]] = {name: rows.parse(tables[name]) for name in sections.TIMED}
    # It measures the use of two threads, so it does not belong among the costs of a call.
    [computing] = timed.pop("compute")
    whole: list[jobs.Job] = jobs.parse(tables["jobs"])
    [[_, atomic_ns]] = rows.cells(tables["atomic"])
    blocks: dict[str, str] = {
        "jobs": f"{jobs.summary(whole)}\n\n![{JOBS_CAPTION}](jobs.svg)\n\n{summaries.computing(computing)}",
        "headline": f"{summaries.headline(timed['grid'])}\n\n![{GRID_CAPTION}](grid.svg)",
        "instructions": instructions.summary(tables["instructions"]),
        "overview": summaries.overview(timed),
        "slowest": summaries.slowest(timed),
        "sizes": summaries.sizes(tables),
        "machine": machine(atomic_ns),
    }
    speed: list[str] = [jobs.summary(whole), f"![{JOBS_CAPTION}](docs/jobs.svg)", summaries.short_headline(timed["grid"])]
    # All are made before any is written, so that an error leaves the pages in step.
    pages: dict[str, str] = {
        "docs/grid.svg": grid.heat_map(grid.cells(timed["grid"])),
        "docs/jobs.svg": job_chart.bars(whole),
        "docs/results.md": results(tables, blocks["machine"]),
        "docs/performance.md": filled("docs/performance.md", blocks),
        "README.md": filled("README.md", {"headline": "\n\n".join(speed)}),
    }
    for page, text in pages.items():
        (ROOT / page).write_text(text, encoding="utf-8")
