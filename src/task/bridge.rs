//! Passes a task's result to a promise, and the promise's cancellation to the task.
//!
//! The bridge is a waker that does its work as it is woken, on the thread that ends the task or
//! cancels the promise. A helper task would do nothing on a runtime that nobody drives.

use core::pin::Pin;
use core::task::{Context, Poll, Waker};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Wake;

use tokio::task::coop;

use super::Task;
use crate::{Cancellation, Completer, Failure};

/// The task and the promise own the bridge, through their wakers, and it owns them. Emptying it
/// breaks that cycle, and every task ends: at the latest, when its runtime shuts down.
struct Bridge<T, E>(Mutex<Option<Ends<T, E>>>);

struct Ends<T, E> {
    task: Task<T, E>,
    cancellation: Cancellation<T, E>,
    completer: Completer<T, E>,
}

/// Settles `completer` as `task` ends, or aborts `task` if the promise is cancelled first.
pub(super) fn bridge<T: Send + 'static, E: Send + 'static>(
    task: Task<T, E>,
    completer: Completer<T, E>,
) {
    let ends = Ends { task, cancellation: completer.cancelled(), completer };
    Arc::new(Bridge(Mutex::new(Some(ends)))).wake();
}

impl<T, E> Ends<T, E> {
    /// Neither of these polls wakes its own waker, which would deadlock the bridge.
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<T, Failure<E>>> {
        // Unconstrained, as the budget is that of whichever task happens to be running.
        let ended = Pin::new(&mut coop::unconstrained(&mut self.task)).poll(cx);
        if ended.is_ready() {
            return ended;
        }
        Pin::new(&mut self.cancellation).poll(cx).map(|_| Err(Failure::Cancelled))
    }
}

impl<T: Send + 'static, E: Send + 'static> Wake for Bridge<T, E> {
    fn wake(self: Arc<Self>) {
        let waker = Waker::from(Arc::clone(&self));
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let polled = held.as_mut().map(|ends| ends.poll(&mut Context::from_waker(&waker)));
        let Some(Poll::Ready(outcome)) = polled else { return };
        let ends = held.take();
        // Settling runs the readers' callbacks, and wakes this bridge again.
        drop(held);
        if let Some(ends) = ends {
            ends.completer.settle(outcome);
        }
    }
}
