//! `zip` and `zip_longest`.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::group::{FullRows, PaddedRows, StreamInputs};
use super::rows::{Rows, Zippable};
use super::zip_inputs::ZipInputs;
use crate::engine::rule::KeepAll;
use crate::engine::stream_slot::{TakeAny, TakeItem};
use crate::returned::fused_stream;

/// Gives rows of one item from each stream, in the shape of the inputs: a tuple, array or `Vec`.
///
/// ```text
/// a    --1-----2--3--|
/// b    ----x-y----------z
/// zip  ----1x--2y----|
/// ```
///
/// It ends as soon as one input does, even while another is pending. Inputs after that one are not
/// pulled again, and items held for the unfinished row are dropped. With no inputs it ends at once.
///
/// ```
/// # futures::executor::block_on(async {
/// use futures::stream::{StreamExt, iter};
///
/// let rows = conjoin::stream::zip((iter(1..), iter("xy".chars())));
/// assert_eq!(rows.collect::<Vec<_>>().await, [(1, 'x'), (2, 'y')]);
/// # });
/// ```
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing: items that have arrived are held for the next one.
pub fn zip<I: ZipInputs>(inputs: I) -> Zip<I> {
    Zip { rows: Rows::new(inputs), types: PhantomData }
}

pin_project! {
    /// The stream that [`zip`] returns. Its items are rows, in the shape of the inputs.
    ///
    /// ```
    /// use futures::stream::{Repeat, repeat};
    ///
    /// let rows: conjoin::stream::Zip<[Repeat<u8>; 2]> = conjoin::stream::zip([repeat(1), repeat(2)]);
    /// assert_eq!(futures::executor::block_on_stream(rows).next(), Some([1, 2]));
    /// ```
    #[must_use = "streams do nothing unless polled"]
    pub struct Zip<I, L = <I as StreamInputs<KeepAll>>::Group> {
        #[pin]
        rows: Rows<L>,
        types: PhantomData<fn() -> I>,
    }
}

impl<I, L: Zippable<KeepAll, TakeItem, false> + FullRows> Stream for Zip<I, L> {
    type Item = L::Items;

    #[inline]
    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.project().rows.poll_next(cx).map(|row| row.map(|Ok(row)| row))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint::<false>()
    }
}

fused_stream!(Zip<I, L>, |zip| zip.rows.is_over());

/// Like [`zip`], with `None` in the place of each input that has ended. It ends when all have.
///
/// ```text
/// a            --1-----2--3---|
/// b            ----x-|
/// zip_longest  ----1x--2_-3_--|
/// ```
///
/// ```
/// # futures::executor::block_on(async {
/// use futures::stream::{StreamExt, iter};
///
/// let rows = conjoin::stream::zip_longest((iter(1..=2), iter(['x'])));
/// assert_eq!(rows.collect::<Vec<_>>().await, [(Some(1), Some('x')), (Some(2), None)]);
/// # });
/// ```
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing.
pub fn zip_longest<I: ZipInputs>(inputs: I) -> ZipLongest<I> {
    ZipLongest { rows: Rows::new(inputs), types: PhantomData }
}

pin_project! {
    /// The stream that [`zip_longest`] returns. Its items are rows of `Option`s.
    ///
    /// ```
    /// use conjoin::stream::{ZipLongest, zip_longest};
    /// use futures::stream::{Empty, Repeat, empty, repeat};
    ///
    /// let rows: ZipLongest<(Repeat<u8>, Empty<u8>)> = zip_longest((repeat(1), empty()));
    /// assert_eq!(futures::executor::block_on_stream(rows).next(), Some((Some(1), None)));
    /// ```
    #[must_use = "streams do nothing unless polled"]
    pub struct ZipLongest<I, L = <I as StreamInputs<KeepAll>>::Group> {
        #[pin]
        rows: Rows<L>,
        types: PhantomData<fn() -> I>,
    }
}

impl<I, L: Zippable<KeepAll, TakeAny, true> + PaddedRows> Stream for ZipLongest<I, L> {
    type Item = L::Items;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.project().rows.poll_next(cx).map(|row| row.map(|Ok(row)| row))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint::<true>()
    }
}

fused_stream!(ZipLongest<I, L>, |zip| zip.rows.is_over());
