//! Sets of streams.
//!
//! A channel is an mpsc channel of 16 that a task of its own keeps filling. Times are for each item.

use std::process::ExitCode;

use conjoin::stream::{StreamMap, StreamSet};
use futures::stream::{SelectAll, pending};
use futures::{Stream, StreamExt};
use futures_buffered::MergeUnbounded;
use futures_concurrency::stream::StreamGroup;
use harness::inputs::countdown;
use harness::services::{MESSAGES, Threads, fed_channel};
use harness::{Executor, OURS, Workload, drain, futures_of, grouped};

const STREAMS: usize = 1_000;
const ITEMS: usize = 200;

/// A peer without keys of the user's choice has to put them on the items.
fn labelled<S: Stream<Item = u64> + Unpin>(
    streams: impl Iterator<Item = S>,
) -> impl Iterator<Item = impl Stream<Item = (usize, u64)> + Unpin> {
    streams.enumerate().map(|(key, stream)| stream.map(move |item| (key, item)))
}

fn map_of_channels(len: usize) -> Workload {
    let all = move || (0..len).map(move |_| fed_channel(len));
    let workload = Workload::new(format!("StreamMap of {len} channels"), MESSAGES);
    futures_of! { workload.on(Threads::One.runtime()), with_task,
        OURS => drain(StreamMap::from_iter(all().enumerate())),
        "futures" => drain(SelectAll::from_iter(labelled(all()))),
        "futures-buffered" => drain(MergeUnbounded::from_iter(labelled(all()))),
        "futures-concurrency" => drain(StreamGroup::from_iter(labelled(all()))),
        "tokio-stream" => drain(tokio_stream::StreamMap::from_iter(all().enumerate())),
    }
}

/// The active stream is in the middle, wakes itself before each item, and outlasts the bench.
fn streams() -> impl Iterator<Item = impl Stream<Item = u64> + Unpin> {
    (0..STREAMS).map(|index| {
        if index == STREAMS / 2 {
            countdown(u64::MAX, true).left_stream()
        } else {
            pending().right_stream()
        }
    })
}

/// Every run takes more items from the same set, so filling it is not timed.
fn taking_from(mut set: impl Stream + Unpin) -> impl FnMut(&Executor) -> usize {
    move |executor| executor.run(drain(set.by_ref().take(ITEMS)))
}

fn mostly_idle() -> Workload {
    Workload::new(format!("StreamSet, 1 self-waking stream among {} idle", grouped(STREAMS)), ITEMS)
        .with(OURS, taking_from(StreamSet::from_iter(streams())))
        .with("futures", taking_from(SelectAll::from_iter(streams())))
        .with("futures-buffered", taking_from(MergeUnbounded::from_iter(streams())))
        .with("futures-concurrency", taking_from(StreamGroup::from_iter(streams())))
        .with(
            "tokio-stream",
            taking_from(tokio_stream::StreamMap::from_iter(streams().enumerate())),
        )
}

fn main() -> ExitCode {
    harness::run([2, 8, 16, 100].map(map_of_channels).into_iter().chain([mostly_idle()]).collect())
}
