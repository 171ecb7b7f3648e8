//! Maps over a stream, with a limit on the jobs that run at once.

use std::process::ExitCode;

use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::iter;
use futures_buffered::BufferedStreamExt;
use harness::inputs::{waking, yields};
use harness::{OURS, Workload, drained, grouped};

fn workload(map: &str, len: usize, limit: usize, times: u32) -> Workload {
    Workload::new(format!("{map}, {} items, limit {limit}, {}", grouped(len), waking(times)), len)
}

fn unordered(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| yields(times, value);
    drained! { workload("map_unordered", len, limit, times),
        OURS => items().map_unordered(limit, job),
        "futures" => items().map(job).buffer_unordered(limit),
        "futures-buffered" => items().map(job).buffered_unordered(limit),
    }
}

fn ordered(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| yields(times, value);
    drained! { workload("map_ordered", len, limit, times),
        OURS => items().map_ordered(limit, job),
        "futures" => items().map(job).buffered(limit),
        "futures-buffered" => items().map(job).buffered_ordered(limit),
    }
}

fn main() -> ExitCode {
    harness::run(vec![
        unordered(3, 2, 2),
        unordered(10, 4, 0).target(1.0),
        unordered(10, 4, 2).target(1.0),
        unordered(50, 16, 2),
        unordered(10_000, 64, 0).target(1.0),
        unordered(10_000, 8, 0).target(1.0),
        unordered(10_000, 8, 2).target(1.0),
        unordered(10_000, 256, 2).target(1.3),
        ordered(10, 4, 2),
        ordered(50, 16, 2),
        ordered(10_000, 64, 0),
        ordered(10_000, 8, 2),
        ordered(10_000, 256, 2).target(1.3),
    ])
}
