//! The fixed joins that keep every error, and so need an allocator when they fail.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::bounds::RaceOkInputs;
use super::inner::{Fixed, FixedFutures, Kept, Slots, fixed};
use super::order::fair_method;
use crate::Errors;
use crate::applicative::kind::Futures;
use crate::applicative::traits::Validation;
use crate::engine::rule::{FirstOk, KeepAll};
use crate::returned::fused_future;
use crate::stuck::Origin;
use crate::tuple::{ArgsOnce, ResultRow, Uniform, pass_if_ok};

pin_project! {
    /// The future that [`validate!`](crate::validate) returns when its inputs are futures.
    ///
    /// It awaits to `Ok` of the constructor's value, or to the [`Errors`] of all inputs that failed.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// type Check = Ready<Result<u8, &'static str>>;
    /// let checks: conjoin::Validate<(Check, Check), _, &str> =
    ///     conjoin::validate!(ready(Ok(1)), ready(Err("no")), u8::max);
    /// assert_eq!(futures::executor::block_on(checks).unwrap_err().len(), 1);
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Validate<I, C, E, S = <I as FixedFutures<KeepAll>>::Slots> {
        #[pin]
        inner: Fixed<S, C>,
        types: PhantomData<fn() -> (I, E)>,
    }
}

type Values<S, E> = <Kept<S> as ResultRow<E>>::Values;

impl<I, C, E, S> Future for Validate<I, C, E, S>
where
    S: Slots<KeepAll>,
    Kept<S>: ResultRow<E, Values: ArgsOnce<C>>,
{
    type Output = Result<<Values<S, E> as ArgsOnce<C>>::Output, Errors<E>>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().inner.poll::<KeepAll, _>("Validate", cx, |Ok(results), constructor| {
            pass_if_ok(results.values_or_errors(), constructor)
        })
    }
}

fused_future!(Validate<I, C, E, S>, |join| join.inner.is_over(), join.inner.census());

impl<I, C, E> Validation<I, C, E> for Futures
where
    I: FixedFutures<KeepAll, Slots: Slots<KeepAll>>,
    Kept<I::Slots>: ResultRow<E, Values: ArgsOnce<C>>,
{
    type Output = Validate<I, C, E>;

    fn validate(inputs: I, constructor: C, origin: Origin) -> Self::Output {
        fixed!(Validate { types: PhantomData }, KeepAll, inputs: I, constructor, origin)
    }
}

/// Waits for the first of a tuple or array of futures to succeed, or gives all of their errors.
///
/// The others are dropped before the success is returned. It allocates only if all fail. Fairness
/// and cancel safety are as for [`race`](crate::race): in a loop, use [`fair`](RaceOk::fair).
///
/// ```
/// # futures::executor::block_on(async {
/// let cache = async { Err("miss") };
/// let origin = async { Ok(7) };
///
/// assert_eq!(conjoin::race_ok((cache, origin)).await, Ok(7));
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn race_ok<I: RaceOkInputs<T, E>, T, E>(inputs: I) -> RaceOk<I, T, E> {
    const { assert!(I::LEN > 0, "`race_ok` needs at least one input; `any_ok` accepts none") };
    fixed!(RaceOk { types: PhantomData }, FirstOk<T, E>, inputs: I, (), Origin::caller())
}

pin_project! {
    /// The future that [`race_ok`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let race: conjoin::RaceOk<[Ready<Result<u8, ()>>; 1], u8, ()> = conjoin::race_ok([ready(Ok(1))]);
    /// assert_eq!(futures::executor::block_on(race), Ok(1));
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct RaceOk<I, T, E, S = <I as FixedFutures<FirstOk<T, E>>>::Slots> {
        #[pin]
        inner: Fixed<S>,
        types: PhantomData<(fn() -> I, FirstOk<T, E>)>,
    }
}

impl<I, T, E, S> Future for RaceOk<I, T, E, S>
where
    S: Slots<FirstOk<T, E>>,
    Kept<S>: Uniform<E>,
{
    type Output = Result<T, Errors<E>>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().inner.poll::<FirstOk<T, E>, _>("RaceOk", cx, |outcome, ()| match outcome {
            Ok(errors) => Err(Errors::new(errors.into_members().enumerate().collect())),
            Err(success) => Ok(success),
        })
    }
}

fused_future!(RaceOk<I, T, E, S>, |race| race.inner.is_over(), race.inner.census());
fair_method!(RaceOk<I, T, E, S>, FirstOk<T, E>, "race_ok");
