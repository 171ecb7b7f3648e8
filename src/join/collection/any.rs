//! The joins that stop as soon as they have enough.

use alloc::vec::Vec;
use core::convert::{Infallible, identity};

use super::batch::Batch;
use super::policy::{ByRule, CountSuccesses, Labelled};
use super::wrapper::batch_future;
use crate::Errors;
use crate::engine::rule::{FirstOk, FirstOutput};

/// Gives the output of the first future to finish, or `None` if there are none.
///
/// The others are dropped before it is returned. Fairness and cancel safety are as for
/// [`all_of`](crate::all_of).
///
/// **In a loop, use [`fair`](AnyOf::fair).** Each new `any_of` polls its first input first, so if
/// that one is always ready, the others never win.
///
/// ```
/// # futures::executor::block_on(async {
/// async fn ask(mirror: u8) -> u8 {
///     if mirror != 2 { std::future::pending::<()>().await }
///     mirror
/// }
///
/// assert_eq!(conjoin::any_of((1..=3).map(ask)).await, Some(2));
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn any_of<I, F, T>(inputs: I) -> AnyOf<F, T>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = T>>,
{
    AnyOf { batch: Batch::new(inputs, |_| ByRule::new()) }
}

batch_future! {
    /// The future that [`any_of`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let first: conjoin::AnyOf<Ready<u8>> = conjoin::any_of([1, 2].map(ready)).limit(2);
    /// assert_eq!(futures::executor::block_on(first), Some(1));
    /// ```
    pub struct AnyOf<F, T = <F as Future>::Output>(Batch<F, Infallible, ByRule<FirstOutput<T>, T>>);
    impl[] where [F: Future<Output = T>] -> Option<T> {
        |outcome| outcome.err().map(|(_, first)| first)
    }
}

impl<F, T> AnyOf<F, T> {
    /// Begins at a random input and goes round from there, so that in a loop no input is starved.
    ///
    /// It does nothing once the future has been polled.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let mut wins = [0; 3];
    /// for _ in 0..300 {
    ///     let winner = conjoin::any_of((0..3).map(std::future::ready)).fair().await;
    ///     wins[winner.unwrap()] += 1;
    /// }
    /// assert!(wins.iter().all(|wins| *wins > 50));
    /// # });
    /// ```
    pub fn fair(mut self) -> Self {
        self.batch.rotate_at_random();
        self
    }
}

/// Gives the first success, or every error if all fail.
///
/// The others are dropped before the success is returned. With [`limit(1)`](AnyOk::limit) it tries
/// one input at a time, and with [`stagger`](AnyOk::stagger) it hedges. Fairness and cancel safety
/// are as for [`all_of`](crate::all_of).
///
/// ```
/// # futures::executor::block_on(async {
/// let mirrors = [Err("down"), Ok("hello"), Ok("late")].map(std::future::ready);
///
/// assert_eq!(conjoin::any_ok(mirrors).await, Ok("hello"));
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn any_ok<I, F, T, E>(inputs: I) -> AnyOk<F, T, E>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
{
    AnyOk { batch: Batch::new(inputs, |_| Labelled { label: 0, policy: ByRule::new() }) }
}

batch_future! {
    /// The future that [`any_ok`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let first: conjoin::AnyOk<Ready<_>, u8, ()> = conjoin::any_ok([Err(()), Ok(2)].map(ready)).limit(1);
    /// assert_eq!(futures::executor::block_on(first), Ok(2));
    /// ```
    pub struct AnyOk<F, T, E>(Batch<F, E, Labelled<Rotated, ByRule<FirstOk<T, E>, T>>>);
    impl[] where [F: Future<Output = Result<T, E>>] -> Result<T, Errors<E>> { success_or_errors }
}

impl<F, T, E> AnyOk<F, T, E> {
    /// Begins at a random input and goes round from there, as [`AnyOf::fair`] does.
    ///
    /// Errors keep the indexes that their inputs had in the iterator.
    pub fn fair(mut self) -> Self {
        let rotated = self.batch.rotate_at_random();
        self.batch.policy.iter_mut().for_each(|policy| policy.label = rotated);
        self
    }
}

/// How many places the inputs have been moved towards the front.
type Rotated = usize;

pub(super) fn success_or_errors<T, E>(
    (rotated, outcome): (Rotated, Result<Vec<E>, (usize, T)>),
) -> Result<T, Errors<E>> {
    match outcome {
        Ok(mut errors) => {
            let places = rotated.checked_rem(errors.len()).unwrap_or(0);
            errors.rotate_right(places);
            Err(Errors::new(errors.into_iter().enumerate().collect()))
        }
        Err((_, success)) => Ok(success),
    }
}

/// Gives the first `needed` successes as they came, each with the index of its input.
///
/// It fails, with the errors so far, as soon as that many are out of reach. If `needed` is 0, or
/// more than there are inputs, it answers at once and polls none. Fairness and cancel safety are as
/// for [`all_of`](crate::all_of).
///
/// ```
/// # futures::executor::block_on(async {
/// let replicas = [Ok('a'), Err("down"), Ok('a'), Ok('b')].map(std::future::ready);
///
/// assert_eq!(conjoin::quorum(2, replicas).await, Ok(vec![(0, 'a'), (2, 'a')]));
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn quorum<I, F, T, E>(needed: usize, inputs: I) -> Quorum<F, T, E>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
{
    Quorum { batch: Batch::new(inputs, |len| CountSuccesses::new(needed, len)) }
}

batch_future! {
    /// The future that [`quorum`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let one: conjoin::Quorum<Ready<_>, u8, ()> = conjoin::quorum(1, [ready(Ok(7))]).limit(2);
    /// assert_eq!(futures::executor::block_on(one), Ok(vec![(0, 7)]));
    /// ```
    pub struct Quorum<F, T, E>(Batch<F, Infallible, CountSuccesses<T, E>>);
    impl[] where [F: Future<Output = Result<T, E>>] -> Result<Vec<(usize, T)>, Errors<E>> { identity }
}
