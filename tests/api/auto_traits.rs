//! `Send`, `Sync`, `Unpin` and `Debug` for each public type. The table is checked as it compiles.

use std::cell::Cell;
use std::fmt::Debug;
use std::marker::{PhantomData, PhantomPinned};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use conjoin::applicative::{
    ByPosition, Comparator, Fold, Generator, Measure, Operator, Predicate, Query,
};
use conjoin::stream::{
    self, Alongside, CombineLatest, Consume, Folding, MapOrdered, MapUnordered, Merge, MergeMap,
    StreamMap, StreamSet, TryConsume, TryMapOrdered, TryMapUnordered, Zip, ZipLongest,
};
use conjoin::*;
use static_assertions::{assert_impl_all, assert_not_impl_any};

/// A future and stream with the auto traits of `M`, and no `Debug`.
struct In<M, T = Out>(PhantomData<(M, fn() -> T)>);
type Out = Result<u8, u8>;

impl<M, T> Future for In<M, T> {
    type Output = T;

    fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<T> {
        Poll::Pending
    }
}

impl<M, T> futures::Stream for In<M, T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<T>> {
        Poll::Pending
    }
}

/// Each type is `Send` and `Sync` exactly when `M` is. An `inline` one is `Unpin` exactly when `M`
/// is, and a `heap` one always.
macro_rules! table {
    ($($pinning:ident $Type:ty;)+) => {$(
        const _: () = {
            type Of<M> = $Type;
            assert_impl_all!(Of<()>: Send, Sync, Unpin, Debug);
            assert_impl_all!(Of<Cell<()>>: Send);
            assert_not_impl_any!(Of<Cell<()>>: Sync);
            assert_not_impl_any!(Of<Rc<()>>: Send, Sync);
            table!(@$pinning Of<PhantomPinned>);
        };
    )+};
    (@inline $Type:ty) => { assert_not_impl_any!($Type: Unpin); };
    (@heap $Type:ty) => { assert_impl_all!($Type: Unpin); };
}

table! {
    inline Join1<In<M>, ()>;
    inline Join3<In<()>, In<M>, In<()>, ()>;
    inline Join<(In<()>, In<M>)>;
    inline Join<[In<M>; 2]>;
    inline TryJoin<(In<M>,), u8>;
    inline TryCombine<(In<M>,), (), u8>;
    inline Validate<(In<M>,), (), u8>;
    inline Race<(In<M>,), Out>;
    inline RaceOk<(In<M>,), u8, u8>;
    inline CombineAsync<In<()>, In<M>>;
    inline TryCombineAsync<In<M>, In<()>>;
    inline Branch<In<(), bool>, In<M>, In<()>>;
    heap Join1<In<()>, M>;
    heap Join<[In<(), M>; 2]>;

    heap AllOf<In<M>>;
    heap AllOf<In<(), M>>;
    heap TryAllOf<In<M>, u8, u8>;
    heap SuccessfulAsList<In<M>, u8>;
    heap SuccessfulAsListWith<In<()>, M, u8>;
    heap ValidateAll<In<()>, u8, M>;
    heap AnyOf<In<M>>;
    heap AnyOk<In<M>, u8, u8>;
    heap Quorum<In<()>, M, u8>;
    heap AllAsMap<Rc<()>, M, In<()>>;
    heap TryAllAsMap<Rc<()>, u8, In<M>, u8, u8>;
    heap InCompletionOrder<In<M>>;
    heap FutureSet<In<M>>;
    heap FutureSet<In<(), M>>;
    heap JoinNext<'static, In<M>>;
    heap WaitNext<'static, In<M>>;
    heap Until<In<M>, In<()>>;
    inline Until<In<()>, In<M>>;
    inline Stagger<In<()>, u8, u8, (), In<M>>;
    inline Errors<M>;

    inline Zip<(In<M>,)>;
    heap Zip<Vec<In<M>>>;
    heap Zip<[In<(), M>; 2]>;
    inline ZipLongest<[In<M>; 2]>;
    inline CombineLatest<(In<M>,)>;
    inline Merge<(In<M>,), Out>;
    heap Merge<Vec<In<M>>, Out>;
    inline stream::Combine<(In<M>,), ()>;
    inline stream::TryCombine<(In<M>,), (), u8>;
    inline MapOrdered<In<M>, (), In<()>>;
    heap MapOrdered<In<()>, (), In<M>>;
    heap MapUnordered<In<()>, M, In<()>>;
    inline TryMapOrdered<In<M>, (), In<()>, u8, u8>;
    heap TryMapOrdered<In<()>, (), In<M>, u8, u8>;
    heap TryMapUnordered<In<()>, M, In<()>, u8, u8>;
    heap TryMapUnordered<In<()>, (), In<()>, M, u8>;
    heap TryMapUnordered<In<()>, (), In<()>, u8, M>;
    inline MergeMap<In<M>, (), In<()>>;
    heap MergeMap<In<()>, (), In<M>>;
    heap MergeMap<In<()>, (), In<(), M>>;
    heap MapOrdered<MapUnordered<In<()>, (), In<M>>, (), In<()>>;
    heap StreamSet<In<M>>;
    heap StreamMap<u8, In<M>>;
    heap StreamMap<M, In<()>>;
    heap Alongside<'static, In<M>, In<()>>;
    inline Alongside<'static, In<()>, In<M>>;
    inline Consume<In<()>, (), In<M>>;
    inline TryConsume<In<M>, (), In<()>>;
    inline Folding<In<M>, ()>;

    inline pipeline::Pipeline<In<M>>;
    inline pipeline::combinators::IntoStream<In<M>>;
    inline pipeline::combinators::Chained<In<M>>;
    heap pipeline::combinators::Iter<M>;
    inline pipeline::combinators::Source<In<M>, Out>;
    heap pipeline::combinators::Source<In<()>, M>;
    inline pipeline::combinators::Map<In<M>, ()>;
    heap pipeline::combinators::Filter<In<()>, M>;
    inline pipeline::combinators::FilterMap<In<M>, ()>;
    heap pipeline::combinators::Chunks<In<()>, M>;
    inline pipeline::combinators::TryChunks<In<M>, u8, u8>;
    heap pipeline::combinators::TryChunks<In<()>, u8, M>;
    inline pipeline::combinators::Through<In<()>, In<M>, Out>;
    inline pipeline::combinators::Merge<In<()>, In<M>>;
    inline pipeline::combinators::MergeMap<In<M>, (), In<()>, Out>;
    heap pipeline::combinators::MergeMap<In<()>, (), In<M>, Out>;
    heap pipeline::combinators::TryMergeMap<In<()>, (), In<()>, u8, M>;
    inline pipeline::combinators::PerKey<In<M>, (), In<()>, Out, (), u8, u8>;
    heap pipeline::combinators::PerKey<In<()>, (), In<M>, Out, (), u8, u8>;
    heap pipeline::combinators::PerKey<In<()>, (), In<()>, Out, (), M, u8>;
    heap pipeline::combinators::TryPerKey<In<()>, (), In<()>, u8, u8, (), u8, M>;
    heap pipeline::combinators::Buffer<In<()>, M>;
    heap pipeline::combinators::Batches<In<()>, u8, pipeline::combinators::MaxWeight<M>>;
    inline pipeline::combinators::TryBatches<In<()>, u8, u8, (), pipeline::combinators::MaxWait<(), In<M>>>;
    heap pipeline::combinators::MapOk<In<()>, M>;
    inline pipeline::combinators::MapErr<In<M>, ()>;
    inline pipeline::combinators::ErrInto<In<M>, Rc<()>>;
    inline pipeline::combinators::TryFilter<In<M>, ()>;
    heap pipeline::combinators::Flatten<In<()>, M>;
    inline pipeline::combinators::TryFlatten<In<M>, ()>;
    inline pipeline::combinators::Watch<In<M>>;
    inline pipeline::combinators::Collect<In<M>, ()>;
    heap pipeline::combinators::TryCollect<In<()>, M>;
    inline pipeline::combinators::ForEach<In<()>, (), In<M>>;
    heap pipeline::combinators::TryForEach<In<()>, M, In<()>>;
    heap pipeline::combinators::Fold<In<()>, (), In<()>, M>;
    inline pipeline::combinators::TryFold<In<M>, (), In<()>, ()>;

    inline ByPosition<M>;
    inline Fold<Rc<()>, M>;
    inline Generator<Rc<()>, M>;
    inline Query<Rc<()>, M>;
    inline Predicate<Rc<()>, M>;
    inline Comparator<Rc<()>, M>;
    inline Measure<Rc<()>, M>;
    inline Operator<Rc<()>, M>;
    inline Failure<M>;
}

