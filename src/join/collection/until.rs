//! `all_of` with a deadline.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::AllOf;
use super::batch::Progress;
use crate::engine::slot::Slot;
use crate::returned::fused_future;
use crate::wake::{Pace, Pass, Rotation};

const NAME: &str = "Until";

/// If this many inputs finish in one run and others then stall, the task's budget may have run out.
const BURST: usize = 16;

impl<F, T> AllOf<F, T> {
    /// Stops waiting when `signal` finishes, and gives what had finished by then.
    ///
    /// It returns early if all inputs finish. An input that is ready at the same time as the signal
    /// counts as finished. Those that are not are dropped.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use tokio::time::{Duration, sleep};
    ///
    /// async fn shard(millis: u64) -> u64 {
    ///     sleep(Duration::from_millis(millis)).await;
    ///     millis
    /// }
    ///
    /// let deadline = sleep(Duration::from_millis(50));
    /// let answers = conjoin::all_of([10, 900, 30].map(shard)).until(deadline).await;
    /// assert_eq!(answers, [Some(10), None, Some(30)]);
    /// # }
    /// ```
    pub fn until<S: IntoFuture>(self, signal: S) -> Until<F, S::IntoFuture, T> {
        Until {
            all: self,
            signal: Slot::new(signal.into_future()),
            rotation: Rotation::new(),
            met_budget: false,
        }
    }
}

pin_project! {
    /// The future that [`AllOf::until`] gives.
    ///
    /// ```
    /// use std::future::{Pending, Ready, pending, ready};
    ///
    /// let partial: conjoin::Until<Pending<u8>, Ready<()>> = conjoin::all_of([pending()]).until(ready(()));
    /// assert_eq!(futures::executor::block_on(partial), [None]);
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Until<F, S, T = <F as Future>::Output> {
        all: AllOf<F, T>,
        #[pin]
        signal: Slot<S, Infallible>,
        rotation: Rotation,
        // Inputs that were ready may have been refused for want of tokio's task budget.
        met_budget: bool,
    }
}

impl<F: Future<Output = T>, S: Future, T> Future for Until<F, S, T> {
    type Output = Vec<Option<T>>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Vec<Option<T>>> {
        let mut this = self.project();
        let batch = &mut this.all.batch;
        let signal_first = this.rotation.take_turn::<2>() == [0, 1];
        if signal_first {
            this.signal.as_mut().poll_input(cx);
        }
        // No new work after the signal, though every input gets its chance in the first poll.
        if !this.signal.is_running() && batch.progress.started > 0 {
            batch.progress.limit = 0;
        }
        let finished_before = batch.progress.finished;
        let is_burst = |progress: Progress| progress.finished - finished_before >= BURST;
        let stalled = batch.run(NAME, cx) == Pass::Stalled;
        *this.met_budget |= stalled && is_burst(batch.progress);
        if !batch.is_settled() {
            if !signal_first {
                this.signal.as_mut().poll_input(cx);
            }
            if this.signal.is_running() {
                return Poll::Pending;
            }
            batch.progress.limit = 0;
            // An input that was refused is ready, but tokio may not have woken it yet.
            let recheck_all = *this.met_budget && !is_burst(batch.progress);
            if recheck_all {
                batch.revisit_all();
            }
            if recheck_all || (stalled && !*this.met_budget) {
                batch.run_as(Pace::Thorough, NAME, cx);
            }
            if *this.met_budget && is_burst(batch.progress) && !batch.is_settled() {
                // More may be ready, and only a fresh budget can tell.
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
        }
        let outputs = batch.close(|_, remains| remains.partial());
        this.signal.set(Slot::Empty);
        Poll::Ready(outputs)
    }
}

fused_future!(Until<F, S, T>, |until| until.all.batch.is_over());
