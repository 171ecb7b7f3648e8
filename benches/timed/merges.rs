//! Merges and zips of streams.
//!
//! A channel is an mpsc channel of 16 that a task of its own keeps filling. A busy stream always has
//! its next item ready, and a self-waking one wakes itself before each. Times are for each item.

use std::process::ExitCode;

use futures::StreamExt;
use futures::stream::{select, select_all};
use futures_buffered::MergeBounded;
use futures_concurrency::stream::{Merge, Zip};
use harness::inputs::countdown;
use harness::services::{MESSAGES, Threads, fed_channel};
use harness::{OURS, Workload, drain, drained, futures_of, grouped};
use tokio_stream::StreamMap;

macro_rules! pair_merges {
    ($workload:expr, $with:ident, $one:expr) => {
        futures_of! { $workload, $with,
            OURS => drain(conjoin::stream::merge(($one, $one))),
            "futures" => drain(select($one, $one)),
            "futures-concurrency" => drain(($one, $one).merge()),
            "tokio-stream" => drain(tokio_stream::StreamExt::merge($one, $one)),
        }
    };
}

macro_rules! vec_merges {
    ($workload:expr, $with:ident, $all:expr) => {
        futures_of! { $workload, $with,
            OURS => drain(conjoin::stream::merge(Vec::from_iter($all))),
            "futures" => drain(select_all($all)),
            "futures-buffered" => drain(MergeBounded::from_iter($all)),
            "futures-concurrency" => drain(Vec::from_iter($all).merge()),
            "tokio-stream" => drain(StreamMap::from_iter($all.enumerate())),
            "unicycle" => drain(unicycle::StreamsUnordered::from_iter($all)),
        }
    };
}

fn workload(group: &str, len: usize, streams: &str) -> Workload {
    Workload::new(format!("merge of a {group} of {} {streams}", grouped(len)), MESSAGES)
}

fn of_channels(group: &str, len: usize) -> Workload {
    workload(group, len, "channels").on(Threads::One.runtime())
}

fn pair_of_channels() -> Workload {
    pair_merges!(of_channels("tuple", 2), with_task, fed_channel(2))
}

fn four_channels() -> Workload {
    use tokio_stream::StreamExt as Tokio;
    let one = || fed_channel(4);
    futures_of! { of_channels("tuple", 4), with_task,
        OURS => drain(conjoin::stream::merge((one(), one(), one(), one()))),
        "futures" => drain(select(select(one(), one()), select(one(), one()))),
        "futures-concurrency" => drain((one(), one(), one(), one()).merge()),
        "tokio-stream" => drain(Tokio::merge(Tokio::merge(one(), one()), Tokio::merge(one(), one()))),
    }
}

fn vec_of_channels(len: usize) -> Workload {
    vec_merges!(of_channels("Vec", len), with_task, (0..len).map(|_| fed_channel(len)))
}

fn streams(hesitant: bool) -> &'static str {
    if hesitant { "self-waking streams" } else { "busy streams" }
}

fn pair(hesitant: bool) -> Workload {
    let workload = workload("tuple", 2, streams(hesitant));
    pair_merges!(workload, with_future, countdown(MESSAGES as u64 / 2, hesitant))
}

fn vec_of(len: usize, hesitant: bool) -> Workload {
    let one = move |_| countdown((MESSAGES / len) as u64, hesitant);
    vec_merges!(workload("Vec", len, streams(hesitant)), with_future, (0..len).map(one))
}

fn zip_of_four() -> Workload {
    const ROWS: usize = 1_000;
    let one = || countdown(ROWS as u64, false);
    drained! { Workload::new("zip of 4 busy streams", ROWS),
        OURS => conjoin::stream::zip((one(), one(), one(), one())),
        "futures" => one().zip(one()).zip(one()).zip(one()),
        "futures-concurrency" => Zip::zip((one(), one(), one(), one())),
    }
}

fn main() -> ExitCode {
    harness::run(vec![
        pair_of_channels(),
        four_channels(),
        vec_of_channels(2),
        vec_of_channels(8),
        vec_of_channels(16),
        vec_of_channels(100),
        pair(false),
        pair(true),
        vec_of(4, false),
        vec_of(4, true),
        vec_of(100, false),
        vec_of(100, true),
        zip_of_four(),
    ])
}
