//! Time-outs whose clock starts at the first poll.

use core::convert::Infallible;
use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll, ready};
use core::time::Duration;

use pin_project_lite::pin_project;

use super::Task;
use super::clock::Clock;
use crate::pinned::slot::Slot;
use crate::returned::{fused_future, keep_through_drop};
use crate::{Failure, Interrupted, Promise};

/// An error type that has `From<Interrupted>`, which is all that [`within`](TimeoutExt::within) asks for.
// The blanket impl seals it. It is here for its message.
#[diagnostic::on_unimplemented(
    message = "the error type `{Self}` cannot hold a time-out, as it has no `From<conjoin::Interrupted>`",
    label = "`within` keeps the error type of the work",
    note = "convert the error first, with futures' `TryFutureExt`: `.err_into::<anyhow::Error>().within(limit)`",
    note = "or give your own error type a `From<conjoin::Interrupted>`, or use `or_timeout`"
)]
pub trait HoldsInterrupted: From<Interrupted> {}

#[diagnostic::do_not_recommend]
impl<E: From<Interrupted>> HoldsInterrupted for E {}

/// Time-outs for futures of `Result`s. Work that times out is dropped before the result is given.
///
/// The clock starts at the first poll, not at the call. So an input that waits for its turn under
/// [`limit`](crate::AllOf::limit) loses none of its time.
///
/// # Panics
///
/// The futures panic if they are polled outside a tokio runtime with timers.
// The blanket impl seals it: there is no such future left to implement it for.
pub trait TimeoutExt<T, E>: IntoFuture<Output = Result<T, E>> + Sized {
    /// Fails with [`Interrupted::TimedOut`], converted into the work's own error type, if the work
    /// takes longer than `limit`.
    ///
    /// The type of the result does not change, and an error of the work keeps all of its causes.
    /// [`Interrupted`] says which error types will do. If the work's is another crate's and will not,
    /// convert it first with futures' `err_into`: `query().err_into::<anyhow::Error>().within(limit)`.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::task::TimeoutExt;
    /// use std::{io, time::Duration};
    ///
    /// let stuck = std::future::pending::<io::Result<u8>>();
    /// let error = stuck.within(Duration::from_secs(1)).await.unwrap_err();
    /// assert_eq!(error.kind(), io::ErrorKind::TimedOut);
    /// # }
    /// ```
    fn within(self, limit: Duration) -> Within<Self::IntoFuture, E>
    where
        E: HoldsInterrupted,
    {
        Within {
            work: Slot::new(self.into_future()),
            clock: Clock::Idle { limit },
            convert: E::from,
        }
    }

    /// Fails with [`Failure::TimedOut`] if the work takes longer than `limit`.
    ///
    /// It takes any error type, and wraps the work's error in a [`Failure`], which hides that error's
    /// causes from `?`. Prefer [`within`](Self::within) if you will pass the error on.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::task::TimeoutExt;
    ///
    /// let stuck = std::future::pending::<Result<u8, ()>>();
    /// assert_eq!(stuck.or_timeout(std::time::Duration::from_secs(1)).await, Err(conjoin::Failure::TimedOut));
    /// # }
    /// ```
    fn or_timeout(self, limit: Duration) -> OrTimeout<Self::IntoFuture, E> {
        OrTimeout {
            work: Slot::new(self.into_future()),
            clock: Clock::Idle { limit },
            error: PhantomData,
        }
    }

    /// Succeeds with `value` if the work takes longer than `limit`.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::task::TimeoutExt;
    ///
    /// let stuck = std::future::pending::<Result<u8, ()>>();
    /// assert_eq!(stuck.complete_on_timeout(0, std::time::Duration::from_secs(1)).await, Ok(0));
    /// # }
    /// ```
    fn complete_on_timeout(
        self,
        value: T,
        limit: Duration,
    ) -> CompleteOnTimeout<Self::IntoFuture, T> {
        CompleteOnTimeout {
            work: Slot::new(self.into_future()),
            clock: Clock::Idle { limit },
            value: Some(value),
        }
    }
}

impl<A: IntoFuture<Output = Result<T, E>>, T, E> TimeoutExt<T, E> for A {}

impl<T, E> Task<T, E> {
    /// Like [`TimeoutExt::within`], and gives the task's own error type: a panic or an abort also
    /// becomes an [`Interrupted`]. A task that times out is aborted.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() -> std::io::Result<()> {
    /// let task = conjoin::task::spawn(async { std::io::Result::Ok(1) });
    ///
    /// assert_eq!(task.within(std::time::Duration::from_secs(1)).await?, 1);
    /// # Ok(())
    /// # }
    /// ```
    pub fn within(self, limit: Duration) -> Within<Self, E>
    where
        E: HoldsInterrupted,
    {
        Within { work: Slot::new(self), clock: Clock::Idle { limit }, convert: E::from }
    }

