//! The joins that wait for every input.

use alloc::vec::Vec;
use core::convert::{Infallible, identity};

use super::batch::Batch;
use super::policy::{ByRule, CollectErrors, FallbackOnError, NoneOnError};
use super::wrapper::batch_future;
use crate::Errors;
use crate::engine::rule::{FirstError, KeepAll};

/// Waits for every future, and gives their outputs in input order.
///
/// The iterator is drained at the call, but no input is polled before the first poll. After that an
/// input is polled when it has been woken, and in a list of at most eight also when a sibling has.
/// Any number of inputs of known length takes only a handful of allocations.
///
/// ```
/// # futures::executor::block_on(async {
/// async fn square(n: u32) -> u32 { n * n }
///
/// assert_eq!(conjoin::all_of((1..=3).map(square)).await, [1, 4, 9]);
/// # });
/// ```
///
/// # Fairness
///
/// Inputs that are woken together are polled in input order. If some keep being woken without
/// finishing, they take turns at being first, so one that uses up tokio's task budget starves no
/// other.
///
/// # Cancel safety
///
/// Dropping the future drops its inputs, and the outputs of those that have finished. To keep those
/// outputs at a deadline, use [`until`](AllOf::until).
#[cfg_attr(feature = "tracing", track_caller)]
pub fn all_of<I, F, T>(inputs: I) -> AllOf<F, T>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = T>>,
{
    AllOf { batch: Batch::new(inputs, |_| ByRule::new()) }
}

batch_future! {
    /// The future that [`all_of`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::AllOf<Ready<u8>> = conjoin::all_of([1, 2, 3].map(ready)).limit(2);
    /// assert_eq!(futures::executor::block_on(all), [1, 2, 3]);
    /// ```
    pub struct AllOf<F, T = <F as Future>::Output>(Batch<F, T, ByRule<KeepAll, Infallible>>);
    impl[] where [F: Future<Output = T>] -> Vec<T> { |Ok(outputs)| outputs }
}

/// Like [`all_of`] for futures of `Result`s: the earliest error ends it at once.
///
/// The other inputs are dropped before the error is returned. To let the running ones finish, use
/// [`graceful`](TryAllOf::graceful), and to run them all, use [`validate_all`].
///
/// ```
/// # futures::executor::block_on(async {
/// async fn parse(text: &str) -> Result<u8, std::num::ParseIntError> { text.parse() }
///
/// assert_eq!(conjoin::try_all_of(["1", "2"].map(parse)).await, Ok(vec![1, 2]));
/// assert!(conjoin::try_all_of(["1", "x"].map(parse)).await.is_err());
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn try_all_of<I, F, T, E>(inputs: I) -> TryAllOf<F, T, E>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
{
    TryAllOf { batch: Batch::new(inputs, |_| ByRule::new()) }
}

batch_future! {
    /// The future that [`try_all_of`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::TryAllOf<Ready<_>, u8, ()> = conjoin::try_all_of([ready(Ok(1))]).limit(2);
    /// assert_eq!(futures::executor::block_on(all), Ok(vec![1]));
    /// ```
    pub struct TryAllOf<F, T, E>(Batch<F, T, ByRule<FirstError<E>, E>>);
    impl[] where [F: Future<Output = Result<T, E>>] -> Result<Vec<T>, E> {
        |outcome| outcome.map_err(|(_, error)| error)
    }
}

impl<F, T, E> TryAllOf<F, T, E> {
    /// After the first error, starts no more inputs but lets the running ones finish.
    ///
    /// The result is then that first error, and later ones are dropped. Use it with a
    /// [`limit`](Self::limit), set before or after, for work that must not be cut off half-way.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let written = &std::cell::RefCell::new(vec![]);
    /// let write = |row: u8| async move {
    ///     if row == 1 { return Err("disk full") }
    ///     futures_lite::future::yield_now().await;
    ///     Ok(written.borrow_mut().push(row))
    /// };
    ///
    /// let outcome = conjoin::try_all_of((0..100).map(write)).limit(3).graceful().await;
    /// assert_eq!((outcome, written.take()), (Err("disk full"), vec![0]));
    /// # });
    /// ```
    pub fn graceful(mut self) -> Self {
        self.batch.policy.iter_mut().for_each(|policy| policy.is_graceful = true);
        self
    }
}

