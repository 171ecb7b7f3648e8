//! A small member that allocates nothing, and the sets that hold it behind one face.

use std::pin::Pin;
use std::task::{Context, Poll};

use conjoin::FutureSet;
use conjoin::stream::{StreamMap, StreamSet};
use futures::Stream;
use tokio_test::task::Spawn;

use crate::support::settle::next;

/// 24 bytes. As a stream, it gives its output and ends.
pub struct Job {
    pub id: u64,
    yields: u64,
    outputs: u64,
}

impl Job {
    /// It waits once, so that it needs a waker.
    pub fn brief(id: u64) -> Self {
        Self { id, yields: 1, outputs: 1 }
    }

    pub fn lasting() -> Self {
        Self { id: u64::MAX, yields: 0, outputs: 1 }
    }
}

impl Future for Job {
    type Output = u64;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<u64> {
        self.poll_next(cx).map(Option::unwrap)
    }
}

impl Stream for Job {
    type Item = u64;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<u64>> {
        if self.id == u64::MAX {
            return Poll::Pending;
        }
        if std::mem::take(&mut self.yields) > 0 {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        Poll::Ready((std::mem::take(&mut self.outputs) > 0).then_some(self.id))
    }
}

pub trait Set: Stream + Unpin {
    fn add(&mut self, job: Job);
}

impl Set for FutureSet<Job> {
    fn add(&mut self, job: Job) {
        self.push(job);
    }
}

impl Set for StreamSet<Job> {
    fn add(&mut self, job: Job) {
        self.push(job);
    }
}

impl Set for StreamMap<u64, Job> {
    fn add(&mut self, job: Job) {
        self.insert(job.id, job);
    }
}

/// Makes a test of `$check` for each sort of set.
macro_rules! for_each_set {
    ($check:ident) => {
        mod $check {
            use conjoin::FutureSet;
            use conjoin::stream::{StreamMap, StreamSet};

            #[test]
            fn future_set() {
                super::$check(FutureSet::new);
            }

            #[test]
            fn stream_set() {
                super::$check(StreamSet::new);
            }

            #[test]
            fn stream_map() {
                super::$check(StreamMap::new);
            }
        }
    };
}
pub(crate) use for_each_set;

/// Runs the set until it is idle, and checks that it gave `expected` outputs.
#[track_caller]
pub fn drain(set: &mut Spawn<impl Stream>, expected: u64) {
    let outputs = std::iter::repeat_with(|| next(set));
    let count = outputs.take_while(|polled| matches!(polled, Poll::Ready(Some(_)))).count();
    assert_eq!(count as u64, expected);
}

/// Adds `len` brief jobs, and takes their outputs.
#[track_caller]
pub fn wave(set: &mut Spawn<impl Set>, len: u64) {
    (0..len).for_each(|id| set.add(Job::brief(id)));
    drain(set, len);
}
