"""What the README and the performance page say about the timed rows and the sizes."""

import re

from comparison import grid, sections
from comparison.project import wrapped
from comparison.rows import Row, matching, mean, worst

ANY_SIZE: str = r"^try_all_of [\d,]+, "
SHORT: str = r"^try_all_of [2-8], "
MIDDLING: str = r"^try_all_of (9|[12]\d|30), "
LONG: str = r"^try_all_of (3[1-9]|[4-9]\d|[\d,]{3,}), "
ONE_THREAD: str = f"({'|'.join(grid.REAL)})$"
TWO_THREADS: str = f"({'|'.join(grid.REAL)}){grid.TWO_THREADS}$"
BARE: str = f"({'|'.join(grid.BARE)})$"

# A line of the overview: its label, its bench, and the pattern of its rows.
GROUPS: list[tuple[str, str, str]] = [
    ("`try_all_of`, 2 to 8 real calls", "grid", SHORT + ONE_THREAD),
    ("`try_all_of`, 9 to 30 real calls", "grid", MIDDLING + ONE_THREAD),
    ("`try_all_of`, 40 to 1,000 real calls", "grid", LONG + ONE_THREAD),
    ("`try_all_of`, real calls with a limit of 16", "grid", "with limit 16, " + ONE_THREAD),
    ("`try_all_of`, real calls on two threads", "grid", ANY_SIZE + TWO_THREADS),
    ("`combine!` and `try_combine!`, 2 to 4 real calls", "tuples", "actor"),
    ("Maps of real calls, with limits of 4 to 64", "maps", "actor"),
    ("Merges of 2 to 100 channels", "merges", "channels"),
    ("`StreamMap` of 2 to 100 channels", "stream_sets", "channels"),
    ("Joins and races, 2 to 4 bare futures", "tuples", "ready|waking"),
    ("`try_all_of`, 2 to 30 bare futures", "grid", f"({SHORT}|{MIDDLING}){BARE}"),
    ("`all_of`, 1,000 or more bare futures", "collections", r"^all_of \d+,000, (ready|waking|signals)"),
    ("Maps of bare futures", "maps", "ready|waking"),
    ("Merges of bare streams", "merges", "^merge .* streams"),
    ("`FutureSet` of bare futures", "sets", ""),
    ("The sets of `compat`, real calls", "compat", "actor|channels"),
    ("The sets of `compat`, bare futures", "compat", "waking"),
    ("A `Pipeline` of three stages of bare futures", "pipelines", "^3 stages"),
    ("`try_async_let!` of bare futures, against `Shared`", "graphs", ""),
]
SLOWEST_SHOWN: int = 4


def average(grid_rows: list[Row], pattern: str) -> str:
    return f"**{mean(matching(grid_rows, pattern)):.2f}**"


def averages(grid_rows: list[Row]) -> str:
    return (
        "On calls that use tokio's channels, semaphores, time-outs and sockets, `try_all_of` averages "
        f"{average(grid_rows, f'({SHORT}|{MIDDLING}){ONE_THREAD}')} times the speed of the fastest other crate "
        f"for 2 to 30 calls, and {average(grid_rows, LONG + ONE_THREAD)} times for 40 to 1,000."
    )


def worst_real(grid_rows: list[Row]) -> Row:
    return worst(matching(grid_rows, f"{ONE_THREAD}|{TWO_THREADS}"))


def worst_bare(grid_rows: list[Row]) -> Row:
    return worst(matching(grid_rows, BARE))


def headline(grid_rows: list[Row]) -> str:
    real: Row = worst_real(grid_rows)
    calls: str = real.name.removeprefix("try_all_of ").replace(grid.TWO_THREADS, " on two threads")
    calls = re.sub(r"^([\d,]+)( with limit \d+)?, (.*)", r"\1 \3\2", calls)
    return wrapped(
        f"{averages(grid_rows)} On a runtime with two threads, where `JoinSet` can use both, it averages "
        f"{average(grid_rows, ANY_SIZE + TWO_THREADS)}. Its worst case on such calls is **{real.ratio:.2f}**, "
        f"for {calls} against {real.peer}, and its worst on futures that do no work is "
        f"**{worst_bare(grid_rows).ratio:.2f}**."
    )


