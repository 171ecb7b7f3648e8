//! A bound on concurrent work that many callers share, with a bounded queue.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::convert::Infallible;
use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use tokio::sync::{AcquireError, OwnedSemaphorePermit, Semaphore};
use tokio::task::coop;

use crate::pinned::slot::Slot;
use crate::returned::{fused_future, polled_after_completion};

/// Limits how many jobs run at once, like a semaphore whose queue has a limit too.
///
/// Jobs that cannot run yet wait in the order of their arrival. Once the queue is full, further
/// jobs are refused.
///
/// Clones share the same limits, so one limiter can protect a service from many callers. To limit
/// the futures of a single call, [`limit`](crate::AllOf::limit) is simpler.
///
/// ```
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() {
/// use tokio::time::{Duration, sleep};
///
/// let limiter = conjoin::task::Limiter::new(1, 1);
/// let jobs = (0..3).map(|_| limiter.run(sleep(Duration::from_secs(1))));
///
/// let outcomes = conjoin::all_of(jobs).await;
/// assert!(matches!(outcomes[..], [Ok(()), Ok(()), Err(_)]));
/// # }
/// ```
///
/// # Using a limiter inside itself can hang
///
/// A job keeps its turn until it ends. If it awaits another job of the same limiter, that job needs a
/// second turn, and once every turn is held by such an outer job, none of them can finish. Give the
/// inner jobs a limiter of their own, or limit only the innermost calls.
#[derive(Clone, Debug)]
pub struct Limiter {
    /// One for each job that is running or waiting.
    places: Arc<Semaphore>,
    /// One for each job that is running.
    turns: Arc<Semaphore>,
}

impl Limiter {
    /// At most `running` jobs run at once, and `waiting` more wait. A `running` of 0 acts as 1.
    pub fn new(running: usize, waiting: usize) -> Self {
        let semaphore =
            |permits: usize| Arc::new(Semaphore::new(permits.min(Semaphore::MAX_PERMITS)));
        let running = running.max(1);
        Self { places: semaphore(running.saturating_add(waiting)), turns: semaphore(running) }
    }

    /// Runs `job` when its turn comes, or gives [`Overloaded`] at once if the queue is full.
    ///
    /// The job joins the queue at its first poll. Only a job that has to wait allocates.
    ///
    /// # Cancel safety
    ///
    /// Dropping the future makes room for another job at once, whether it is waiting or running.
    pub fn run<A: IntoFuture>(&self, job: A) -> Limited<A::IntoFuture> {
        Limited { job: Slot::new(job.into_future()), admission: Admission::Outside(self.clone()) }
    }

    fn admit(&self) -> Result<Admission, Overloaded> {
        let place = Arc::clone(&self.places).try_acquire_owned().map_err(|_| Overloaded)?;
        Ok(match Arc::clone(&self.turns).try_acquire_owned() {
            Ok(turn) => Admission::Admitted(Turn::Held { _permit: turn }, place),
            Err(_) => {
                // Unconstrained, as a task that is out of budget would not get into the queue.
                let queued = coop::unconstrained(Arc::clone(&self.turns).acquire_owned());
                Admission::Admitted(Turn::Awaited(Box::pin(queued)), place)
            }
        })
    }
}

/// The error of a job that a [`Limiter`] had no room for. The job was dropped without a poll.
///
/// ```
/// use futures::FutureExt;
///
/// let limiter = conjoin::task::Limiter::new(1, 0);
/// let mut first = limiter.run(std::future::pending::<()>());
/// assert!((&mut first).now_or_never().is_none());
///
/// let refused = limiter.run(async {}).now_or_never().unwrap();
/// assert_eq!(refused.unwrap_err().to_string(), "the limiter's queue is full");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overloaded;

impl fmt::Display for Overloaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the limiter's queue is full")
    }
}

impl core::error::Error for Overloaded {}

enum Admission {
    Outside(Limiter),
    Admitted(Turn, #[expect(dead_code, reason = "held for its drop")] OwnedSemaphorePermit),
    Over,
}

enum Turn {
    /// Boxed, as tokio's future for this has no name.
    Awaited(
        Pin<Box<dyn Future<Output = Result<OwnedSemaphorePermit, AcquireError>> + Send + Sync>>,
    ),
    Held {
        _permit: OwnedSemaphorePermit,
    },
}

impl Admission {
    fn poll_turn(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Overloaded>> {
        if let Self::Outside(limiter) = self {
            *self = limiter.admit()?;
        }
        let Self::Admitted(turn, _) = self else { polled_after_completion("Limited") };
        if let Turn::Awaited(queued) = turn {
            let permit = ready!(queued.as_mut().poll(cx)).expect("the semaphore is never closed");
            *turn = Turn::Held { _permit: permit };
        }
        Poll::Ready(Ok(()))
    }
}

pin_project! {
    /// The future that [`Limiter::run`] returns.
    ///
    /// ```
    /// use conjoin::task::{Limited, Limiter};
    /// use std::future::{Ready, ready};
    ///
    /// let job: Limited<Ready<u8>> = Limiter::new(1, 0).run(ready(1));
    /// assert_eq!(futures::executor::block_on(job), Ok(1));
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Limited<F> {
        // First, so that a job is gone before the next one gets its turn.
        #[pin]
        job: Slot<F, Infallible>,
        admission: Admission,
    }
}

impl<F: Future> Future for Limited<F> {
    type Output = Result<F::Output, Overloaded>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        let outcome = match ready!(this.admission.poll_turn(cx)) {
            Ok(()) => match this.job.as_mut().poll_input(cx) {
                Some(output) => Ok(ready!(output)),
                None => polled_after_completion("Limited"),
            },
            Err(overloaded) => Err(overloaded),
        };
        this.job.clear();
        *this.admission = Admission::Over;
        Poll::Ready(outcome)
    }
}

fused_future!(Limited<F>, |limited| matches!(limited.admission, Admission::Over));
