//! `combine_latest`.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::group::{ClonedRows, Group, StreamInputs, Sweep};
use super::hint::{Hints, NOTHING};
use super::zip_inputs::ZipInputs;
use crate::engine::rule::KeepAll;
use crate::engine::stream_slot::{CloneItem, StreamSlot};
use crate::pinned::{InspectRow, Visit};
use crate::returned::fused_stream;
use crate::wake::{Step, Stint};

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
pub fn combine_latest<I: ZipInputs>(inputs: I) -> CombineLatest<I> {
    let (group, live) = inputs.into_group();
    CombineLatest { group, census: Census { live, silent: live }, over: false, types: PhantomData }
}

pin_project! {
    /// The stream that [`combine_latest`] returns. Its items are rows, in the shape of the inputs.
    ///
    /// ```
    /// use conjoin::stream::{CombineLatest, combine_latest};
    /// use futures::stream::{Repeat, repeat};
    ///
    /// let rows: CombineLatest<Vec<Repeat<u8>>> = combine_latest(vec![repeat(1), repeat(2)]);
    /// assert_eq!(futures::executor::block_on_stream(rows).next(), Some(vec![1, 2]));
    /// ```
    #[must_use = "streams do nothing unless polled"]
    pub struct CombineLatest<I, L = <I as StreamInputs<KeepAll>>::Group> {
        #[pin]
        group: L,
        census: Census,
        over: bool,
        types: PhantomData<fn() -> I>,
    }
}

/// Counts the streams. As a visitor, it stops a sweep at the first item.
pub struct Census {
    /// Streams that may give another item; 0 also once no row can ever be made.
    live: usize,
    /// Streams that have yet to give their first.
    silent: usize,
}

impl<S: Stream<Item = T>, T> Visit<StreamSlot<S, T>> for Census {
    fn visit(&mut self, mut slot: Pin<&mut StreamSlot<S, T>>, cx: &mut Context<'_>) -> Step {
        match slot.as_mut().pull(cx) {
            None => Step::Absent,
            Some(Poll::Pending) => Step::Pending,
            Some(Poll::Ready(Some(item))) => {
                self.silent -= usize::from(!slot.as_mut().is_holding());
                *slot.held() = Some(item);
                Step::Stop
            }
            Some(Poll::Ready(None)) if slot.as_mut().is_holding() => {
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
    L: Sweep<Census> + ClonedRows + Group<Row: InspectRow<Hints>>,
{
    type Item = L::Items;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let mut this = self.project();
        if *this.over {
            return Poll::Ready(None);
        }
        let mut stint = Stint::new();
        loop {
            let silent_before = this.census.silent;
            // A panic in a stream would leave the counts wrong, so it ends this one.
            *this.over = true;
            let flow = this.group.as_mut().until_item(this.census, cx);
            if this.census.live == 0 {
                this.group.close();
                return Poll::Ready(None);
            }
            *this.over = false;
            if flow.is_continue() {
                break;
            }
            if this.census.silent == 0 {
                return Poll::Ready(Some(this.group.extract::<CloneItem>()));
            }
            // One input may be always ready, while another has yet to give anything.
            if this.census.silent == silent_before && stint.is_over(cx) {
                break;
            }
        }
        this.group.pend(cx);
        Poll::Pending
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.over || self.census.live == 0 {
            return NOTHING;
        }
        let Hints { shortest, unpulled, .. } = self.group.inspect(Hints::new());
        // Until the first row, any number of items may be overwritten.
        let fewest = if self.census.silent == 0 { unpulled.0 } else { shortest.0.min(1) };
        (fewest, unpulled.1)
    }
}

fused_stream!(CombineLatest<I, L>, |latest| latest.over);
