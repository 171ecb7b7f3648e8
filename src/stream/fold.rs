//! Running a [`Fold`] over a stream.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::applicative::Fold;
use crate::applicative::covariant::fold::Accumulate;
use crate::pinned::slot::Slot;
use crate::returned::{fused_future, polled_after_completion};
use crate::wake::Stint;

impl<Item, A: Accumulate<Item>> Fold<Item, A> {
    /// Runs the fold over a stream, in one pass.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::applicative::Fold;
    ///
    /// let mean = conjoin::combine!(Fold::sum(), Fold::count(), |sum: usize, count| sum / count);
    /// assert_eq!(mean.over_stream(futures::stream::iter([2, 4, 9])).await, 5);
    /// # });
    /// ```
    pub fn over_stream<S: Stream<Item = Item>>(self, items: S) -> Folding<S, A> {
        Folding { items: Slot::new(items), accumulator: Some(self.accumulator) }
    }
}

pin_project! {
    /// The future that [`Fold::over_stream`] returns.
    ///
    /// ```
    /// use conjoin::{applicative::Fold, stream::Folding};
    ///
    /// let count: Folding<_, _> = Fold::count().over_stream(futures::stream::iter(0..3));
    /// assert_eq!(futures::executor::block_on(count), 3);
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Folding<S, A> {
        #[pin]
        items: Slot<S, Infallible>,
        accumulator: Option<A>,
    }
}

impl<S: Stream, A: Accumulate<S::Item>> Future for Folding<S, A> {
    type Output = A::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<A::Output> {
        let mut this = self.project();
        let Some(mut accumulator) = this.accumulator.take() else {
            polled_after_completion("Folding")
        };
        let mut stint = Stint::new();
        loop {
            match this.items.as_mut().poll_item(cx) {
                Some(Poll::Ready(Some(item))) => accumulator = accumulator.add(&item),
                Some(Poll::Pending) => break,
                Some(Poll::Ready(None)) | None => return Poll::Ready(accumulator.finish()),
            }
            if stint.is_over(cx) {
                break;
            }
        }
        *this.accumulator = Some(accumulator);
        Poll::Pending
    }
}

fused_future!(Folding<S, A>, |folding| folding.accumulator.is_none());
