//! Merges and zips of streams. A busy stream always has its next item ready.

use std::process::ExitCode;

use futures::StreamExt;
use futures::stream::{pending, select, select_all};
use futures_buffered::MergeBounded;
use futures_concurrency::stream::{Merge, Zip};
use harness::inputs::countdown;
use harness::{FLOOR, OURS, Workload, drained, grouped};
use tokio_stream::StreamMap;

fn streams(hesitant: bool) -> &'static str {
    if hesitant { "self-waking streams" } else { "busy streams" }
}

fn tuple_of_two(hesitant: bool) -> Workload {
    const ITEMS: usize = 1_000;
    let one = move || countdown(ITEMS as u64, hesitant);
    drained! { Workload::new(format!("merge of a tuple of 2 {}", streams(hesitant)), 2 * ITEMS),
        OURS => conjoin::stream::merge((one(), one())),
        "futures" => select(one(), one()),
        "futures-concurrency" => (one(), one()).merge(),
        "tokio-stream" => tokio_stream::StreamExt::merge(one(), one()),
    }
}

fn vec_of(len: usize, hesitant: bool) -> Workload {
    let items = (4_000 / len).max(10);
    let all = move || (0..len).map(move |_| countdown(items as u64, hesitant));
    let name = format!("merge of a Vec of {} {}", grouped(len), streams(hesitant));
    drained! { Workload::new(name, len * items),
        OURS => conjoin::stream::merge(Vec::from_iter(all())),
        "futures" => select_all(all()),
        "futures-buffered" => MergeBounded::from_iter(all()),
        "futures-concurrency" => Vec::from_iter(all()).merge(),
        "tokio-stream" => StreamMap::from_iter(all().enumerate()),
        "unicycle" => unicycle::StreamsUnordered::from_iter(all()),
    }
}

fn mostly_idle() -> Workload {
    const ITEMS: usize = 200_000;
    let active = || countdown(ITEMS as u64, true);
    let one = move |index| match index {
        5_000 => active().left_stream(),
        _ => pending().right_stream(),
    };
    let all = move || (0..10_001).map(one);
    let workload = drained! { Workload::new("merge of 1 active stream and 10,000 idle ones", ITEMS),
        OURS => conjoin::stream::merge(Vec::from_iter(all())).take(ITEMS),
        "futures" => select_all(all()).take(ITEMS),
        "futures-buffered" => MergeBounded::from_iter(all()).take(ITEMS),
        "unicycle" => unicycle::StreamsUnordered::from_iter(all()).take(ITEMS),
        FLOOR => active(),
    };
    workload.too_slow("futures-concurrency").too_slow("tokio-stream")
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
        tuple_of_two(false).target(0.8),
        tuple_of_two(true),
        vec_of(2, false),
        vec_of(4, false).target(0.7),
        vec_of(4, true),
        vec_of(16, false),
        vec_of(16, true),
        vec_of(70, false),
        vec_of(1_000, false).target(1.5),
        vec_of(1_000, true).target(1.5),
        mostly_idle(),
        zip_of_four(),
    ])
}
