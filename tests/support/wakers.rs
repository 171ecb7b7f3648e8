//! For tests of whose waker is kept, where a mock task must stand apart from what it polls.

use std::task::Poll;

use futures::FutureExt;
use tokio_test::task::Spawn;

use super::settle::until_idle;

/// Polls `future` with the waker of a task that does not own it.
pub fn poll_in<T, F: Future + Unpin>(task: &mut Spawn<T>, future: &mut F) -> Poll<F::Output> {
    task.enter(|cx, _| future.poll_unpin(cx))
}

#[track_caller]
pub fn settle_in<T, F: Future + Unpin>(task: &mut Spawn<T>, future: &mut F) -> Poll<F::Output> {
    until_idle(task, |task| poll_in(task, future))
}

/// How many clones of the task's waker are held elsewhere.
pub fn wakers_held<T>(task: &Spawn<T>) -> usize {
    task.waker_ref_count() - 1
}
