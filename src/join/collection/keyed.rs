//! The joins whose inputs have keys.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::marker::PhantomData;

use super::batch::Batch;
use super::policy::{ByRule, Labelled};
use super::wrapper::batch_future;
use crate::engine::rule::{FirstError, KeepAll};
use crate::returned::keep_through_drop;

#[cfg_attr(feature = "tracing", track_caller)]
fn keyed_batch<K, A: IntoFuture, Kept, P>(
    pairs: impl IntoIterator<Item = (K, A)>,
    policy: P,
) -> Batch<A::IntoFuture, Kept, Labelled<Vec<K>, P>> {
    let mut keys = Vec::new();
    let inputs = pairs.into_iter().map(|(key, input)| {
        keys.push(key);
        input
    });
    let mut batch = Batch::new(inputs, |_| Labelled { label: Vec::new(), policy });
    if let Some(keyed) = &mut batch.policy {
        keyed.label = keys;
    }
    batch
}

/// Like [`all_of`](crate::all_of) for `(key, future)` pairs, collected into any map or list `M`.
///
/// The pairs are collected in input order, so in a map the last of two equal keys wins.
///
/// ```
/// # futures::executor::block_on(async {
/// use std::collections::HashMap;
///
/// let pairs = ["a", "bcd"].map(|word| (word, async { word.len() }));
///
/// let lengths: HashMap<_, _> = conjoin::all_as_map(pairs).await;
/// assert_eq!(lengths["bcd"], 3);
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn all_as_map<M, K, A, T>(
    pairs: impl IntoIterator<Item = (K, A)>,
) -> AllAsMap<M, K, A::IntoFuture, T>
where
    M: FromIterator<(K, T)>,
    A: IntoFuture<Output = T>,
{
    AllAsMap { batch: keyed_batch(pairs, ByRule::new()), types: PhantomData }
}

batch_future! {
    /// The future that [`all_as_map`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::AllAsMap<Vec<_>, char, Ready<u8>> = conjoin::all_as_map([('a', ready(1))]).limit(2);
    /// assert_eq!(futures::executor::block_on(all), [('a', 1)]);
    /// ```
    pub struct AllAsMap<M, K, F, T = <F as Future>::Output>(Batch<F, T, Labelled<Vec<K>, ByRule<KeepAll, Infallible>>>, M);
    impl[] where [F: Future<Output = T>, M: FromIterator<(K, T)>] -> M {
        |(keys, Ok(values))| keys.into_iter().zip(values).collect()
    }
}

/// Like [`all_as_map`] for futures of `Result`s: the earliest error ends it at once, with its key.
///
/// ```
/// # futures::executor::block_on(async {
/// use std::collections::BTreeMap;
/// use std::future::ready;
///
/// let pairs = [("eu", ready(Ok(1))), ("us", ready(Err("down")))];
///
/// let load: Result<BTreeMap<_, _>, _> = conjoin::try_all_as_map(pairs).await;
/// assert_eq!(load, Err(("us", "down")));
/// # });
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn try_all_as_map<M, K, A, T, E>(
    pairs: impl IntoIterator<Item = (K, A)>,
) -> TryAllAsMap<M, K, A::IntoFuture, T, E>
where
    M: FromIterator<(K, T)>,
    A: IntoFuture<Output = Result<T, E>>,
{
    TryAllAsMap { batch: keyed_batch(pairs, ByRule::new()), types: PhantomData }
}

batch_future! {
    /// The future that [`try_all_as_map`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let all: conjoin::TryAllAsMap<Vec<_>, char, Ready<_>, u8, ()> =
    ///     conjoin::try_all_as_map([('a', ready(Ok(1)))]).limit(2);
    /// assert_eq!(futures::executor::block_on(all), Ok(vec![('a', 1)]));
    /// ```
    pub struct TryAllAsMap<M, K, F, T, E>(Batch<F, T, Labelled<Vec<K>, ByRule<FirstError<E>, E>>>, M);
    impl[] where [F: Future<Output = Result<T, E>>, M: FromIterator<(K, T)>] -> Result<M, (K, E)> {
        |(mut keys, outcome)| match outcome {
            Ok(values) => Ok(keys.into_iter().zip(values).collect()),
            Err((index, error)) => Err(keep_through_drop((keys.swap_remove(index), error), keys)),
        }
    }
}

impl<M, K, F, T, E> TryAllAsMap<M, K, F, T, E> {
    /// After the first error, starts no more inputs but lets the running ones finish.
    ///
    /// See [`TryAllOf::graceful`](super::TryAllOf::graceful), which has an example.
    pub fn graceful(mut self) -> Self {
        self.batch.policy.iter_mut().for_each(|keyed| keyed.policy.is_graceful = true);
        self
    }
}
