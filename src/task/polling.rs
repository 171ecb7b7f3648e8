//! Asking an outside resource again and again until it has an answer.

use core::convert::Infallible;
use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, ready};
use core::time::Duration;

use pin_project_lite::pin_project;
use tokio::time::{Instant, Sleep, sleep};

use crate::pinned::slot::Slot;
use crate::returned::{fused_future, polled_after_completion};

/// Calls `probe` every `period` and awaits it, until it gives `Ok(Some(value))` or an error. It
/// gives `Ok(None)` to ask for another try.
///
/// The first try is at the first poll, and tries never overlap. The rate is fixed, so a try's own
/// time does not add to the period. After a try that is more than half a period late, the schedule
/// begins anew from there: there is no burst to catch up. Dropping the future stops it.
///
/// ```
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() -> Result<(), conjoin::task::ZeroPeriod> {
/// use tokio::time::{Duration, Instant};
///
/// let start = Instant::now();
/// let job_status = || async move { Ok::<_, ()>((start.elapsed().as_secs() >= 3).then_some("done")) };
///
/// assert_eq!(conjoin::task::poll_every(Duration::from_secs(2), job_status)?.await, Ok("done"));
/// assert_eq!(start.elapsed().as_secs(), 4);
/// # Ok(())
/// # }
/// ```
///
/// # Errors
///
/// [`ZeroPeriod`] if `period` is zero, as that would be a busy loop.
///
/// # Panics
///
/// The future panics if it is polled outside a tokio runtime with timers.
pub fn poll_every<P, A, T, E>(
    period: Duration,
    probe: P,
) -> Result<Polling<P, A::IntoFuture>, ZeroPeriod>
where
    P: FnMut() -> A,
    A: IntoFuture<Output = Result<Option<T>, E>>,
{
    if period.is_zero() {
        return Err(ZeroPeriod);
    }
    Ok(Polling { probe: Some(probe), period, attempt: Slot::Empty, next_try: None })
}

/// The error of [`poll_every`] for a period of zero.
///
/// ```
/// let refused = conjoin::task::poll_every(std::time::Duration::ZERO, || async { Ok::<_, ()>(Some(1)) });
/// assert_eq!(refused.unwrap_err().to_string(), "the period between polls must be above zero");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ZeroPeriod;

impl fmt::Display for ZeroPeriod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the period between polls must be above zero")
    }
}

impl core::error::Error for ZeroPeriod {}

pin_project! {
    /// The future that [`poll_every`] returns.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::task::{Polling, poll_every};
    /// use std::{future::{Ready, ready}, time::Duration};
    ///
    /// let polling: Polling<_, Ready<_>> = poll_every(Duration::MAX, || ready(Ok::<_, ()>(Some(1)))).unwrap();
    /// assert_eq!(polling.await, Ok(1));
    /// # }
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Polling<P, F> {
        // `None` once the result has been given.
        probe: Option<P>,
        period: Duration,
        #[pin]
        attempt: Slot<F, Infallible>,
        #[pin]
        next_try: Option<Sleep>,
    }
}

impl<P, A, F, T, E> Future for Polling<P, F>
where
    P: FnMut() -> A,
    A: IntoFuture<IntoFuture = F>,
    F: Future<Output = Result<Option<T>, E>>,
{
    type Output = Result<T, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T, E>> {
        let mut this = self.project();
        let Some(probe) = this.probe else { polled_after_completion("Polling") };
        let answer = loop {
            if let Some(attempt) = this.attempt.as_mut().poll_input(cx) {
                if let Some(answer) = ready!(attempt).transpose() {
                    break answer;
                }
            }
            let mut late = Duration::ZERO;
            if let Some(mut timer) = this.next_try.as_mut().as_pin_mut() {
                ready!(timer.as_mut().poll(cx));
                late = Instant::now().saturating_duration_since(timer.deadline());
            }
            let period = *this.period;
            this.next_try.set(Some(sleep(if late > period / 2 { period } else { period - late })));
            begin(this.attempt.as_mut(), probe);
        };
        *this.probe = None;
        this.next_try.set(None);
        Poll::Ready(answer)
    }
}

/// Apart from `poll`, so that a debug build's copies of the try are gone before it is polled.
fn begin<A: IntoFuture>(
    mut attempt: Pin<&mut Slot<A::IntoFuture, Infallible>>,
    probe: &mut impl FnMut() -> A,
) {
    attempt.set(Slot::new(probe().into_future()));
}

fused_future!(Polling<P, F>, |polling| polling.probe.is_none());
