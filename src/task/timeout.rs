//! Time-outs whose clock starts at the first poll.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll, ready};
use core::time::Duration;

use pin_project_lite::pin_project;
use tokio::time::{Timeout, timeout};

use super::Task;
use crate::returned::{fused_future, keep_through_drop, polled_after_completion};
use crate::{Failure, Promise};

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
    /// Fails with [`Failure::TimedOut`] if the work takes longer than `limit`.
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
        OrTimeout::new(self.into_future(), limit)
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
            timed: Timed::Idle { work: self.into_future(), limit },
            value: Some(value),
        }
    }
}

impl<A: IntoFuture<Output = Result<T, E>>, T, E> TimeoutExt<T, E> for A {}

impl<T, E> Task<T, E> {
    /// Like [`TimeoutExt::or_timeout`], without nesting one [`Failure`] in another. A task that
    /// times out is aborted.
    pub fn or_timeout(self, limit: Duration) -> OrTimeout<Self, E> {
        OrTimeout::new(self, limit)
    }
}

impl<T, E> Promise<T, E> {
    /// Like [`TimeoutExt::or_timeout`], without nesting one [`Failure`] in another. Only this reader
    /// times out; the promise stays open.
    pub fn or_timeout(self, limit: Duration) -> OrTimeout<Self, E> {
        OrTimeout::new(self, limit)
    }
}

pin_project! {
    #[project = TimedRef]
    #[project_replace = OldTimed]
    #[repr(u8)]
    enum Timed<F> {
        Idle { work: F, limit: Duration },
        Running { #[pin] work: Timeout<F> },
        Over,
    }
}

impl<F: Future> Timed<F> {
    /// `None` if the time ran out.
    fn poll(
        mut self: Pin<&mut Self>,
        name: &'static str,
        cx: &mut Context<'_>,
    ) -> Poll<Option<F::Output>> {
        if matches!(*self, Self::Idle { .. }) {
            if let OldTimed::Idle { work, limit } = self.as_mut().project_replace(Self::Over) {
                self.set(Self::Running { work: timeout(limit, work) });
            }
        }
        let TimedRef::Running { work } = self.as_mut().project() else {
            polled_after_completion(name)
        };
        let output = ready!(work.poll(cx));
        self.set(Self::Over);
        Poll::Ready(output.ok())
    }
}

pin_project! {
    /// The future that [`TimeoutExt::or_timeout`] gives.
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
        timed: Timed<F>,
        error: PhantomData<fn() -> E>,
    }
}

impl<F, E> OrTimeout<F, E> {
    fn new(work: F, limit: Duration) -> Self {
        Self { timed: Timed::Idle { work, limit }, error: PhantomData }
    }
}

impl<F, T, Error, E> Future for OrTimeout<F, E>
where
    F: Future<Output = Result<T, Error>>,
    Error: Into<Failure<E>>,
{
    type Output = Result<T, Failure<E>>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let output = ready!(self.project().timed.poll("OrTimeout", cx));
        Poll::Ready(output.ok_or(Failure::TimedOut)?.map_err(Into::into))
    }
}

fused_future!(OrTimeout<F, E>, |timeout| matches!(timeout.timed, Timed::Over));

pin_project! {
    /// The future that [`TimeoutExt::complete_on_timeout`] gives.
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
        timed: Timed<F>,
        value: Option<T>,
    }
}

impl<F: Future<Output = Result<T, E>>, T, E> Future for CompleteOnTimeout<F, T> {
    type Output = Result<T, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T, E>> {
        let this = self.project();
        let output = ready!(this.timed.poll("CompleteOnTimeout", cx));
        let value = this.value.take().expect("the work ends only once");
        Poll::Ready(match output {
            Some(output) => keep_through_drop(output, value),
            None => Ok(value),
        })
    }
}

fused_future!(CompleteOnTimeout<F, T>, |timeout| matches!(timeout.timed, Timed::Over));
