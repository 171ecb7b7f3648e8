//! The joins of collections as methods, for the end of an iterator chain.

use super::{
    AllAsMap, AllOf, AnyOf, AnyOk, InCompletionOrder, Quorum, SuccessfulAsList,
    SuccessfulAsListWith, TryAllAsMap, TryAllOf, ValidateAll,
};

type FutureOf<I> = <<I as Iterator>::Item as IntoFuture>::IntoFuture;

/// The joins of collections as methods of every iterator. Each is the function of the same name.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::JoinExt;
/// use std::collections::BTreeMap;
///
/// async fn fetch(id: &u32) -> u32 { id * 10 }
///
/// let ids = [1, 2, 3];
/// assert_eq!(ids.iter().map(fetch).all_of().limit(2).await, [10, 20, 30]);
///
/// let by_id: BTreeMap<_, _> = ids.iter().map(|id| (*id, fetch(id))).all_as_map().await;
/// assert_eq!(by_id[&2], 20);
/// # });
/// ```
// The blanket impl seals it: there is no iterator left to implement it for.
pub trait JoinExt: Iterator + Sized {
    /// See [`all_of`](super::all_of).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn all_of<T>(self) -> AllOf<FutureOf<Self>, T>
    where
        Self::Item: IntoFuture<Output = T>,
    {
        super::all_of(self)
    }

    /// See [`try_all_of`](super::try_all_of).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn try_all_of<T, E>(self) -> TryAllOf<FutureOf<Self>, T, E>
    where
        Self::Item: IntoFuture<Output = Result<T, E>>,
    {
        super::try_all_of(self)
    }

    /// See [`successful_as_list`](super::successful_as_list).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn successful_as_list<T, E>(self) -> SuccessfulAsList<FutureOf<Self>, T>
    where
        Self::Item: IntoFuture<Output = Result<T, E>>,
    {
        super::successful_as_list(self)
    }

    /// See [`successful_as_list_with`](super::successful_as_list_with).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn successful_as_list_with<G, T, E>(
        self,
        fallback: G,
    ) -> SuccessfulAsListWith<FutureOf<Self>, G, T>
    where
        Self::Item: IntoFuture<Output = Result<T, E>>,
        G: FnMut(E) -> T,
    {
        super::successful_as_list_with(self, fallback)
    }

    /// See [`validate_all`](super::validate_all).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn validate_all<T, E>(self) -> ValidateAll<FutureOf<Self>, T, E>
    where
        Self::Item: IntoFuture<Output = Result<T, E>>,
    {
        super::validate_all(self)
    }

    /// See [`any_of`](super::any_of).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn any_of<T>(self) -> AnyOf<FutureOf<Self>, T>
    where
        Self::Item: IntoFuture<Output = T>,
    {
        super::any_of(self)
    }

    /// See [`any_ok`](super::any_ok).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn any_ok<T, E>(self) -> AnyOk<FutureOf<Self>, T, E>
    where
        Self::Item: IntoFuture<Output = Result<T, E>>,
    {
        super::any_ok(self)
    }

    /// See [`quorum`](super::quorum).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn quorum<T, E>(self, needed: usize) -> Quorum<FutureOf<Self>, T, E>
    where
        Self::Item: IntoFuture<Output = Result<T, E>>,
    {
        super::quorum(needed, self)
    }

    /// See [`all_as_map`](super::all_as_map).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn all_as_map<M, K, A, T>(self) -> AllAsMap<M, K, A::IntoFuture, T>
    where
        Self: Iterator<Item = (K, A)>,
        M: FromIterator<(K, T)>,
        A: IntoFuture<Output = T>,
    {
        super::all_as_map(self)
    }

    /// See [`try_all_as_map`](super::try_all_as_map).
    #[cfg_attr(feature = "tracing", track_caller)]
    fn try_all_as_map<M, K, A, T, E>(self) -> TryAllAsMap<M, K, A::IntoFuture, T, E>
    where
        Self: Iterator<Item = (K, A)>,
        M: FromIterator<(K, T)>,
        A: IntoFuture<Output = Result<T, E>>,
    {
        super::try_all_as_map(self)
    }

    /// See [`in_completion_order`](super::in_completion_order).
    fn in_completion_order<T>(self) -> InCompletionOrder<FutureOf<Self>, T>
    where
        Self::Item: IntoFuture<Output = T>,
    {
        super::in_completion_order(self)
    }
}

impl<I: Iterator> JoinExt for I {}
