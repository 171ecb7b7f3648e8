//! Pipelines that are made of other pipelines, streams and adapters.

use alloc::boxed::Box;

use futures_core::Stream;

use crate::pipeline::{
    BoxPipeline, IntoStages, Items, Merge, MergeMap, Pipeline, Stages, Through, TryMergeMap,
};

impl<S: Stages> Pipeline<S> {
    /// Gives the items of both pipelines as they come, and ends when both have.
    ///
    /// Busy pipelines take turns, and the stages of both keep running while an item of either waits.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::pipeline::Pipeline;
    ///
    /// let both = Pipeline::iter([1, 2, 3]).merge(Pipeline::iter(10..12));
    /// assert_eq!(both.collect::<Vec<_>>().await, [1, 10, 2, 11, 3]);
    /// # });
    /// ```
    pub fn merge<O>(self, other: Pipeline<O>) -> Pipeline<Merge<S, O>>
    where
        O: Stages<Item = S::Item>,
    {
        Pipeline::from_stages(Merge::new(self.stages, other.stages))
    }

    /// Makes a pipeline or a plain stream of each item, and merges at most `limit` of those at a time.
    ///
    /// Each is asked for at most one item ahead of the next stage, and counts against the limit until
    /// it has ended. The stages of an inner pipeline keep running while that item waits. A map of
    /// [`ConcurrentExt`](crate::stream::ConcurrentExt) counts as a plain stream, so wrap it in
    /// [`from_stages`](Self::from_stages).
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::pipeline::Pipeline;
    ///
    /// let pages = Pipeline::iter([10, 20])
    ///     .merge_map(1, |book| Pipeline::iter(1..=2).map_ordered(8, move |page| async move { book + page }));
    /// assert_eq!(pages.collect::<Vec<_>>().await, [11, 12, 21, 22]);
    /// # });
    /// ```
    #[doc(alias = "flat_map", alias = "flatten_unordered")]
    #[track_caller]
    pub fn merge_map<F, A>(
        self,
        limit: usize,
        make_inner: F,
    ) -> Pipeline<MergeMap<S, F, A::Stages, A::Item>>
    where
        F: FnMut(S::Item) -> A,
        A: IntoStages,
    {
        Pipeline::from_stages(MergeMap::new(self.stages, limit, make_inner))
    }

    /// Passes the items through any stream adapter, and keeps the stages before it running. It is for what no
    /// other method does.
    ///
    /// `adapt` is given an `Unpin` stream of the items so far, on which the adapter sees just what
    /// it would on a plain stream. If the adapter drops that stream, the earlier stages are dropped.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::pipeline::Pipeline;
    /// use futures::StreamExt;
    ///
    /// let squares = Pipeline::iter(1..).map_ordered(2, |n| async move { n * n });
    /// let first = squares.through(|squares| squares.enumerate().take(2));
    /// assert_eq!(first.collect::<Vec<_>>().await, [(0, 1), (1, 4)]);
    /// # });
    /// ```
    ///
    /// Once the adapter has been asked for an item, it is polled until it gives one. Between items it
    /// is not polled, so work that it has in flight then is its own affair: write `map_ordered` as a
    /// stage, and not `buffered` in here. And as on any stream, an adapter that loops over endless
    /// ready items without giving one blocks the task.
    ///
    /// An adapter that moves its stream to another task takes the earlier stages along. Their jobs then
    /// live as long as that task keeps the stream, also after the pipeline has failed or been dropped. The
    /// two tasks share a lock, so they deadlock on an executor that polls a task inside its `wake`.
    ///
    /// Put a time-out directly after the map that it watches. A `filter` or `chunks` in between works
    /// only when the next stage has room, so a slow later stage would count against the time.
    pub fn through<F, A>(self, adapt: F) -> Pipeline<Through<S, A, A::Item>>
    where
        F: FnOnce(Items<S, S::Item>) -> A,
        A: Stream,
    {
        Pipeline::from_stages(Through::new(self.stages, adapt))
    }

    /// Erases the type of the stages, for a struct field, a trait method or the arms of a `match`.
    ///
    /// The stages must be `Send`, and the result is not `Sync`. If a pipeline of some thirty stages reaches
    /// the compiler's recursion limit, call this partway along.
    ///
    /// ```
    /// use conjoin::pipeline::{BoxPipeline, Pipeline};
    ///
    /// fn numbers(only_odd: bool) -> BoxPipeline<'static, u32> {
    ///     let all = Pipeline::iter(1..=3);
    ///     if only_odd { all.filter(|n| n % 2 == 1).boxed() } else { all.boxed() }
    /// }
    /// assert_eq!(futures::executor::block_on(numbers(true).collect::<Vec<_>>()), [1, 3]);
    /// ```
    pub fn boxed<'a>(self) -> BoxPipeline<'a, S::Item>
    where
        S: Send + 'a,
    {
        Pipeline::from_stages(Box::pin(self.stages))
    }
}

impl<S: Stages<Item = Result<T, E>>, T, E> Pipeline<S> {
    /// Like [`merge_map`](Self::merge_map) for the `Ok` values, where the inner items are `Result`s too.
    ///
    /// At the first error, of an inner pipeline or of an earlier stage, it drops all of those. The items
    /// that are ready come first, then the error, and then the end. There is no `graceful`. A limit of 1
    /// keeps the order, and so every item before the error.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::pipeline::Pipeline;
    /// use futures::stream::iter;
    ///
    /// let files = Pipeline::iter([Ok("1 2"), Ok("3 x 4"), Ok("5")]);
    /// let numbers = files.try_merge_map(1, |text| iter(text.split(' ').map(str::parse::<u8>)));
    /// assert!(matches!(numbers.collect::<Vec<_>>().await[..], [Ok(1), Ok(2), Ok(3), Err(_)]));
    /// # });
    /// ```
    #[doc(alias = "try_flatten_unordered")]
    #[track_caller]
    pub fn try_merge_map<F, A, U>(
        self,
        limit: usize,
        make_inner: F,
    ) -> Pipeline<TryMergeMap<S, F, A::Stages, U, E>>
    where
        F: FnMut(T) -> A,
        A: IntoStages<Item = Result<U, E>>,
    {
        Pipeline::from_stages(TryMergeMap::new(self.stages, limit, make_inner))
    }
}
