//! Tasks that are aborted with their handle, and await to one flat `Result`.

use alloc::string::{String, ToString};
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use tokio::runtime::Handle;
use tokio::task::{JoinError, JoinHandle};

use super::bridge::bridge;
use crate::returned::{fused_future, polled_after_completion};
use crate::{Failure, Promise};

/// Starts `work` at once on the current tokio runtime.
///
/// The task fails with a [`Failure`]. To pass that on as the work's own error type, with its causes,
/// use [`Failure::into_error`].
///
/// ```
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> anyhow::Result<()> {
/// let task = conjoin::task::spawn(async { anyhow::Ok("42".parse::<u8>()?) });
///
/// assert_eq!(task.await.map_err(conjoin::Failure::into_error)?, 42);
/// # Ok(())
/// # }
/// ```
///
/// # Panics
///
/// Outside a tokio runtime. [`spawn_on`] works anywhere.
#[track_caller]
pub fn spawn<A, T, E>(work: A) -> Task<T, E>
where
    A: IntoFuture<Output = Result<T, E>, IntoFuture: Send + 'static>,
    T: Send + 'static,
    E: Send + 'static,
{
    spawn_on(&Handle::current(), work)
}

/// Like [`spawn`], on the given runtime.
///
/// ```
/// let runtime = tokio::runtime::Runtime::new().unwrap();
/// let task = conjoin::task::spawn_on(runtime.handle(), async { Ok::<u8, ()>(1) });
///
/// assert_eq!(futures::executor::block_on(task), Ok(1));
/// ```
#[track_caller]
pub fn spawn_on<A, T, E>(runtime: &Handle, work: A) -> Task<T, E>
where
    A: IntoFuture<Output = Result<T, E>, IntoFuture: Send + 'static>,
    T: Send + 'static,
    E: Send + 'static,
{
    Task { handle: Some(runtime.spawn(work.into_future())) }
}

/// Runs a blocking closure on the current tokio runtime's blocking threads.
///
/// **Once it has started, the closure cannot be stopped.** Dropping or aborting the task only keeps
/// it from starting, and a runtime that shuts down waits for it.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let task = conjoin::task::spawn_blocking(|| std::fs::read("no such file"));
///
/// assert!(matches!(task.await, Err(conjoin::Failure::Failed(_))));
/// # }
/// ```
///
/// # Panics
///
/// Outside a tokio runtime. [`spawn_blocking_on`] works anywhere.
#[track_caller]
pub fn spawn_blocking<F, T, E>(work: F) -> Task<T, E>
where
    F: FnOnce() -> Result<T, E> + Send + 'static,
    T: Send + 'static,
    E: Send + 'static,
{
    spawn_blocking_on(&Handle::current(), work)
}

/// Like [`spawn_blocking`], on the given runtime.
///
/// ```
/// let runtime = tokio::runtime::Runtime::new().unwrap();
/// let task = conjoin::task::spawn_blocking_on(runtime.handle(), || Ok::<u8, ()>(1));
///
/// assert_eq!(task.into_promise().wait(), Ok(1));
/// ```
#[track_caller]
pub fn spawn_blocking_on<F, T, E>(runtime: &Handle, work: F) -> Task<T, E>
where
    F: FnOnce() -> Result<T, E> + Send + 'static,
    T: Send + 'static,
    E: Send + 'static,
{
    Task { handle: Some(runtime.spawn_blocking(work)) }
}

/// A running task, which awaits to `Result<T, Failure<E>>`.
///
/// A panic is [`Failure::Panicked`]. An abort, or a runtime that shuts down, is
/// [`Failure::Cancelled`].
///
/// ```
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let task = conjoin::task::spawn(std::future::pending::<Result<u8, ()>>());
/// assert!(!task.is_finished());
///
/// task.abort();
/// assert_eq!(task.await, Err(conjoin::Failure::Cancelled));
/// # }
/// ```
///
/// # Cancel safety
///
/// Unlike tokio's `JoinHandle`, dropping this handle aborts the task. If you want to stop waiting
/// without that, as in a `select!`, await `&mut task`.
#[must_use = "dropping a task aborts it; call `detach` to let it run"]
pub struct Task<T, E> {
    /// `None` once the result has been given, or the task detached.
    handle: Option<JoinHandle<Result<T, E>>>,
}

impl<T, E> Task<T, E> {
    /// Lets the task run to its end, and discards its result.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// let (sender, receiver) = tokio::sync::oneshot::channel();
    /// conjoin::task::spawn(async { sender.send("still here") }).detach();
    ///
    /// assert_eq!(receiver.await, Ok("still here"));
    /// # }
    /// ```
    pub fn detach(mut self) {
        self.handle = None;
    }

    /// Stops the task the next time that it awaits. Await it to know that it has been dropped.
    pub fn abort(&self) {
        if let Some(handle) = &self.handle {
            handle.abort();
        }
    }

    /// Whether the task has ended, in any way.
    pub fn is_finished(&self) -> bool {
        self.handle.as_ref().is_none_or(JoinHandle::is_finished)
    }
}

impl<T: Send + 'static, E: Send + 'static> Task<T, E> {
    /// Turns the task into a promise, so that many readers can depend on it.
    ///
    /// The task then runs on even if every reader is dropped. [`Promise::cancel`] aborts it.
    /// The thread that ends the task settles the promise, so the result of a blocking closure
    /// arrives even if nobody is driving the runtime.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// let config = conjoin::task::spawn(async { Ok::<u8, ()>(3) }).into_promise();
    ///
    /// let doubled = conjoin::try_combine!(config.clone(), config, |a, b| a + b);
    /// assert_eq!(doubled.await, Ok(6));
    /// # }
    /// ```
    ///
    /// # Panics
    ///
    /// If the task has already given its result.
    pub fn into_promise(self) -> Promise<T, E> {
        let (completer, promise) = crate::promise();
        bridge(self, completer);
        promise
    }
}

impl<T, E> Future for Task<T, E> {
    type Output = Result<T, Failure<E>>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let Some(handle) = &mut self.handle else { polled_after_completion("Task") };
        let joined = ready!(Pin::new(handle).poll(cx));
        self.handle = None;
        Poll::Ready(joined.map_err(failure_of)?.map_err(Failure::Failed))
    }
}

fused_future!(Task<T, E>, |task| task.handle.is_none());

impl<T, E> Drop for Task<T, E> {
    fn drop(&mut self) {
        self.abort();
    }
}

fn failure_of<E>(error: JoinError) -> Failure<E> {
    let Ok(payload) = error.try_into_panic() else { return Failure::Cancelled };
    let literal = payload.downcast_ref::<&str>().copied();
    let message = literal.or_else(|| payload.downcast_ref::<String>().map(String::as_str));
    Failure::Panicked(message.unwrap_or("the panic's payload is not a string").to_string())
}
