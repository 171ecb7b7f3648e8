//! Long-lived sets of streams, of which one is active and the rest are idle.

use std::process::ExitCode;

use conjoin::stream::{StreamMap, StreamSet};
use futures::stream::{SelectAll, pending};
use futures::{Stream, StreamExt};
use futures_buffered::MergeUnbounded;
use futures_concurrency::stream::StreamGroup;
use harness::inputs::countdown;
use harness::{Executor, OURS, Workload, drain, grouped};

const STREAMS: usize = 10_000;
const ITEMS: usize = 200;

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

/// A peer without keys of the user's choice has to put them on the items.
fn labelled_streams() -> impl Iterator<Item = impl Stream<Item = (usize, u64)> + Unpin> {
    streams().enumerate().map(|(key, stream)| stream.map(move |item| (key, item)))
}

/// Every run takes more items from the same set, so filling it is not timed.
fn taking_from(mut set: impl Stream + Unpin) -> impl FnMut(&Executor) -> usize {
    move |executor| executor.run(drain(set.by_ref().take(ITEMS)))
}

fn workload(set: &str, peers: &str) -> Workload {
    Workload::new(format!("{set}, 1 active among {}, against {peers}", grouped(STREAMS)), ITEMS)
}

fn our_set(peers: &str) -> Workload {
    workload("StreamSet", peers).with(OURS, taking_from(StreamSet::from_iter(streams())))
}

fn our_map(peers: &str) -> Workload {
    workload("StreamMap", peers)
        .with(OURS, taking_from(StreamMap::from_iter(streams().enumerate())))
}

fn against_sets<S: Stream + Unpin + 'static, I: Iterator<Item = S>>(
    ours: fn(&str) -> Workload,
    streams: fn() -> I,
) -> Workload {
    ours("other sets")
        .with("futures", taking_from(SelectAll::from_iter(streams())))
        .with("futures-buffered", taking_from(MergeUnbounded::from_iter(streams())))
        .with("futures-concurrency", taking_from(StreamGroup::from_iter(streams())))
}

/// This peer polls idle streams too, so it has a row and a target of its own.
fn against_tokio_stream(ours: fn(&str) -> Workload) -> Workload {
    let peer = tokio_stream::StreamMap::from_iter(streams().enumerate());
    ours("tokio-stream").with("tokio-stream", taking_from(peer))
}

fn main() -> ExitCode {
    harness::run(vec![
        against_sets(our_set, streams).target(1.0),
        against_sets(our_map, labelled_streams).target(1.0),
        against_tokio_stream(our_set).target(100.0),
        against_tokio_stream(our_map).target(100.0),
    ])
}