def short_headline(grid_rows: list[Row]) -> str:
    return wrapped(
        f"{averages(grid_rows)} Its worst case is **{worst_real(grid_rows).ratio:.2f}** on such calls and "
        f"**{worst_bare(grid_rows).ratio:.2f}** on futures that do no work, and the cost of a call moves by up to "
        "a factor of two between processors."
    )


def computing(row: Row) -> str:
    return wrapped(
        "On the real clock and two threads, a stage that computes for 20 µs an item runs at "
        f"**{row.speed_against('one thread'):.2f}** times the speed of one thread with `batches` and "
        "`task::spawn_blocking`."
    )


def overview(timed: dict[str, list[Row]]) -> str:
    """A bench that no group speaks for gets a line of its own."""
    grouped: set[str] = {bench for _, bench, _ in GROUPS}
    subjects: dict[str, str] = {bench: sections.description(bench).partition("\n")[0].rstrip(".") for bench in timed}
    others = [(subjects[bench], bench, "") for bench in timed if bench not in grouped]
    lines: list[str] = ["| Work | Average | Worst | Best |", "|---|--:|--:|--:|"]
    for label, bench, pattern in GROUPS + others:
        rows: list[Row] = matching(timed[bench], pattern)
        best: float = max(row.ratio for row in rows)
        lines.append(f"| {label} | **{mean(rows):.2f}** | {worst(rows).ratio:.2f} | {best:.2f} |")
    return "\n".join(lines)


def slowest(timed: dict[str, list[Row]]) -> str:
    # Some rows show what one of our own calls costs, and have no other crate in them.
    compared = (row for bench in timed.values() for row in bench if not row.peer.startswith("ours"))
    rows: list[Row] = sorted(compared, key=lambda row: row.ratio)
    ahead, behind = sum(row.ratio > 1.1 for row in rows), sum(row.ratio < 0.9 for row in rows)
    return "\n".join(
        [
            f"Of the {len(rows)} rows against other crates, {ahead} are above 1.1, and {behind} are below 0.9. These are the lowest.\n",
            "| Row | Ratio | conjoin | Fastest other crate |",
            "|---|--:|--:|---|",
            *(
                f"| {row.name} | **{row.ratio:.2f}** | {row.our_time} ns | {row.peer_time} ns, {row.peer} |"
                for row in rows[:SLOWEST_SHOWN]
            ),
        ]
    )


def ours_and_next(table: str, row: str) -> tuple[str, str]:
    """The first two figures of a row of sizes, which are conjoin's and futures'."""
    if found := re.search(rf"^\| {re.escape(row)}[^|]* \| (\S+) \| (\S+) \|", table, re.MULTILINE):
        return found[1], found[2]
    raise ValueError(f"no row starts with {row!r}; was it renamed?")


def sizes(tables: dict[str, str]) -> str:
    chosen: list[tuple[str, str, str]] = [
        ("A set of one waiting future, with its struct", "heap", "FutureSet of 1 waiting"),
        ("A set of 16", "heap", "FutureSet of 16 waiting"),
        ("A set, long after a burst of 100,000", "heap", "FutureSet after a burst"),
        ("Each input of a join of 100,000", "heap", "all_of 100,000"),
        ("The machine code of a call of `try_all_of`", "code", "A call site of `try_all_of`"),
    ]
    lines = (f"| {label} | {' | '.join(ours_and_next(tables[section], row))} |" for label, section, row in chosen)
    return "\n".join(["| Bytes | conjoin | futures |", "|---|--:|--:|", *lines])
