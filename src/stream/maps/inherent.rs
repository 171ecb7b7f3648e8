//! Maps on streams that have work in flight of their own.
//!
//! An inherent method wins over a trait's. These shadow [`ConcurrentExt`](super::ConcurrentExt), and
//! tell the new stage how to keep the earlier one going.

use futures_core::Stream;

use super::upstream::Upstream;
use super::{MapOrdered, MapUnordered, MergeMap, TryMapOrdered, TryMapUnordered};
use crate::{FutureSet, InCompletionOrder};

macro_rules! chained_doc {
    ($method:ident) => {
        concat!(
            "Like [`ConcurrentExt::",
            stringify!($method),
            "`](crate::stream::ConcurrentExt::",
            stringify!($method),
            "), and keeps this stream's own work running while the new stage is full."
        )
    };
}

macro_rules! chained_maps {
    ($($Name:ident<$($Param:ident),*>),*) => {$(
        impl<$($Param),*> $Name<$($Param),*> {
            chained_maps!(@plain map_unordered MapUnordered);
            chained_maps!(@plain map_ordered MapOrdered);
            chained_maps!(@fallible try_map_unordered TryMapUnordered);
            chained_maps!(@fallible try_map_ordered TryMapOrdered);

            #[doc = chained_doc!(merge_map)]
            #[track_caller]
            pub fn merge_map<G, A>(self, limit: usize, make_stream: G) -> MergeMap<Self, G, A, A::Item>
            where
                Self: Stream,
                G: FnMut(<Self as Stream>::Item) -> A,
                A: Stream,
            {
                MergeMap::new(self, Some(Upstream::new()), limit, make_stream)
            }
        }
    )*};
    (@plain $method:ident $Map:ident) => {
        #[doc = chained_doc!($method)]
        #[track_caller]
        pub fn $method<G, A>(self, limit: usize, make_job: G) -> $Map<Self, G, A::IntoFuture, A::Output>
        where
            Self: Stream,
            G: FnMut(<Self as Stream>::Item) -> A,
            A: IntoFuture,
        {
            $Map::new(self, Some(Upstream::new()), limit, make_job)
        }
    };
    (@fallible $method:ident $Map:ident) => {
        #[doc = chained_doc!($method)]
        #[track_caller]
        pub fn $method<G, A, Item, U, Error>(
            self,
            limit: usize,
            make_job: G,
        ) -> $Map<Self, G, A::IntoFuture, U, Error>
        where
            Self: Stream<Item = Result<Item, Error>>,
            G: FnMut(Item) -> A,
            A: IntoFuture<Output = Result<U, Error>>,
        {
            $Map::new(self, Some(Upstream::new()), limit, make_job)
        }
    };
}

chained_maps! {
    MapUnordered<S, F, Job, T>, MapOrdered<S, F, Job, T>, MergeMap<S, F, Job, T>,
    TryMapUnordered<S, F, Job, T, E>, TryMapOrdered<S, F, Job, T, E>,
    FutureSet<F, T>, InCompletionOrder<F, T>
}
