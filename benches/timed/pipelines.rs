//! Pipelines of several stages with plain steps between them, and what `through` costs.

use std::future::ready;
use std::process::ExitCode;

use conjoin::pipeline::Pipeline;
use futures::stream::iter;
use futures::{Stream, StreamExt};
use futures_buffered::BufferedStreamExt;
use harness::inputs::{countdown, waking, yields};
use harness::{OURS, Workload, contenders, drained, grouped};

const BATCH: usize = 8;

fn is_kept(value: &u64) -> bool {
    value % 4 != 0
}

/// The peers get futures-lite's `filter`, which unlike that of futures has no future to poll.
fn kept(values: impl Stream<Item = u64>) -> impl Stream<Item = u64> {
    futures_lite::StreamExt::filter(values, is_kept)
}

/// The last stage gives the length of each batch, so every contender must have seen every kept item.
fn three_stages(len: u64, limit: usize, times: u32) -> Workload {
    let name = format!(
        "3 stages with filter and chunks, {} items, limit {limit}, {}",
        grouped(len as usize),
        waking(times)
    );
    let job = move |value| yields(times, value);
    let store = move |batch: Vec<u64>| yields(times, batch.len() as u64);
    let add = |total, count: u64| ready(total + count as usize);
    contenders! { Workload::new(name, (0..len).filter(is_kept).count()),
        |executor, total| executor.run(total),
        OURS => Pipeline::iter(0..len)
            .map_ordered(limit, job).filter(is_kept)
            .map_ordered(limit, job).chunks(BATCH)
            .map_ordered(limit, store).fold(0, add),
        "futures" => kept(iter(0..len).map(job).buffered(limit))
            .map(job).buffered(limit).chunks(BATCH)
            .map(store).buffered(limit).fold(0, add),
        "futures-buffered" => kept(iter(0..len).map(job).buffered_ordered(limit))
            .map(job).buffered_ordered(limit).chunks(BATCH)
            .map(store).buffered_ordered(limit).fold(0, add),
    }
}

/// The peer is the same pipeline without `through`, so the difference is its cost for each item.
fn through_alone(len: usize, is_hesitant: bool) -> Workload {
    let name = format!("through, {} items, {}", grouped(len), waking(is_hesitant.into()));
    let source = move || Pipeline::new(countdown(len as u64, is_hesitant));
    drained! { Workload::new(name, len),
        OURS => source().through(|items| items).into_stream(),
        "ours without through" => source().into_stream(),
    }
}

fn through_between_stages(len: usize, limit: usize, times: u32) -> Workload {
    let name = format!(
        "through between 2 stages, {} items, limit {limit}, {}",
        grouped(len),
        waking(times)
    );
    let job = move |value| yields(times, value);
    let first = move || Pipeline::iter(0..len as u64).map_ordered(limit, job);
    drained! { Workload::new(name, len),
        OURS => first().through(|items| items).map_ordered(limit, job).into_stream(),
        "ours without through" => first().map_ordered(limit, job).into_stream(),
        "futures" => iter(0..len as u64).map(job).buffered(limit).map(job).buffered(limit),
    }
}

fn main() -> ExitCode {
    harness::run(vec![
        three_stages(10_000, 64, 0),
        three_stages(10_000, 8, 2),
        three_stages(10_000, 256, 2),
        through_alone(10_000, false),
        through_alone(10_000, true),
        through_between_stages(10_000, 64, 0),
        through_between_stages(10_000, 8, 2),
    ])
}
