//! The consumer's half of a promise.

use alloc::boxed::Box;
use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, Waker, ready};
use core::time::Duration;
use std::task::Wake;
use std::thread::{self, Thread};
use std::time::Instant;

use futures_core::FusedFuture;

use super::shared::{Shared, Status, Waiter};
use super::{Completer, Failure};
use crate::returned::polled_after_completion;

/// Makes a [`Promise`], which is a future, and the [`Completer`] that gives it its result.
///
/// It is like a oneshot channel whose two ends can both be cloned, and it works on any executor or
/// none. A promise is *open* until it is *settled*, which happens once: it is completed, failed,
/// cancelled or abandoned.
///
/// ```
/// # futures::executor::block_on(async {
/// let (completer, promise) = conjoin::promise::<u32, String>();
/// std::thread::spawn(move || completer.complete(42));
///
/// assert_eq!(promise.clone().await, Ok(42));
/// assert_eq!(promise.await, Ok(42));
/// # });
/// ```
pub fn promise<T, E>() -> (Completer<T, E>, Promise<T, E>) {
    let shared = Shared::new();
    let promise = Promise { waiter: Waiter::new(&shared), over: false };
    (Completer { shared }, promise)
}

/// A future whose result a [`Completer`] gives later. Each clone of the promise is a *reader*, and
/// awaiting it gives a clone of that result.
///
/// For a value or an error that is not `Clone`, put it in an `Arc`.
///
/// ```
/// use conjoin::{Failure, Promise};
///
/// assert_eq!(Promise::<u8, &str>::completed(1).get_now(), Some(Ok(1)));
/// assert_eq!(Promise::<u8, &str>::failed("no").get_now(), Some(Err(Failure::Failed("no"))));
///
/// let (_completer, promise) = conjoin::promise::<u8, &str>();
/// assert!(!promise.is_done());
/// assert!(promise.cancel());
/// assert!(promise.is_cancelled());
/// ```
///
/// # Cancel safety
///
/// Dropping a clone affects neither the others nor the producer, and leaves nothing registered.
#[must_use = "futures do nothing unless awaited"]
pub struct Promise<T, E> {
    waiter: Waiter<T, E>,
    over: bool,
}

impl<T, E> Promise<T, E> {
    /// A promise that already has its value.
    pub fn completed(value: T) -> Self {
        let (completer, promise) = promise();
        completer.complete(value);
        promise
    }

    /// A promise that has already failed.
    pub fn failed(error: E) -> Self {
        let (completer, promise) = promise();
        completer.fail(error);
        promise
    }

    /// Fails the promise with [`Failure::Cancelled`], for every reader. Returns `false` if it was
    /// already settled.
    pub fn cancel(&self) -> bool {
        self.waiter.shared.settle(Err(Failure::Cancelled))
    }

    /// Whether the promise is settled, in any way.
    pub fn is_done(&self) -> bool {
        self.waiter.shared.status() != Status::Open
    }

    /// Whether the promise was cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.waiter.shared.status() == Status::Cancelled
    }
}

impl<T: Clone, E: Clone> Promise<T, E> {
    /// Returns the result without waiting, or `None` if the promise is still open.
    pub fn get_now(&self) -> Option<Result<T, Failure<E>>> {
        self.waiter.shared.outcome()
    }

    /// Blocks this thread until the promise is settled. In async code, await the promise instead.
    ///
    /// A promise that is already settled answers at once, on any target. Waiting for an open one
    /// needs another thread to settle it, so on `wasm32-unknown-unknown` it would never end.
    ///
    /// ```
    /// let (completer, promise) = conjoin::promise::<u8, ()>();
    /// std::thread::spawn(move || completer.complete(1));
    ///
    /// assert_eq!(promise.wait(), Ok(1));
    /// ```
    pub fn wait(&self) -> Result<T, Failure<E>> {
        self.get_now().unwrap_or_else(|| self.wait_until(None))
    }

    /// Like [`wait`](Self::wait), but gives [`Failure::TimedOut`] after `timeout`. The promise
    /// itself stays open.
    ///
    /// A promise that is already settled answers at once, on any target. Waiting for an open one
    /// needs threads and the system's clock, so on `wasm32-unknown-unknown` it panics.
    ///
    /// ```
    /// let (_completer, promise) = conjoin::promise::<u8, ()>();
    ///
    /// assert_eq!(promise.wait_timeout(std::time::Duration::ZERO), Err(conjoin::Failure::TimedOut));
    /// assert!(!promise.is_done());
    /// ```
    pub fn wait_timeout(&self, timeout: Duration) -> Result<T, Failure<E>> {
        // A deadline too far off to represent is one that never comes.
        self.get_now().unwrap_or_else(|| self.wait_until(Instant::now().checked_add(timeout)))
    }

    /// Has `callback` called once with the result, with no lock held.
    ///
    /// Callbacks run in the order they were added, on the thread that settles the promise. One that
    /// is added later runs at once, unless another thread is still running earlier ones and takes
    /// it on. A callback's panic is reported by the panic hook and goes no further.
    ///
    /// ```
    /// let (completer, promise) = conjoin::promise::<u8, ()>();
    /// let (sender, receiver) = std::sync::mpsc::channel();
    ///
    /// promise.on_complete(move |result| sender.send(result).unwrap());
    /// completer.complete(7);
    /// assert_eq!(receiver.try_recv(), Ok(Ok(7)));
    /// ```
    pub fn on_complete(&self, callback: impl FnOnce(Result<T, Failure<E>>) + Send + 'static) {
        self.waiter.shared.add_callback(Box::new(|shared| callback(settled_outcome(shared))));
    }

    fn wait_until(&self, deadline: Option<Instant>) -> Result<T, Failure<E>> {
        let waker = Waker::from(std::sync::Arc::new(Unpark(thread::current())));
        let mut waiter = Waiter::new(&self.waiter.shared);
        while waiter.poll(&Context::from_waker(&waker)).is_pending() {
            match deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())) {
                None => thread::park(),
                Some(Duration::ZERO) => return Err(Failure::TimedOut),
                Some(left) => thread::park_timeout(left),
            }
        }
        settled_outcome(&waiter.shared)
    }
}

fn settled_outcome<T: Clone, E: Clone>(shared: &Shared<T, E>) -> Result<T, Failure<E>> {
    shared.outcome().expect("a promise that is not open has an outcome")
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: std::sync::Arc<Self>) {
        self.0.unpark();
    }
}

impl<T: Clone, E: Clone> Future for Promise<T, E> {
    type Output = Result<T, Failure<E>>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        if self.over {
            polled_after_completion("Promise");
        }
        ready!(self.waiter.poll(cx));
        self.over = true;
        Poll::Ready(settled_outcome(&self.waiter.shared))
    }
}

impl<T: Clone, E: Clone> FusedFuture for Promise<T, E> {
    fn is_terminated(&self) -> bool {
        self.over
    }
}

impl<T, E> Clone for Promise<T, E> {
    fn clone(&self) -> Self {
        Self { waiter: Waiter::new(&self.waiter.shared), over: false }
    }
}

impl<T, E> fmt::Debug for Promise<T, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Promise").field("status", &self.waiter.shared.status()).finish()
    }
}
