//! Streams as an applicative: what `combine!` and `try_combine!` give for them.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::group::{FullRows, StreamInputs};
use super::rows::{Rows, Zippable};
use crate::applicative::kind::Streams;
use crate::applicative::traits::TryApplicative;
use crate::applicative::{Applicative, HasKind};
use crate::engine::rule::{FirstError, KeepAll, Rule};
use crate::engine::stream_slot::TakeItem;
use crate::returned::fused_stream;
use crate::stuck::Origin;
use crate::tuple::{ArgsMut, ArgsOnce};

#[diagnostic::do_not_recommend]
impl<S: Stream> HasKind<Streams> for S {}

/// What the constructor `C` makes of a row of the streams `L`.
type Constructed<L, C> = <<L as FullRows>::Items as ArgsOnce<C>>::Output;

type Judged<L, C, R> = Result<Constructed<L, C>, <R as Rule>::Verdict>;

/// The next row through the constructor, which is dropped as the zip ends.
fn poll_constructed<R: Rule, L, C>(
    mut rows: Pin<&mut Rows<L>>,
    constructor: &mut Option<C>,
    cx: &mut Context<'_>,
) -> Poll<Option<Judged<L, C, R>>>
where
    L: Zippable<R, TakeItem, false> + FullRows,
    <L as FullRows>::Items: ArgsMut<C>,
{
    Poll::Ready(match ready!(rows.as_mut().poll_next(cx)) {
        Some(Ok(row)) => constructor.as_mut().map(|constructor| Ok(row.pass_mut(constructor))),
        last => {
            *constructor = None;
            last.and_then(Result::err).map(Err)
        }
    })
}

pin_project! {
    /// The stream that [`combine!`](crate::combine) returns when its inputs are streams.
    ///
    /// It is a [`zip`](super::zip) whose rows go through a constructor.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use futures::stream::{StreamExt, iter};
    ///
    /// #[derive(Debug, PartialEq)]
    /// struct Point { x: u8, y: u8 }
    ///
    /// let points = conjoin::combine!(Point { x: iter([1, 2]), y: iter(10..) });
    /// assert_eq!(points.collect::<Vec<_>>().await, [Point { x: 1, y: 10 }, Point { x: 2, y: 11 }]);
    /// # });
    /// ```
    #[must_use = "streams do nothing unless polled"]
    pub struct Combine<I, C, L = <I as StreamInputs<KeepAll>>::Group> {
        #[pin]
        rows: Rows<L>,
        constructor: Option<C>,
        types: PhantomData<fn() -> I>,
    }
}

impl<I, C, L> Stream for Combine<I, C, L>
where
    L: Zippable<KeepAll, TakeItem, false> + FullRows,
    <L as FullRows>::Items: ArgsMut<C>,
{
    type Item = Constructed<L, C>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.project();
        poll_constructed(this.rows, this.constructor, cx).map(|item| item.map(|Ok(item)| item))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint::<false>()
    }
}

fused_stream!(Combine<I, C, L>, |zip| zip.rows.is_over());

#[diagnostic::do_not_recommend]
impl<I, C> Applicative<I, C> for Streams
where
    I: StreamInputs<KeepAll, Group: Zippable<KeepAll, TakeItem, false> + FullRows>,
    <I::Group as FullRows>::Items: ArgsMut<C>,
{
    type Output = Combine<I, C>;

    fn combine(inputs: I, constructor: C) -> Self::Output {
        Combine { rows: Rows::new(inputs), constructor: Some(constructor), types: PhantomData }
    }
}

pin_project! {
    /// The stream that [`try_combine!`](crate::try_combine) returns for streams of `Result`s.
    ///
    /// ```text
    /// a            --1-----------2
    /// b            ----x---!--y
    /// try_combine  ----1x--!|
    /// ```
    ///
    /// It is a [`zip`](super::zip) that also ends after the first error, which it gives at once.
    /// Dropping a `next()` loses nothing.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let (a, b) = (iter([Ok(1), Ok(2), Ok(3)]), iter([Ok(10), Err("lost"), Ok(30)]));
    ///
    /// let sums = conjoin::try_combine!(a, b, |a, b| a + b);
    /// assert_eq!(sums.collect::<Vec<_>>().await, [Ok(11), Err("lost")]);
    /// # });
    /// ```
    #[must_use = "streams do nothing unless polled"]
    pub struct TryCombine<I, C, E, L = <I as StreamInputs<FirstError<E>>>::Group> {
        #[pin]
        rows: Rows<L>,
        constructor: Option<C>,
        types: PhantomData<fn() -> (I, E)>,
    }
}

impl<I, C, E, L> Stream for TryCombine<I, C, E, L>
where
    L: Zippable<FirstError<E>, TakeItem, false> + FullRows,
    <L as FullRows>::Items: ArgsMut<C>,
{
    type Item = Result<Constructed<L, C>, E>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.project();
        poll_constructed(this.rows, this.constructor, cx)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (fewest, most) = self.rows.size_hint::<false>();
        // An error can cut the rows short, or follow the last of them.
        let error = usize::from(!self.rows.is_over());
        (fewest.min(1), most.and_then(|most| most.checked_add(error)))
    }
}

fused_stream!(TryCombine<I, C, E, L>, |zip| zip.rows.is_over());

impl<I, C, E> TryApplicative<I, C, E> for Streams
where
    I: StreamInputs<FirstError<E>, Group: Zippable<FirstError<E>, TakeItem, false> + FullRows>,
    <I::Group as FullRows>::Items: ArgsMut<C>,
{
    type Output = TryCombine<I, C, E>;

    fn try_combine(inputs: I, constructor: C, _: Origin) -> Self::Output {
        TryCombine { rows: Rows::new(inputs), constructor: Some(constructor), types: PhantomData }
    }
}
