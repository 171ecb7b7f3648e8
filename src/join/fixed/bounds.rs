//! The bounds that a user's generic function can put on the inputs of a fixed join.
//!
//! Each is sealed by its private supertrait and its blanket impl.

use super::inner::{FixedFutures, Kept, Outputs, Slots};
use crate::engine::rule::{FirstError, FirstOutput, KeepAll};
#[cfg(feature = "alloc")]
use crate::{engine::rule::FirstOk, tuple::Uniform};

/// What [`join`](crate::join()) takes: a tuple of 1 to 26 futures, or an array of futures.
///
/// Use it to write a function that is generic over those. It cannot be implemented for other types,
/// and its supertrait is private detail. If the function spawns the join, add `where Join<I>: Send`.
///
/// ```
/// use conjoin::combinators::JoinInputs;
/// use std::time::{Duration, Instant};
///
/// async fn timed<I: JoinInputs>(inputs: I) -> (I::Output, Duration) {
///     let start = Instant::now();
///     (conjoin::join(inputs).await, start.elapsed())
/// }
///
/// let (outputs, _) = futures::executor::block_on(timed((async { 1 }, async { 'a' })));
/// assert_eq!(outputs, (1, 'a'));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 futures, or an array of futures",
    note = "several futures go in a tuple: write `join((a, b))`",
    note = "for a `Vec` or an iterator, use `all_of`"
)]
pub trait JoinInputs:
    FixedFutures<KeepAll, Slots: Slots<KeepAll> + Outputs<All = Self::Output>>
{
    /// The tuple or array of the outputs.
    type Output;
}

impl<I: FixedFutures<KeepAll, Slots: Slots<KeepAll>>> JoinInputs for I {
    type Output = Kept<I::Slots>;
}

/// What [`try_join`](crate::try_join) takes: [`JoinInputs`] that all give a `Result` with the error `E`.
///
/// ```
/// use conjoin::combinators::TryJoinInputs;
///
/// async fn all_or_none<I: TryJoinInputs<E>, E>(inputs: I) -> Option<I::Ok> {
///     conjoin::try_join(inputs).await.ok()
/// }
///
/// let inputs = (async { "1".parse::<u8>() }, async { "x".parse::<u32>() });
/// assert_eq!(futures::executor::block_on(all_or_none(inputs)), None);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 futures, or an array of futures",
    note = "several futures go in a tuple: write `try_join((a, b))`",
    note = "for a `Vec` or an iterator, use `try_all_of`"
)]
pub trait TryJoinInputs<E>:
    FixedFutures<FirstError<E>, Slots: Slots<FirstError<E>> + Outputs<All = Self::Ok>>
{
    /// The tuple or array of the successes.
    type Ok;
}

impl<I: FixedFutures<FirstError<E>, Slots: Slots<FirstError<E>>>, E> TryJoinInputs<E> for I {
    type Ok = Kept<I::Slots>;
}

/// What [`race`](crate::race) takes: [`JoinInputs`] that all give a `T`.
///
/// ```
/// use conjoin::combinators::RaceInputs;
///
/// async fn either<T>(inputs: impl RaceInputs<T>) -> T {
///     conjoin::race(inputs).fair().await
/// }
///
/// assert_eq!(futures::executor::block_on(either((std::future::pending(), async { 7 }))), 7);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 futures, or an array of futures",
    note = "several futures go in a tuple: write `race((a, b))`",
    note = "for a `Vec` or an iterator, use `any_of`"
)]
pub trait RaceInputs<T>: FixedFutures<FirstOutput<T>, Slots: Slots<FirstOutput<T>>> {}

impl<I: FixedFutures<FirstOutput<T>, Slots: Slots<FirstOutput<T>>>, T> RaceInputs<T> for I {}

/// What [`race_ok`](crate::race_ok) takes: [`JoinInputs`] that all give a `Result<T, E>`.
///
/// ```
/// use conjoin::combinators::RaceOkInputs;
///
/// async fn any_answer<T, E>(inputs: impl RaceOkInputs<T, E>) -> Option<T> {
///     conjoin::race_ok(inputs).await.ok()
/// }
///
/// let inputs = (async { Err("down") }, async { Ok(7) });
/// assert_eq!(futures::executor::block_on(any_answer(inputs)), Some(7));
/// ```
#[cfg(feature = "alloc")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 futures, or an array of futures",
    note = "several futures go in a tuple: write `race_ok((a, b))`",
    note = "for a `Vec` or an iterator, use `any_ok`"
)]
pub trait RaceOkInputs<T, E>:
    FixedFutures<FirstOk<T, E>, Slots: Slots<FirstOk<T, E>> + Outputs<All: Uniform<E>>>
{
}

#[cfg(feature = "alloc")]
impl<I, T, E> RaceOkInputs<T, E> for I where
    I: FixedFutures<FirstOk<T, E>, Slots: Slots<FirstOk<T, E>> + Outputs<All: Uniform<E>>>
{
}
