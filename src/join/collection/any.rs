//! The verbs that stop as soon as they have enough.

use alloc::vec::Vec;
use core::convert::{Infallible, identity};

use super::batch::Batch;
use super::policy::{Ballot, Ruled};
use super::verb::verb_future;
use crate::Errors;
use crate::engine::rule::{FirstOk, FirstOutput};

/// Gives the output of the first future to finish, or `None` if there are none.
///
/// The others are dropped before it is returned. Fairness and cancel safety are as for
/// [`all_of`](crate::all_of).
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
pub fn any_of<I, F, T>(inputs: I) -> AnyOf<F, T>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = T>>,
{
    AnyOf { batch: Batch::new(inputs, |_| Ruled::new()) }
}

verb_future! {
    /// The future that [`any_of`] gives.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let first: conjoin::AnyOf<Ready<u8>> = conjoin::any_of([1, 2].map(ready)).limit(2);
    /// assert_eq!(futures::executor::block_on(first), Some(1));
    /// ```
    pub struct AnyOf<F, T = <F as Future>::Output>(Batch<F, Infallible, Ruled<FirstOutput<T>, T>>);
    impl[] where [F: Future<Output = T>] -> Option<T> {
        |outcome| outcome.err().map(|(_, first)| first)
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
pub fn any_ok<I, F, T, E>(inputs: I) -> AnyOk<F, T, E>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
{
    AnyOk { batch: Batch::new(inputs, |_| Ruled::new()) }
}

verb_future! {
    /// The future that [`any_ok`] gives.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let first: conjoin::AnyOk<Ready<_>, u8, ()> = conjoin::any_ok([Err(()), Ok(2)].map(ready)).limit(1);
    /// assert_eq!(futures::executor::block_on(first), Ok(2));
    /// ```
    pub struct AnyOk<F, T, E>(Batch<F, E, Ruled<FirstOk<T, E>, T>>);
    impl[] where [F: Future<Output = Result<T, E>>] -> Result<T, Errors<E>> { success_or_errors }
}

pub(super) fn success_or_errors<T, E>(outcome: Result<Vec<E>, (usize, T)>) -> Result<T, Errors<E>> {
    match outcome {
        Ok(errors) => Err(Errors::new(errors.into_iter().enumerate().collect())),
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
pub fn quorum<I, F, T, E>(needed: usize, inputs: I) -> Quorum<F, T, E>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
{
    Quorum { batch: Batch::new(inputs, |voters| Ballot::new(needed, voters)) }
}

verb_future! {
    /// The future that [`quorum`] gives.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let one: conjoin::Quorum<Ready<_>, u8, ()> = conjoin::quorum(1, [ready(Ok(7))]).limit(2);
    /// assert_eq!(futures::executor::block_on(one), Ok(vec![(0, 7)]));
    /// ```
    pub struct Quorum<F, T, E>(Batch<F, Infallible, Ballot<T, E>>);
    impl[] where [F: Future<Output = Result<T, E>>] -> Result<Vec<(usize, T)>, Errors<E>> { identity }
}
