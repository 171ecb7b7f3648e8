//! `join`, `try_join` and `race`, on tuples and arrays.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::bounds::{JoinInputs, RaceInputs, TryJoinInputs};
use super::inner::{Fixed, FixedFutures, Kept, Slots, fixed};
use super::order::{biased_method, fair_method};
use crate::engine::rule::{FirstError, FirstOutput, KeepAll};
use crate::returned::fused_future;
use crate::stuck::Origin;

/// Waits for a tuple of 1 to 26 futures, or an array of any length, and gives their outputs in the
/// same shape.
///
/// Nothing is allocated. Every unfinished input is polled at every wake, so for more than a few
/// dozen inputs [`all_of`](crate::all_of) is faster.
///
/// ```
/// # futures::executor::block_on(async {
/// use std::future::ready;
///
/// assert_eq!(conjoin::join((async { 1 }, async { "two" })).await, (1, "two"));
/// assert_eq!(conjoin::join([1, 2, 3].map(ready)).await, [1, 2, 3]);
/// # });
/// ```
///
/// # Fairness
///
/// A busy input starves no other. To that end, a join that has been polled sixteen times stops going
/// through its inputs in order, and lets them take turns at being first. To keep the order for ever, use
/// [`biased`](Join::biased).
///
/// # Cancel safety
///
/// Dropping the join drops its inputs, and the outputs of those that have finished. To keep them
/// across a `select!`, pin the join outside and pass it by `&mut`.
#[inline]
#[cfg_attr(feature = "tracing", track_caller)]
pub fn join<I: JoinInputs>(inputs: I) -> Join<I> {
    fixed!(Join { types: PhantomData }, KeepAll, inputs: I, (), Origin::caller())
}

pin_project! {
    /// The future that [`join`] returns. It awaits to the tuple or array of the outputs.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let both: conjoin::Join<(Ready<u8>, Ready<char>)> = conjoin::join((ready(1), ready('a')));
    /// assert_eq!(futures::executor::block_on(both), (1, 'a'));
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Join<I, S = <I as FixedFutures<KeepAll>>::Slots> {
        #[pin]
        inner: Fixed<S>,
        types: PhantomData<fn() -> I>,
    }
}

impl<I, S: Slots<KeepAll>> Future for Join<I, S> {
    type Output = Kept<S>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().inner.poll::<KeepAll, _>("Join", cx, |Ok(outputs), ()| outputs)
    }
}

fused_future!(Join<I, S>, |join| join.inner.is_over(), join.inner.census());
biased_method!(Join<I, S>, "join", "(Ok(1), Ok(2))");

/// Like [`join`] for futures of `Result`s: the earliest error ends it at once.
///
/// The other inputs are dropped before the error is returned.
///
/// ```
/// # futures::executor::block_on(async {
/// let never = std::future::pending::<Result<u8, &str>>();
/// let failing = async { Err::<char, _>("refused") };
///
/// assert_eq!(conjoin::try_join((never, failing)).await, Err("refused"));
/// # });
/// ```
#[inline]
#[cfg_attr(feature = "tracing", track_caller)]
pub fn try_join<I: TryJoinInputs<E>, E>(inputs: I) -> TryJoin<I, E> {
    fixed!(TryJoin { types: PhantomData }, FirstError<E>, inputs: I, (), Origin::caller())
}

pin_project! {
    /// The future that [`try_join`] returns. It awaits to all of the successes, or to the first error.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::TryJoin<[Ready<Result<u8, ()>>; 1], ()> = conjoin::try_join([ready(Ok(1))]);
    /// assert_eq!(futures::executor::block_on(all), Ok([1]));
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct TryJoin<I, E, S = <I as FixedFutures<FirstError<E>>>::Slots> {
        #[pin]
        inner: Fixed<S>,
        types: PhantomData<fn() -> (I, E)>,
    }
}

impl<I, E, S: Slots<FirstError<E>>> Future for TryJoin<I, E, S> {
    type Output = Result<Kept<S>, E>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().inner.poll::<FirstError<E>, _>("TryJoin", cx, |outcome, ()| outcome)
    }
}

fused_future!(TryJoin<I, E, S>, |join| join.inner.is_over(), join.inner.census());
biased_method!(TryJoin<I, E, S>, "try_join", "Ok((1, 2))");

/// Gives the output of the first of a tuple or array of futures to finish.
///
/// The inputs must all have the same type of output. The losers are dropped before the winner's
/// output is returned. Cancel safety is as for [`join`].
///
/// **In a loop, use [`fair`](Race::fair).** Each new race polls its first input first, so if that one
/// is always ready, the others never win.
///
/// ```
/// # futures::executor::block_on(async {
/// assert_eq!(conjoin::race((std::future::pending(), async { 7 })).await, 7);
/// # });
/// ```
///
/// A race of nothing could never end, so it does not build:
///
/// ```compile_fail,E0080
/// let none: [std::future::Ready<u8>; 0] = [];
/// let _ = conjoin::race(none);
/// ```
#[inline]
#[cfg_attr(feature = "tracing", track_caller)]
pub fn race<I: RaceInputs<T>, T>(inputs: I) -> Race<I, T> {
    const { assert!(I::LEN > 0, "`race` needs at least one input; `any_of` accepts none") };
    fixed!(Race { types: PhantomData }, FirstOutput<T>, inputs: I, (), Origin::caller())
}

pin_project! {
    /// The future that [`race`] returns.
    ///
    /// ```
    /// use std::future::{Pending, Ready, pending, ready};
    ///
    /// let race: conjoin::Race<(Pending<u8>, Ready<u8>), u8> = conjoin::race((pending(), ready(1)));
    /// assert_eq!(futures::executor::block_on(race), 1);
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Race<I, T, S = <I as FixedFutures<FirstOutput<T>>>::Slots> {
        #[pin]
        inner: Fixed<S>,
        types: PhantomData<fn() -> (I, T)>,
    }
}

impl<I, T, S: Slots<FirstOutput<T>>> Future for Race<I, T, S> {
    type Output = T;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T> {
        self.project().inner.poll::<FirstOutput<T>, _>("Race", cx, |outcome, ()| {
            outcome.err().expect("a race has an input, and its output decides")
        })
    }
}

fused_future!(Race<I, T, S>, |race| race.inner.is_over(), race.inner.census());
biased_method!(Race<I, T, S>, "race", "Ok(1)");
fair_method!(Race<I, T, S>, FirstOutput<T>, "race");

/// The joins of `async_let!` and `try_async_let!`. The public ones do not call these, as in a debug
/// build that would copy the inputs.
pub mod of_statements {
    use super::*;

    /// [`join`](super::join), made at `origin`.
    pub fn join<I: JoinInputs>(inputs: I, origin: Origin) -> Join<I> {
        fixed!(Join { types: PhantomData }, KeepAll, inputs: I, (), origin)
    }

    /// [`try_join`](super::try_join), made at `origin`.
    pub fn try_join<I: TryJoinInputs<E>, E>(inputs: I, origin: Origin) -> TryJoin<I, E> {
        fixed!(TryJoin { types: PhantomData }, FirstError<E>, inputs: I, (), origin)
    }
}
