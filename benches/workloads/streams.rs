//! Zips, merges and bounded maps.

use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::{iter, pending, select_all};
use futures_buffered::{BufferedStreamExt, MergeBounded};
use futures_concurrency::stream::{Merge, Zip};
use tokio_stream::StreamMap;

use super::inputs::{Countdown, countdown, drain, yields};
use super::{FLOOR, OURS, Workload};

fn zip_of_four() -> Workload {
    const ROWS: usize = 1_000;
    let one = || countdown(ROWS as u64, false);
    let nested = move || StreamExt::zip(StreamExt::zip(StreamExt::zip(one(), one()), one()), one());
    Workload::new("zip of 4 ready streams", ROWS)
        .with(OURS, move |e| e.run(drain(conjoin::stream::zip((one(), one(), one(), one())))))
        .with("futures", move |e| e.run(drain(nested())))
        .with("futures-concurrency", move |e| e.run(drain(Zip::zip((one(), one(), one(), one())))))
}

fn merge_of_many() -> Workload {
    const STREAMS: usize = 1_000;
    const ITEMS: usize = 10;
    let all =
        || -> Vec<Countdown> { (0..STREAMS).map(|_| countdown(ITEMS as u64, true)).collect() };
    Workload::new("merge of 1,000 streams that wake themselves", STREAMS * ITEMS)
        .with(OURS, move |e| e.run(drain(conjoin::stream::merge(all()))))
        .with("futures", move |e| e.run(drain(select_all(all()))))
        .with("futures-buffered", move |e| e.run(drain(MergeBounded::from_iter(all()))))
        .with("futures-concurrency", move |e| e.run(drain(all().merge())))
        .with("tokio-stream", move |e| {
            e.run(drain(StreamMap::from_iter(all().into_iter().enumerate())))
        })
}

fn merge_of_mostly_idle() -> Workload {
    const ITEMS: usize = 200_000;
    let active = || countdown(ITEMS as u64, true);
    let all = move || -> Vec<_> {
        (0..10_001)
            .map(
                |index| {
                    if index == 5_000 { active().left_stream() } else { pending().right_stream() }
                },
            )
            .collect()
    };
    Workload::new("merge of 1 active stream and 10,000 idle ones", ITEMS)
        .with(OURS, move |e| e.run(drain(conjoin::stream::merge(all()).take(ITEMS))))
        .with("futures", move |e| e.run(drain(select_all(all()).take(ITEMS))))
        .with("futures-buffered", move |e| e.run(drain(MergeBounded::from_iter(all()).take(ITEMS))))
        .with(FLOOR, move |e| e.run(drain(active())))
}

const JOBS: usize = 10_000;
const WINDOW: usize = 256;

fn maps() -> [Workload; 2] {
    let items = || iter(0..JOBS as u64);
    let job = |value: u64| yields(2, value);
    [
        Workload::new("map_ordered, 256 jobs that wake themselves twice", JOBS)
            .with(OURS, move |e| e.run(drain(items().map_ordered(WINDOW, job))))
            .with("futures", move |e| e.run(drain(items().map(job).buffered(WINDOW))))
            .with("futures-buffered", move |e| {
                e.run(drain(items().map(job).buffered_ordered(WINDOW)))
            }),
        Workload::new("map_unordered, 256 jobs that wake themselves twice", JOBS)
            .with(OURS, move |e| e.run(drain(items().map_unordered(WINDOW, job))))
            .with("futures", move |e| e.run(drain(items().map(job).buffer_unordered(WINDOW))))
            .with("futures-buffered", move |e| {
                e.run(drain(items().map(job).buffered_unordered(WINDOW)))
            }),
    ]
}

pub fn workloads() -> Vec<Workload> {
    [zip_of_four(), merge_of_many(), merge_of_mostly_idle()].into_iter().chain(maps()).collect()
}
