//! Maps over a stream, with a limit on the jobs that run at once.

use std::io::ErrorKind;
use std::process::ExitCode;

use conjoin::stream::ConcurrentExt;
use futures::stream::iter;
use futures::{FutureExt, StreamExt};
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

/// The compiler cannot tell that this never fails.
fn fallible_job(times: u32, value: u64) -> impl Future<Output = Result<u64, ErrorKind>> {
    yields(times, value)
        .map(|value| if value == u64::MAX { Err(ErrorKind::Other) } else { Ok(value) })
}

/// The peer is our own plain map of the same jobs, so the ratio is the cost of watching for errors.
fn try_unordered(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| fallible_job(times, value);
    drained! { workload("try_map_unordered", len, limit, times),
        OURS => items().map(Ok).try_map_unordered(limit, job),
        "our map_unordered" => items().map_unordered(limit, job),
    }
}

fn try_ordered(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| fallible_job(times, value);
    drained! { workload("try_map_ordered", len, limit, times),
        OURS => items().map(Ok).try_map_ordered(limit, job),
        "our map_ordered" => items().map_ordered(limit, job),
    }
}

fn three_stages(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| yields(times, value);
    drained! { workload("3 stages of map_ordered", len, limit, times),
        OURS => items().map_ordered(limit, job).map_ordered(limit, job).map_ordered(limit, job),
        "futures" => items()
            .map(job).buffered(limit)
            .map(job).buffered(limit)
            .map(job).buffered(limit),
        "futures-buffered" => items()
            .map(job).buffered_ordered(limit)
            .map(job).buffered_ordered(limit)
            .map(job).buffered_ordered(limit),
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
        try_unordered(10_000, 64, 0).target(0.9),
        try_unordered(10_000, 8, 2).target(0.9),
        try_unordered(10_000, 256, 2).target(0.9),
        try_ordered(10_000, 64, 0).target(0.9),
        try_ordered(10_000, 8, 2).target(0.9),
        try_ordered(10_000, 256, 2).target(0.9),
        three_stages(10_000, 64, 0).target(1.0),
        three_stages(10_000, 8, 2).target(1.0),
        three_stages(10_000, 256, 2).target(1.0),
    ])
}
