//! A collection as a stream of its outputs.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;

use super::batch::Batch;
use super::policy::{Outcome, Policy};
use super::wrapper::limit_method;
use crate::engine::progress::Progress;
use crate::pinned::{Nudge, Nudged, nudge_at};
use crate::returned::fused_stream;

const NAME: &str = "InCompletionOrder";

/// Gives each future's output as it finishes, with the index of its input.
///
/// Inputs make progress only while the stream is polled. To await something slow between two
/// outputs, use [`alongside`](Progress::alongside).
///
/// ```
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() {
/// use futures::StreamExt;
/// use tokio::time::{Duration, sleep};
///
/// let naps = [30, 10, 20].map(|millis| sleep(Duration::from_millis(millis)));
///
/// let order: Vec<_> = conjoin::in_completion_order(naps).map(|(index, ())| index).collect().await;
/// assert_eq!(order, [1, 2, 0]);
/// # }
/// ```
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing.
pub fn in_completion_order<I, F, T>(inputs: I) -> InCompletionOrder<F, T>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = T>>,
{
    InCompletionOrder { batch: Batch::new(inputs, |_| Arrivals(VecDeque::new())), is_nudged: false }
}

/// The stream that [`in_completion_order`] returns.
///
/// ```
/// use std::future::{Ready, ready};
///
/// let stream: conjoin::InCompletionOrder<Ready<char>> = conjoin::in_completion_order([ready('a')]).limit(2);
/// assert!(futures::executor::block_on_stream(stream).eq([(0, 'a')]));
/// ```
#[must_use = "streams do nothing unless polled"]
pub struct InCompletionOrder<F, T = <F as Future>::Output> {
    batch: Batch<F, Infallible, Arrivals<T>>,
    is_nudged: bool,
}

/// Outputs that the consumer has yet to take.
struct Arrivals<T>(VecDeque<(usize, T)>);

impl<T> Policy<T> for Arrivals<T> {
    type Kept = Infallible;
    type Result = ();

    fn admit(&mut self, index: usize, output: T) -> Outcome<Infallible> {
        self.0.push_back((index, output));
        Outcome::Noted
    }

    fn conclude(&mut self, _: impl FnOnce() -> Vec<Infallible>) {}

    /// Without this, inputs that are ready at once would all run, however far behind the consumer is.
    fn has_room(&self, limit: usize) -> bool {
        self.0.len() <= limit
    }
}

impl<F: Future<Output = T>, T> Stream for InCompletionOrder<F, T> {
    type Item = (usize, T);

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<(usize, T)>> {
        if mem::take(&mut self.is_nudged) {
            self.poll_progress(cx);
            return Poll::Pending;
        }
        let batch = &mut self.batch;
        if batch.is_over() {
            return Poll::Ready(None);
        }
        if !batch.is_settled() && batch.scheduler.must_yield() {
            batch.scheduler.pend(cx);
            return Poll::Pending;
        }
        batch.run(NAME, cx);
        let arrival = batch.policy.as_mut().and_then(|arrivals| arrivals.0.pop_front());
        if arrival.is_none() {
            if !batch.is_settled() {
                batch.scheduler.pend(cx);
                return Poll::Pending;
            }
            batch.conclude();
        }
        Poll::Ready(arrival)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let batch = &self.batch;
        let left = batch
            .policy
            .as_ref()
            .map_or(0, |arrivals| batch.len() - batch.counts.finished + arrivals.0.len());
        (left, Some(left))
    }
}

impl<F: Future<Output = T>, T> Progress for InCompletionOrder<F, T> {
    fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        if !self.batch.is_settled() {
            self.batch.run(NAME, cx);
        }
        if !self.batch.is_settled() {
            self.batch.scheduler.pend(cx);
        }
    }

    #[cfg(feature = "std")]
    fn __survey(&self, survey: &mut crate::stuck::Survey) {
        self.add_to(survey);
    }
}

#[cfg(feature = "std")]
impl<F, T> InCompletionOrder<F, T> {
    pub(crate) fn add_to(&self, survey: &mut crate::stuck::Survey) {
        if !self.batch.is_over() {
            survey.add(format_args!("{self:?}"));
        }
    }
}

impl<F, T> Nudged for InCompletionOrder<F, T> {
    const NUDGE: Nudge<Self> = nudge_at!(is_nudged);
}

fused_stream!(InCompletionOrder<F, T>, |stream| stream.batch.is_over(), stream.batch.census());
limit_method!(InCompletionOrder<F, T>);
