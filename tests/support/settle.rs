//! Runs things until they have nothing more to do, so that a hang fails a test instead of stalling it.

use std::task::Poll;
use std::time::Duration;

use futures::Stream;
use tokio_test::task::Spawn;

/// Polls once, and again for as long as that wakes the task.
///
/// tokio-test's `poll_until_idle` takes only futures, and gives up too soon for a large join.
#[track_caller]
pub fn until_idle<T, R>(
    task: &mut Spawn<T>,
    mut poll: impl FnMut(&mut Spawn<T>) -> Poll<R>,
) -> Poll<R> {
    for _ in 0..100_000 {
        let polled = poll(task);
        if polled.is_ready() || !task.is_woken() {
            return polled;
        }
    }
    panic!("it never stops waking itself");
}

#[track_caller]
pub fn settle<F: Future>(task: &mut Spawn<F>) -> Poll<F::Output> {
    until_idle(task, Spawn::poll)
}

/// Like [`settle`], but as a real executor would: only if the task was woken.
#[track_caller]
pub fn react<F: Future>(task: &mut Spawn<F>) -> Poll<F::Output> {
    if task.is_woken() { settle(task) } else { Poll::Pending }
}

#[track_caller]
pub fn next<S: Stream>(task: &mut Spawn<S>) -> Poll<Option<S::Item>> {
    until_idle(task, Spawn::poll_next)
}

/// The items that come before the stream goes idle or ends.
#[track_caller]
pub fn available<S: Stream>(task: &mut Spawn<S>) -> Vec<S::Item> {
    let mut items = Vec::new();
    while let Poll::Ready(Some(item)) = next(task) {
        items.push(item);
    }
    items
}

/// `None` if `work` hangs. It needs a paused clock.
pub async fn unless_stuck<T>(work: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        // First, so that the timer's wake cannot rescue work that has lost its own.
        biased;
        () = tokio::time::sleep(Duration::from_secs(86_400)) => None,
        output = work => Some(output),
    }
}
