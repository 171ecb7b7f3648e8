//! Pipelines of several stages with plain steps between them, and what single stages and modifiers cost.

use std::cell::Cell;
use std::future::ready;
use std::process::ExitCode;

use conjoin::pipeline::{Monitor, Pipeline};
use futures::stream::iter;
use futures::{Stream, StreamExt};
use futures_buffered::BufferedStreamExt;
use harness::inputs::{countdown, waking, yields};
use harness::{OURS, Workload, contenders, drain, drained, grouped};

const BATCH: usize = 8;
/// The items and the limit of the rows that have one stage.
const ITEMS: usize = 10_000;
const LIMIT: usize = 16;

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

fn alone(stage: &str) -> Workload {
    Workload::new(format!("{stage}, {} items, ready", grouped(ITEMS)), ITEMS)
}

fn one_map() -> Workload {
    let (items, job) = (|| 0..ITEMS as u64, |value| yields(0, value));
    drained! { alone("1 map"),
        OURS => Pipeline::iter(items()).map_unordered(LIMIT, job).into_stream(),
        "futures" => iter(items()).map(job).buffer_unordered(LIMIT),
        "futures-buffered" => iter(items()).map(job).buffered_unordered(LIMIT),
    }
}

fn modified_maps() -> [Workload; 3] {
    let map = || Pipeline::iter(0..ITEMS as u64).map_unordered(LIMIT, |value| yields(0, value));
    let monitor = Monitor::new();
    [
        drained! { alone("1 map with run_ahead"),
            OURS => map().run_ahead(256).into_stream(),
            "ours without run_ahead" => map().into_stream(),
        },
        drained! { alone("1 map with per_key, all keys different"),
            OURS => map().per_key(1, |value| *value).into_stream(),
            "ours without per_key" => map().into_stream(),
        },
        drained! { alone("1 map with watch"),
            OURS => map().watch(&monitor, "map").into_stream(),
            "ours without watch" => map().into_stream(),
        },
    ]
}

/// The jobs wake once, so that the items pile up behind them. It checks that they did.
fn one_key(waiting: usize) -> Workload {
    const LEN: usize = 200_000;
    let name =
        format!("1 map with per_key, {} of one key waiting, {}", grouped(waiting), waking(1));
    let job = |value| yields(1, value);
    Workload::new(name, LEN)
        .with_future(OURS, move || async move {
            let (newest, most_behind) = (Cell::new(0), Cell::new(0));
            let outputs = Pipeline::iter((0..LEN as u64).inspect(|value| newest.set(*value)))
                .map_unordered(2, job)
                .per_key(1, |_| 0_u64)
                .run_ahead(waiting - 1)
                .map(|value| most_behind.set(most_behind.get().max(newest.get() - value)));
            let count = drain(outputs.into_stream()).await;
            assert!(most_behind.get() >= waiting as u64, "only {most_behind:?} waited");
            count
        })
        .with_future("ours with a limit of 1", move || {
            drain(Pipeline::iter(0..LEN as u64).map_unordered(1, job).into_stream())
        })
}

fn buffer_alone() -> Workload {
    let source = || Pipeline::new(countdown(ITEMS as u64, false));
    drained! { alone("buffer"),
        OURS => source().buffer(LIMIT).into_stream(),
        "ours without buffer" => source().into_stream(),
    }
}

fn batches_alone() -> Workload {
    let source = || countdown(ITEMS as u64, false);
    let add = |total, batch: Vec<u64>| ready(total + batch.len());
    contenders! { alone("batches of 100"), |executor, total| executor.run(total),
        OURS => Pipeline::new(source()).batches(100).fold(0, add),
        "futures" => source().chunks(100).fold(0, add),
    }
}

fn main() -> ExitCode {
    let mut rows = vec![
        three_stages(10_000, 64, 0),
        three_stages(10_000, 8, 2),
        three_stages(10_000, 256, 2),
        through_alone(10_000, false),
        through_alone(10_000, true),
        through_between_stages(10_000, 64, 0),
        through_between_stages(10_000, 8, 2),
        one_map(),
    ];
    rows.extend(modified_maps());
    rows.extend([10, 1_000, 100_000].map(one_key));
    rows.extend([buffer_alone(), batches_alone()]);
    harness::run(rows)
}
