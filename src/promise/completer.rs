//! The producer's half of a promise.

use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use super::Failure;
use super::shared::{Outcome, Shared, Status, Waiter};
use crate::returned::{fused_future, polled_after_completion};
use crate::sync::Arc;

/// Completes a [`Promise`](super::Promise), from any thread or callback.
///
/// Of all the calls that could settle the promise, the first wins and returns `true`. If every
/// clone is dropped before that, the promise fails with [`Failure::Abandoned`].
///
/// A completer does not see its readers being dropped: the promise stays open, and
/// [`cancelled`](Self::cancelled) keeps waiting. A reader that wants the producer to stop must call
/// [`Promise::cancel`](super::Promise::cancel).
///
/// ```
/// let (completer, promise) = conjoin::promise::<u8, &str>();
///
/// assert!(completer.clone().fail("first"));
/// assert!(!completer.complete(2));
/// assert!(completer.is_done());
/// assert_eq!(promise.wait(), Err(conjoin::Failure::Failed("first")));
/// ```
pub struct Completer<T, E> {
    pub(super) shared: Arc<Shared<T, E>>,
}

impl<T, E> Completer<T, E> {
    /// Gives the promise its value, unless it is already settled.
    pub fn complete(&self, value: T) -> bool {
        self.settle(Ok(value))
    }

    /// Fails the promise, unless it is already settled.
    pub fn fail(&self, error: E) -> bool {
        self.settle(Err(Failure::Failed(error)))
    }

    pub(crate) fn settle(&self, outcome: Outcome<T, E>) -> bool {
        self.shared.settle(outcome)
    }

    /// Whether the promise is settled, in any way.
    pub fn is_done(&self) -> bool {
        self.shared.status() != Status::Open
    }

    /// Whether a reader has cancelled the promise. To drop a reader is not to cancel.
    pub fn is_cancelled(&self) -> bool {
        self.shared.status() == Status::Cancelled
    }

    /// Waits until there is no point in working on: gives `true` if the promise was cancelled, and
    /// `false` if it was settled otherwise.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let (completer, promise) = conjoin::promise::<u8, ()>();
    /// promise.cancel();
    ///
    /// assert!(completer.cancelled().await);
    /// assert!(completer.is_cancelled());
    /// # });
    /// ```
    pub fn cancelled(&self) -> Cancellation<T, E> {
        Cancellation { waiter: Some(Waiter::new(&self.shared)) }
    }
}

impl<T, E> Clone for Completer<T, E> {
    fn clone(&self) -> Self {
        self.shared.add_completer();
        Self { shared: Arc::clone(&self.shared) }
    }
}

impl<T, E> Drop for Completer<T, E> {
    fn drop(&mut self) {
        self.shared.remove_completer();
    }
}

impl<T, E> fmt::Debug for Completer<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Completer").field("status", &self.shared.status()).finish()
    }
}

/// The future that [`Completer::cancelled`] returns.
///
/// ```
/// let (completer, _promise) = conjoin::promise::<u8, ()>();
/// let cancelled: conjoin::Cancellation<u8, ()> = completer.cancelled();
///
/// completer.complete(1);
/// assert!(!futures::executor::block_on(cancelled));
/// ```
#[must_use = "futures do nothing unless awaited"]
pub struct Cancellation<T, E> {
    waiter: Option<Waiter<T, E>>,
}

impl<T, E> Future for Cancellation<T, E> {
    type Output = bool;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<bool> {
        let Some(waiter) = &mut self.waiter else { polled_after_completion("Cancellation") };
        let status = ready!(waiter.poll(cx));
        self.waiter = None;
        Poll::Ready(status == Status::Cancelled)
    }
}

fused_future!(Cancellation<T, E>, |cancellation| cancellation.waiter.is_none());
