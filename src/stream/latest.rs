//! `combine_latest`.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::hint::{Hints, NOTHING};
use super::lane::{CloneItem, Lane};
use super::lanes::{Extracted, Lanes, StreamInputs, Sweep};
use crate::engine::rule::KeepAll;
use crate::pinned::{ExtractRow, InspectRow, Visit};
use crate::returned::fused_stream;
use crate::wake::{ITEMS_BETWEEN_YIELDS, Step};

/// Once every stream has given an item, gives a row of the latest ones for each new item.
///
/// ```text
/// a               -1-2------3--|
/// b               -----x--y-------z--|
/// combine_latest  -----2x-2y3y----3z-|
/// ```
///
/// The inputs are a tuple, array or `Vec`, and their items are cloned into rows of the same shape.
/// An input that ends keeps its last item. The stream ends when all have ended, or at once when one
/// ends without ever giving an item. Busy inputs take turns.
///
/// ```
/// # futures::executor::block_on(async {
/// use futures::stream::{StreamExt, iter};
///
/// let rows = conjoin::stream::combine_latest((iter([1, 2]), iter(['x'])));
/// assert_eq!(rows.collect::<Vec<_>>().await, [(1, 'x'), (2, 'x')]);
/// # });
/// ```
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing.
pub fn combine_latest<I: StreamInputs<KeepAll>>(inputs: I) -> CombineLatest<I> {
    let (lanes, live) = inputs.into_lanes();
    CombineLatest { lanes, census: Census { live, silent: live }, over: false, types: PhantomData }
}

pin_project! {
    /// The stream that [`combine_latest`] gives.
    ///
    /// ```
    /// use conjoin::stream::{CombineLatest, combine_latest};
    /// use futures::stream::{Repeat, repeat};
    ///
    /// let rows: CombineLatest<Vec<Repeat<u8>>> = combine_latest(vec![repeat(1), repeat(2)]);
    /// assert_eq!(futures::executor::block_on_stream(rows).next(), Some(vec![1, 2]));
    /// ```
    #[must_use = "streams do nothing unless polled"]
    pub struct CombineLatest<I, L = <I as StreamInputs<KeepAll>>::Lanes> {
        #[pin]
        lanes: L,
        census: Census,
        over: bool,
        types: PhantomData<fn() -> I>,
    }
}

/// Counts the lanes. As a visitor, it stops a sweep at the first item.
pub struct Census {
    /// Lanes that may give another item; 0 also once no row can ever be made.
    live: usize,
    /// Lanes that have yet to give their first.
    silent: usize,
}

impl<S: Stream<Item = T>, T> Visit<Lane<S, T>> for Census {
    #[inline]
    fn visit(&mut self, mut lane: Pin<&mut Lane<S, T>>, cx: &mut Context<'_>) -> Step {
        match lane.as_mut().pull(cx) {
            None => Step::Settled,
            Some(Poll::Pending) => Step::Pending,
            Some(Poll::Ready(Some(item))) => {
                self.silent -= usize::from(!lane.is_holding());
                *lane.held() = Some(item);
                Step::Stop
            }
            Some(Poll::Ready(None)) if lane.is_holding() => {
                self.live -= 1;
                Step::Settled
            }
            Some(Poll::Ready(None)) => {
                self.live = 0;
                Step::Stop
            }
        }
    }
}

impl<I, L> Stream for CombineLatest<I, L>
where
    L: Sweep<Census> + Lanes<Row: ExtractRow<CloneItem> + InspectRow<Hints>>,
{
    type Item = Extracted<L, CloneItem>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut this = self.project();
        if *this.over {
            return Poll::Ready(None);
        }
        let mut overwritten = 0;
        while overwritten < ITEMS_BETWEEN_YIELDS {
            let silent_before = this.census.silent;
            // A panic in a stream would leave the counts wrong, so it ends this one.
            *this.over = true;
            let flow = this.lanes.as_mut().sweep(this.census, cx);
            if this.census.live == 0 {
                this.lanes.close();
                return Poll::Ready(None);
            }
            *this.over = false;
            if flow.is_continue() {
                return Poll::Pending;
            }
            if this.census.silent == 0 {
                return Poll::Ready(Some(this.lanes.extract::<CloneItem>()));
            }
            overwritten += usize::from(this.census.silent == silent_before);
        }
        // One input is always ready, while another has yet to give anything.
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.over || self.census.live == 0 {
            return NOTHING;
        }
        let Hints { shortest, unpulled, .. } = self.lanes.inspect(Hints::new());
        // Until the first row, any number of items may be overwritten.
        let fewest = if self.census.silent == 0 { unpulled.0 } else { shortest.0.min(1) };
        (fewest, unpulled.1)
    }
}

fused_stream!(CombineLatest<I, L>, |latest| latest.over);