/// Like [`all_of`] for futures of `Result`s, with `None` where one failed.
///
/// ```
/// # futures::executor::block_on(async {
/// let parsed = ["1", "x", "3"].map(|text| async { text.parse::<u8>() });
///
/// assert_eq!(conjoin::successful_as_list(parsed).await, [Some(1), None, Some(3)]);
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn successful_as_list<I, F, T, E>(inputs: I) -> SuccessfulAsList<F, T>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
{
    SuccessfulAsList { batch: Batch::new(inputs, |_| NoneOnError) }
}

batch_future! {
    /// The future that [`successful_as_list`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::SuccessfulAsList<Ready<_>, u8> =
    ///     conjoin::successful_as_list([Ok(1), Err(())].map(ready)).limit(2);
    /// assert_eq!(futures::executor::block_on(all), [Some(1), None]);
    /// ```
    pub struct SuccessfulAsList<F, T>(Batch<F, Option<T>, NoneOnError>);
    impl[E] where [F: Future<Output = Result<T, E>>] -> Vec<Option<T>> { identity }
}

/// Like [`all_of`] for futures of `Result`s, with what `fallback` makes of the error where one failed.
///
/// `fallback` is called as each failure happens.
///
/// ```
/// # futures::executor::block_on(async {
/// let parsed = ["1", "x", "3"].map(|text| async { text.parse::<u8>() });
///
/// assert_eq!(conjoin::successful_as_list_with(parsed, |_| 0).await, [1, 0, 3]);
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn successful_as_list_with<I, F, G, T, E>(
    inputs: I,
    fallback: G,
) -> SuccessfulAsListWith<F, G, T>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
    G: FnMut(E) -> T,
{
    SuccessfulAsListWith { batch: Batch::new(inputs, |_| FallbackOnError(fallback)) }
}

batch_future! {
    /// The future that [`successful_as_list_with`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::SuccessfulAsListWith<Ready<_>, _, u8> =
    ///     conjoin::successful_as_list_with([Ok(1), Err(())].map(ready), |()| 0).limit(2);
    /// assert_eq!(futures::executor::block_on(all), [1, 0]);
    /// ```
    pub struct SuccessfulAsListWith<F, G, T>(Batch<F, T, FallbackOnError<G>>);
    impl[E] where [F: Future<Output = Result<T, E>>, G: FnMut(E) -> T] -> Vec<T> { identity }
}

/// Like [`try_all_of`], but every input runs to its end and every error is kept.
///
/// Use it where an input must not be cut off half-way, such as a write.
///
/// ```
/// # futures::executor::block_on(async {
/// let writes = [Err("disk full"), Ok(2), Err("read-only")].map(std::future::ready);
///
/// let errors = conjoin::validate_all(writes).await.unwrap_err();
/// assert_eq!(errors.into_vec(), [(0, "disk full"), (2, "read-only")]);
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn validate_all<I, F, T, E>(inputs: I) -> ValidateAll<F, T, E>
where
    I: IntoIterator<Item: IntoFuture<IntoFuture = F, Output = Result<T, E>>>,
{
    ValidateAll { batch: Batch::new(inputs, |_| CollectErrors(Vec::new())) }
}

batch_future! {
    /// The future that [`validate_all`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::ValidateAll<Ready<_>, u8, ()> = conjoin::validate_all([ready(Ok(1))]).limit(2);
    /// assert_eq!(futures::executor::block_on(all), Ok(vec![1]));
    /// ```
    pub struct ValidateAll<F, T, E>(Batch<F, T, CollectErrors<E>>);
    impl[] where [F: Future<Output = Result<T, E>>] -> Result<Vec<T>, Errors<E>> { identity }
}