    /// Like [`TimeoutExt::or_timeout`], without nesting one [`Failure`] in another. A task that
    /// times out is aborted.
    pub fn or_timeout(self, limit: Duration) -> OrTimeout<Self, E> {
        OrTimeout { work: Slot::new(self), clock: Clock::Idle { limit }, error: PhantomData }
    }
}

impl<T, E> Promise<T, E> {
    /// Like [`TimeoutExt::within`], and gives the promise's own error type: being cancelled or
    /// abandoned also becomes an [`Interrupted`]. Only this reader times out; the promise stays open.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::Interrupted;
    ///
    /// let (_completer, promise) = conjoin::promise::<u8, Interrupted>();
    /// assert_eq!(promise.within(std::time::Duration::from_secs(1)).await, Err(Interrupted::TimedOut));
    /// # }
    /// ```
    pub fn within(self, limit: Duration) -> Within<Self, E>
    where
        E: HoldsInterrupted,
    {
        Within { work: Slot::new(self), clock: Clock::Idle { limit }, convert: E::from }
    }

    /// Like [`TimeoutExt::or_timeout`], without nesting one [`Failure`] in another. Only this reader
    /// times out; the promise stays open.
    pub fn or_timeout(self, limit: Duration) -> OrTimeout<Self, E> {
        OrTimeout { work: Slot::new(self), clock: Clock::Idle { limit }, error: PhantomData }
    }
}

/// One flat `Failure`, whether or not the work's error is one already. `None` is a time-out.
fn flatten<T, E>(output: Option<Result<T, impl Into<Failure<E>>>>) -> Result<T, Failure<E>> {
    output.ok_or(Failure::TimedOut)?.map_err(Into::into)
}

pin_project! {
    /// The future that [`TimeoutExt::within`] returns.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::task::{TimeoutExt, Within};
    /// use std::{future::{Ready, ready}, io, time::Duration};
    ///
    /// let quick: Within<Ready<io::Result<u8>>, io::Error> = ready(Ok(1)).within(Duration::ZERO);
    /// assert_eq!(quick.await.unwrap(), 1);
    /// # }
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Within<F, E> {
        #[pin]
        work: Slot<F, Infallible>,
        #[pin]
        clock: Clock,
        // It stands in for a bound, which would get a second error from the compiler at the `.await`.
        convert: fn(Interrupted) -> E,
    }
}

impl<F, T, Error, E> Future for Within<F, E>
where
    F: Future<Output = Result<T, Error>>,
    Error: Into<Failure<E>>,
{
    type Output = Result<T, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T, E>> {
        let this = self.project();
        this.clock
            .poll(this.work, "Within", cx)
            .map(flatten)
            .map_err(|failure| failure.into_error_by(*this.convert))
    }
}

fused_future!(Within<F, E>, |timeout| timeout.clock.is_over());

pin_project! {
    /// The future that [`TimeoutExt::or_timeout`] returns.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::task::{OrTimeout, TimeoutExt};
    /// use std::{future::{Ready, ready}, time::Duration};
    ///
    /// let quick: OrTimeout<Ready<Result<u8, ()>>, ()> = ready(Ok(1)).or_timeout(Duration::ZERO);
    /// assert_eq!(quick.await, Ok(1));
    /// # }
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct OrTimeout<F, E> {
        #[pin]
        work: Slot<F, Infallible>,
        #[pin]
        clock: Clock,
        error: PhantomData<fn() -> E>,
    }
}

impl<F, T, Error, E> Future for OrTimeout<F, E>
where
    F: Future<Output = Result<T, Error>>,
    Error: Into<Failure<E>>,
{
    type Output = Result<T, Failure<E>>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        this.clock.poll(this.work, "OrTimeout", cx).map(flatten)
    }
}

fused_future!(OrTimeout<F, E>, |timeout| timeout.clock.is_over());

pin_project! {
    /// The future that [`TimeoutExt::complete_on_timeout`] returns.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::task::{CompleteOnTimeout, TimeoutExt};
    /// use std::{future::{Ready, ready}, time::Duration};
    ///
    /// let quick: CompleteOnTimeout<Ready<Result<u8, ()>>, u8> = ready(Ok(1)).complete_on_timeout(0, Duration::ZERO);
    /// assert_eq!(quick.await, Ok(1));
    /// # }
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct CompleteOnTimeout<F, T> {
        #[pin]
        work: Slot<F, Infallible>,
        #[pin]
        clock: Clock,
        value: Option<T>,
    }
}

impl<F: Future<Output = Result<T, E>>, T, E> Future for CompleteOnTimeout<F, T> {
    type Output = Result<T, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T, E>> {
        let this = self.project();
        let output = ready!(this.clock.poll(this.work, "CompleteOnTimeout", cx));
        let value = this.value.take().expect("the work ends only once");
        Poll::Ready(match output {
            Some(output) => keep_through_drop(output, value),
            None => Ok(value),
        })
    }
}

fused_future!(CompleteOnTimeout<F, T>, |timeout| timeout.clock.is_over());
