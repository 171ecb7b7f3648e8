//! `all_of` with a deadline.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::AllOf;
use super::batch::Batch;
use crate::pinned::slot::Slot;
use crate::returned::fused_future;
use crate::stuck::Hush;
use crate::wake::{LastCall, Rotation};

const NAME: &str = "Until";

impl<F, T> AllOf<F, T> {
    /// Stops waiting when `signal` finishes, and gives what had finished by then.
    ///
    /// It returns early if all inputs finish. An input that is ready at the same time as the signal
    /// counts as finished. The others are dropped.
    ///
    /// Under tokio, a ready input looks pending once the task's budget is spent. With the `tokio`
    /// feature, such an input is polled again after a yield, so no value is lost unless one input
    /// alone needs more than a whole budget, or other work leaves next to none for 128 polls in a row.
    /// An input that spends much inside tokio's `cooperative` can be lost too, as that hides the refusal.
    ///
    /// Without the feature, a spent budget can only be guessed from many inputs finishing at once. A
    /// value can then be lost if other work, or a few costly inputs, have spent the budget.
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
        let last_call = LastCall::new(self.batch.counts.started > 0);
        Until { all: self, signal: Slot::of(signal), rotation: Rotation::new(), last_call }
    }
}

pin_project! {
    /// The future that [`AllOf::until`] returns.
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
        last_call: LastCall,
    }
}

impl<F: Future<Output = T>, S: Future, T> Future for Until<F, S, T> {
    type Output = Vec<Option<T>>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Vec<Option<T>>> {
        let mut this = self.project();
        let batch = &mut this.all.batch;
        let inputs_first = this.signal.as_mut().is_running() && this.rotation.swaps();
        let mut run = |batch: &mut Batch<_, _, _>, cx: &mut Context<'_>| {
            batch.run(NAME, cx);
            this.last_call.note_run(batch.counts.finished);
        };
        if inputs_first {
            run(batch, cx);
        }
        if let Some(Poll::Ready(_)) = this.signal.as_mut().poll_input(cx) {
            batch.start_no_more();
        }
        match (this.signal.as_mut().is_running(), inputs_first) {
            (true, true) => {}
            (true, false) => run(batch, cx),
            // The last call begins with a budget of its own.
            (false, true) => cx.waker().wake_by_ref(),
            (false, false) => batch.run_last_call(this.last_call, NAME, cx),
        }
        if !batch.is_settled() {
            batch.scheduler.pend(cx);
            batch.note_wait(NAME);
            return Poll::Pending;
        }
        let outputs = batch.close(|_, batch| batch.take_partial());
        let _loser = Hush::new();
        this.signal.clear();
        Poll::Ready(outputs)
    }
}

fused_future!(Until<F, S, T>, |until| until.all.batch.is_over(), until.all.batch.census());
