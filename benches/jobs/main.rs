//! Whole jobs on tokio's paused clock, so the figures are the same on any machine.
//!
//! With **heavy-tailed** latencies, a call sleeps for a lognormal time with a median of 20 ms and a
//! sigma of 1, so one in a hundred takes 200 ms. With **even** ones, every call takes the mean of that,
//! 33 ms. Pages and messages vary in the same way about a mean of 100 ms, and a write always takes
//! 150 ms. Every contender gets the same draws, and is checked against the job's limits and orders.
//!
//! | Job | What it does | Ours | The ideal, which nothing can beat |
//! |---|---|---|---|
//! | Ordered calls | 5,000 calls, 16 at a time, with the outputs in order | `run_ahead(256)` | The sum of the calls over 16 |
//! | Batched writes | 5,000 calls, 16 at a time, and one writer of batches of 100 | `batches(100)` | The sum of the calls over 16, and one write |
//! | Pages | Ten pages, loaded one at a time and handled one at a time | `buffer(1)` | The most, over all pages, of the loads up to that page and the handling from it on |
//! | Calls to hosts | 250 calls to each of 20 hosts, sorted by host, 4 for a host and 64 in all | `per_key(4)`, `run_ahead(5_000)` | The greater of the sum of the calls over 64, and the busiest host's sum over 4 |
//! | A busy key | 20 messages of one key and then one of another, 8 at a time, each key in order. The time is when that last message is done | `per_key(1)` | The last message's own time |
//! | An import | 50 pages of 100 records, in runs of 25 for one of 20 hosts. A call for each, 4 for a host and 16 in all, and one writer of batches of 100 | All four, with `run_ahead(256)` | The first load, the sum of the calls over 16, and one write |
//!
//! **Held** is the most items that had been taken from the source and were not yet finished with. A
//! page's items count from the start of its load. **Lines** are those of the contender's function body.
//!
//! A peer with machinery of its own has a size to choose, such as a channel's. It gets the largest with
//! which it holds no more than conjoin did. It is listed again if it gains over 2% from holding as much
//! as conjoin was allowed to. The aim is that no peer that holds as few items is over 2% faster.

mod batched;
mod contender;
mod draws;
mod import;
mod keyed;
mod ordered;
mod paged;
mod plan;
mod report;
mod row;
mod world;

use std::process::ExitCode;

use draws::Latencies;
use row::{Job, Row};

const USAGE: &str = "\
Arguments: [--check]

  --check    runs every contender on a tenth of the items, and prints no figures";

/// The long jobs have `items` items.
fn rows(items: usize) -> Vec<Row> {
    let jobs: [fn(usize, Latencies) -> Job; 6] =
        [ordered::job, batched::job, paged::job, keyed::hosts, keyed::busy_key, import::job];
    let both = |job: fn(usize, Latencies) -> Job| {
        [Latencies::Even, Latencies::HeavyTailed]
            .map(|latencies| Row::measure(&job(items, latencies), latencies))
    };
    jobs.into_iter().flat_map(both).collect()
}

fn main() -> ExitCode {
    // Cargo adds `--bench`.
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|each| each != "--bench").collect();
    match &arguments[..] {
        [] => report::print(&rows(5_000)),
        [flag] if flag == "--check" => println!("{} jobs kept to their limits", rows(500).len()),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