assert_impl_all!(Key: Send, Sync, Unpin, Copy, Debug, Ord, std::hash::Hash);
assert_impl_all!(FutureSet<In<()>>: futures::stream::FusedStream);

assert_impl_all!(pipeline::BoxPipeline<'static, Rc<()>>: Send, Unpin, Debug);
// The stages before an adapter are on the heap, behind a lock.
assert_impl_all!(pipeline::combinators::Items<In<(Cell<()>, PhantomPinned)>, Out>: Send, Sync, Unpin, Debug);
assert_not_impl_any!(pipeline::combinators::Items<In<Rc<()>>, Out>: Send, Sync);
assert_not_impl_any!(pipeline::combinators::Through<In<Rc<()>>, In<()>, Out>: Send, Sync);
assert_not_impl_any!(pipeline::Pipeline<In<()>>: futures::Stream);
assert_impl_all!(pipeline::Monitor: Clone, Default, Send, Sync, Debug, std::panic::RefUnwindSafe);
assert_impl_all!(pipeline::StageReport: Clone, Send, Sync, Debug);

/// Handles on shared state are `Send` and `Sync` when the value is `Send`, and always `Unpin`.
macro_rules! handles {
    ($($Handle:ident)+) => {$(
        assert_impl_all!($Handle<Cell<()>, PhantomPinned>: Send, Sync, Unpin, Debug);
        assert_not_impl_any!($Handle<Rc<()>, ()>: Send, Sync);
        assert_not_impl_any!($Handle<(), Rc<()>>: Send, Sync);
    )+};
}
handles!(Promise Completer Cancellation);

#[cfg(feature = "tokio")]
mod with_tokio {
    use conjoin::task::*;

    use super::*;

    handles!(Task);
    table! {
        inline Limited<In<M>>;
    }
    assert_impl_all!(pipeline::combinators::Spawned<(Cell<()>, PhantomPinned)>: Send, Sync, Unpin, Debug);
    assert_impl_all!(Limiter: Send, Sync, Unpin, Clone, Debug);
    assert_impl_all!(Overloaded: Send, Sync, Unpin, std::error::Error);
    assert_impl_all!(ZeroPeriod: Send, Sync, Unpin, std::error::Error);

    /// These hold a tokio timer, so they are never `Unpin`.
    macro_rules! timers {
        ($($Timer:ident)+) => {$(
            assert_impl_all!($Timer<In<()>, ()>: Send, Sync, Debug);
            assert_not_impl_any!($Timer<In<()>, ()>: Unpin);
            assert_not_impl_any!($Timer<In<Rc<()>>, ()>: Send, Sync);
        )+};
    }
    timers!(OrTimeout CompleteOnTimeout Polling);
}
