//! A collection as a stream of its outputs.

use alloc::collections::VecDeque;
use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;

use super::batch::{Batch, Fate, Policy};
use super::verb::limit_method;
use crate::returned::fused_stream;
use crate::wake::Pass;

/// Gives each future's output as it finishes, with the index of its input.
///
/// Inputs make progress only while the stream is polled. For a slow consumer, see
/// [`consume`](crate::stream::MapUnordered::consume).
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
    InCompletionOrder { batch: Batch::new(inputs, |_| Arrivals(VecDeque::new())), stalled: false }
}

/// The stream that [`in_completion_order`] gives.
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
    /// The last run may have met the end of the task's budget.
    stalled: bool,
}

/// Outputs that the consumer has yet to take.
struct Arrivals<T>(VecDeque<(usize, T)>);

impl<T> Policy<T> for Arrivals<T> {
    type Kept = Infallible;

    #[inline]
    fn admit(&mut self, index: usize, output: T) -> Fate<Infallible> {
        self.0.push_back((index, output));
        Fate::Noted
    }

    /// Without this, inputs that are ready at once would all run, however far behind the consumer is.
    #[inline]
    fn has_room(&self, limit: usize) -> bool {
        self.0.len() <= limit
    }
}

impl<F: Future<Output = T>, T> Stream for InCompletionOrder<F, T> {
    type Item = (usize, T);

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<(usize, T)>> {
        let Self { batch, stalled } = &mut *self;
        if batch.is_over() {
            return Poll::Ready(None);
        }
        // A run for each waiting output would have that many inputs refused.
        if !*stalled || batch.policy.as_ref().is_some_and(|arrivals| arrivals.0.is_empty()) {
            *stalled = batch.run("InCompletionOrder", cx) == Pass::Stalled;
        }
        let arrival = batch.policy.as_mut().and_then(|arrivals| arrivals.0.pop_front());
        if arrival.is_none() {
            if !batch.is_settled() {
                return Poll::Pending;
            }
            batch.close(|_, _| ());
        }
        Poll::Ready(arrival)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let batch = &self.batch;
        let left = batch
            .policy
            .as_ref()
            .map_or(0, |arrivals| batch.len() - batch.progress.finished + arrivals.0.len());
        (left, Some(left))
    }
}

fused_stream!(InCompletionOrder<F, T>, |stream| stream.batch.is_over());
limit_method!(InCompletionOrder<F, T>);
