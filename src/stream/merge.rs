//! `merge`.

use core::convert::Infallible;
use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::group::{Group, StreamInputs, Sweep};
use super::hint::Hints;
use crate::engine::rule::FirstOutput;
use crate::engine::stream_slot::StreamSlot;
use crate::pinned::{InspectRow, Visit};
use crate::returned::fused_stream;
use crate::wake::Step;

/// What [`merge`] takes: [`ZipInputs`](super::ZipInputs) whose items are all of the type `T`.
///
/// ```
/// use conjoin::stream::{MergeInputs, merge};
/// use futures::stream::{StreamExt, iter};
///
/// async fn count<T>(inputs: impl MergeInputs<T>) -> usize {
///     merge(inputs).count().await
/// }
///
/// assert_eq!(futures::executor::block_on(count((iter(1..3), iter([7])))), 3);
/// ```
// Its private supertrait and its blanket impl seal it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 streams, or an array or `Vec` of streams, with one type of item"
)]
pub trait MergeInputs<T>:
    StreamInputs<FirstOutput<T>, Group: Sweep<FirstItem<T>> + Group<Row: InspectRow<Hints>>>
{
}

impl<I, T> MergeInputs<T> for I where
    I: StreamInputs<FirstOutput<T>, Group: Sweep<FirstItem<T>> + Group<Row: InspectRow<Hints>>>
{
}

/// Gives every item of a tuple, array or `Vec` of streams, as it comes.
///
/// ```text
/// a      --1-----2--|
/// b      ----x-y-------z-|
/// merge  --1-x-y-2-----z-|
/// ```
///
/// It ends when all inputs have. In a `Vec`, only streams that were woken are polled.
///
/// ```
/// # futures::executor::block_on(async {
/// use futures::stream::{StreamExt, iter};
///
/// let merged = conjoin::stream::merge((iter([1, 2, 3]), iter(10..12)));
/// assert_eq!(merged.collect::<Vec<_>>().await, [1, 10, 2, 11, 3]);
/// # });
/// ```
///
/// # Fairness
///
/// Busy streams take turns, however many idle ones lie between them. For priorities, use
/// [`biased`](Merge::biased). Once an input has been pending, the merge yields now and then to give it
/// a chance, so a loop over `now_or_never` can stop early. One whose inputs are always ready never yields.
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing.
pub fn merge<I: MergeInputs<T>, T>(inputs: I) -> Merge<I, T> {
    let (group, live) = inputs.into_group();
    Merge { group, live, over: false, types: PhantomData }
}

pin_project! {
    /// The stream that [`merge`] returns.
    ///
    /// ```
    /// use futures::stream::{Repeat, repeat};
    ///
    /// let both: conjoin::stream::Merge<Vec<Repeat<u8>>, u8> = conjoin::stream::merge(vec![repeat(1), repeat(2)]);
    /// assert!(futures::executor::block_on_stream(both).take(4).eq([1, 2, 1, 2]));
    /// ```
    #[must_use = "streams do nothing unless polled"]
    pub struct Merge<I, T, L = <I as StreamInputs<FirstOutput<T>>>::Group> {
        #[pin]
        group: L,
        live: usize,
        over: bool,
        types: PhantomData<fn() -> (I, T)>,
    }
}

impl<I, T, L: Group> Merge<I, T, L> {
    /// Always gives the item of the earliest input that has one, so a busy input starves later ones.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let merged = conjoin::stream::merge((iter([1, 2]), iter([10, 20]))).biased();
    /// assert_eq!(merged.collect::<Vec<_>>().await, [1, 2, 10, 20]);
    /// # });
    /// ```
    pub fn biased(mut self) -> Self {
        self.group.bias();
        self
    }
}

/// The state of one sweep, which stops at the first item.
pub struct FirstItem<T> {
    item: Option<T>,
    ended: usize,
}

impl<S: Stream> Visit<StreamSlot<S, Infallible>> for FirstItem<S::Item> {
    #[inline]
    fn visit(&mut self, slot: Pin<&mut StreamSlot<S, Infallible>>, cx: &mut Context<'_>) -> Step {
        match slot.pull(cx) {
            Some(Poll::Pending) => return Step::Pending,
            Some(Poll::Ready(Some(item))) => {
                self.item = Some(item);
                return Step::Stop;
            }
            Some(Poll::Ready(None)) => self.ended += 1,
            None => return Step::Absent,
        }
        Step::Settled
    }
}

impl<I, T, L: Sweep<FirstItem<T>> + Group<Row: InspectRow<Hints>>> Stream for Merge<I, T, L> {
    type Item = T;

    #[inline]
    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let mut this = self.project();
        if *this.over {
            return Poll::Ready(None);
        }
        let mut first = FirstItem { item: None, ended: 0 };
        // A panic in a stream would leave the count wrong, so it ends the merge.
        *this.over = true;
        let _ = this.group.as_mut().until_item(&mut first, cx);
        *this.live -= first.ended;
        if *this.live == 0 {
            this.group.close();
            return Poll::Ready(None);
        }
        *this.over = false;
        if first.item.is_some() {
            return Poll::Ready(first.item);
        }
        this.group.pend(cx);
        Poll::Pending
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.over { super::hint::NOTHING } else { self.group.inspect(Hints::new()).unpulled }
    }
}

fused_stream!(Merge<I, T, L>, |merge| merge.over);
