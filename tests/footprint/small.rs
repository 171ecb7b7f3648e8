//! A server keeps a set for each connection, so a small one must be cheap.

use conjoin::FutureSet;
use conjoin::stream::{ConcurrentExt, StreamSet};
use futures::stream::{FuturesOrdered, FuturesUnordered, SelectAll, repeat_with};
use futures::{Stream, StreamExt};
use tokio_test::{assert_pending, task};

use crate::job::Job;
use crate::support::heap::measure;

/// The heap that a stream holds once it has waited through many polls.
fn bytes_held<S: Stream + Unpin>(make: impl FnOnce() -> S) -> isize {
    let mut task = task::spawn(());
    let (_stream, usage) = measure(|| {
        let mut stream = make();
        for _ in 0..20 {
            assert_pending!(task.enter(|cx, _| stream.poll_next_unpin(cx).map(drop)));
        }
        stream
    });
    usage.live
}

#[track_caller]
fn assert_near_futures<A: Stream + Unpin, B: Stream + Unpin>(
    ours: impl FnOnce() -> A,
    theirs: impl FnOnce() -> B,
) {
    let (ours, theirs) = (bytes_held(ours), bytes_held(theirs));
    assert!(ours <= (theirs * 3 / 2).max(512), "{ours} bytes, against {theirs} for futures");
}

fn jobs(len: usize) -> impl Iterator<Item = Job> {
    std::iter::repeat_with(Job::lasting).take(len)
}

#[test]
fn a_small_future_set() {
    for len in [1, 2, 4, 8, 20] {
        assert_near_futures(
            || FutureSet::from_iter(jobs(len)),
            || FuturesUnordered::from_iter(jobs(len)),
        );
        let ordered = || {
            let mut set = FutureSet::ordered();
            set.extend(jobs(len));
            set
        };
        assert_near_futures(ordered, || FuturesOrdered::from_iter(jobs(len)));
    }
}

#[test]
fn a_small_stream_set() {
    for len in [1, 2, 4, 8, 20] {
        assert_near_futures(|| StreamSet::from_iter(jobs(len)), || SelectAll::from_iter(jobs(len)));
    }
}

#[test]
fn a_small_map() {
    let source = || repeat_with(Job::lasting);
    for limit in [1, 2, 4, 8, 20] {
        assert_near_futures(
            || source().map_unordered(limit, |job| job),
            || source().buffer_unordered(limit),
        );
        assert_near_futures(|| source().map_ordered(limit, |job| job), || source().buffered(limit));
    }
}
