//! `Pipeline` and its methods. The stages that they add are in the files beside this one.

#![allow(clippy::type_complexity, reason = "the maps are returned under their own names")]

use alloc::boxed::Box;
use core::pin::Pin;

use futures_core::Stream;

use super::{
    Chained, Chunks, Collect, Filter, FilterMap, Fold, ForEach, IntoStages, IntoStream, Items,
    Iter, Map, Merge, MergeMap, Source, Stages, Through, TryChunks, TryCollect, TryFold,
    TryForEach,
};
use crate::pinned::Nudged;
use crate::returned::opaque_debug;
use crate::stream::{MapOrdered, MapUnordered, TryMapOrdered, TryMapUnordered};

/// A source and the stages after it, all of which keep running while it is awaited.
///
/// The [module's page](super) has an example, and says what is promised.
#[must_use = "a pipeline does nothing until it is run, by `collect`, `for_each` or `fold`"]
pub struct Pipeline<S> {
    pub(super) stages: S,
}

opaque_debug!(Pipeline<S>);

/// A pipeline whose stages are not part of its type. [`Pipeline::boxed`] makes one.
pub type BoxPipeline<'a, T> = Pipeline<Pin<Box<dyn Stages<Item = T> + Send + 'a>>>;

impl<I: Iterator> Pipeline<Iter<I>> {
    /// Begins with the items of an iterator, which are taken only as there is room for them.
    pub fn iter(items: impl IntoIterator<IntoIter = I>) -> Self {
        Self { stages: Iter { items: items.into_iter() } }
    }
}

impl<S: Stream<Item = T>, T> Pipeline<Source<S, T>> {
    /// Begins with a stream that has no work in flight between its items, such as a channel.
    ///
    /// Once the stream has been asked for an item, it is polled until it gives one. It is never asked
    /// ahead of need, so for a stream that runs jobs, such as a `FutureSet`, use [`from_stages`](Self::from_stages).
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::pipeline::Pipeline;
    ///
    /// let (sender, words) = futures::channel::mpsc::unbounded();
    /// sender.unbounded_send("four").unwrap();
    /// drop(sender);
    /// assert_eq!(Pipeline::new(words).map(str::len).collect::<Vec<_>>().await, [4]);
    /// # });
    /// ```
    pub fn new(stream: S) -> Self {
        Self { stages: Source::new(stream) }
    }
}

impl<S: Stages> Pipeline<S> {
    /// Begins with a stream that has work in flight, and keeps that going: a map of
    /// [`ConcurrentExt`](crate::stream::ConcurrentExt), a [`FutureSet`](crate::FutureSet), or any
    /// other stream that has [`Progress`](crate::stream::Progress).
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::{FutureSet, pipeline::Pipeline};
    ///
    /// let set = FutureSet::from_iter([1, 2].map(|n| async move { 10 * n }));
    /// let tens = Pipeline::from_stages(set).map(|(_key, output)| output);
    /// assert_eq!(tens.collect::<Vec<_>>().await, [10, 20]);
    /// # });
    /// ```
    pub fn from_stages(stages: S) -> Self {
        Self { stages }
    }

    /// Runs a job for each item, at most `limit` at a time, and gives their outputs in the order of
    /// the items. It is [`ConcurrentExt::map_ordered`](crate::stream::ConcurrentExt::map_ordered) as a stage.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let squares = conjoin::pipeline::Pipeline::iter(1..=4).map_ordered(2, |n| async move { n * n });
    /// assert_eq!(squares.collect::<Vec<_>>().await, [1, 4, 9, 16]);
    /// # });
    /// ```
    #[doc(alias = "buffered", alias = "then")]
    pub fn map_ordered<F, A>(
        self,
        limit: usize,
        make_job: F,
    ) -> Pipeline<MapOrdered<Chained<S>, F, A::IntoFuture, A::Output>>
    where
        F: FnMut(S::Item) -> A,
        A: IntoFuture,
    {
        let earlier = Chained::new(self.stages);
        Pipeline { stages: MapOrdered::new(earlier, Some(Chained::NUDGE), limit, make_job) }
    }

    /// Like [`map_ordered`](Self::map_ordered), but gives the outputs as the jobs finish. It is
    /// [`ConcurrentExt::map_unordered`](crate::stream::ConcurrentExt::map_unordered) as a stage.
    #[doc(alias = "buffer_unordered")]
    pub fn map_unordered<F, A>(
        self,
        limit: usize,
        make_job: F,
    ) -> Pipeline<MapUnordered<Chained<S>, F, A::IntoFuture, A::Output>>
    where
        F: FnMut(S::Item) -> A,
        A: IntoFuture,
    {
        let earlier = Chained::new(self.stages);
        Pipeline { stages: MapUnordered::new(earlier, Some(Chained::NUDGE), limit, make_job) }
    }

    /// Changes each item with a closure that does not wait.
    ///
    /// `map(Ok)` readies a pipeline that cannot fail for the `try_` methods.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let texts = conjoin::pipeline::Pipeline::iter(["1", "2"]).map(Ok);
    /// let numbers = texts.try_map_ordered(2, |text| async { text.parse::<u8>() });
    /// assert_eq!(numbers.try_collect().await, Ok(vec![1, 2]));
    /// # });
    /// ```
    pub fn map<F, T>(self, change: F) -> Pipeline<Map<S, F>>
    where
        F: FnMut(S::Item) -> T,
    {
        Pipeline { stages: Map { earlier: self.stages, closure: change } }
    }

    /// Keeps the items for which a closure that does not wait gives `true`.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let odd = conjoin::pipeline::Pipeline::iter(1..=5).filter(|n| n % 2 == 1);
    /// assert_eq!(odd.collect::<Vec<_>>().await, [1, 3, 5]);
    /// # });
    /// ```
    pub fn filter<F>(self, keeps: F) -> Pipeline<Filter<S, F>>
    where
        F: FnMut(&S::Item) -> bool,
    {
        Pipeline { stages: Filter { earlier: self.stages, closure: keeps } }
    }

    /// Changes each item with a closure that does not wait, and leaves out those that give `None`.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let digits = conjoin::pipeline::Pipeline::iter("1x3".chars()).filter_map(|c| c.to_digit(10));
    /// assert_eq!(digits.collect::<Vec<_>>().await, [1, 3]);
    /// # });
    /// ```
    pub fn filter_map<F, T>(self, change: F) -> Pipeline<FilterMap<S, F>>
    where
        F: FnMut(S::Item) -> Option<T>,
    {
        Pipeline { stages: FilterMap { earlier: self.stages, closure: change } }
    }

    /// Gathers the items into batches of `size`, of which the last may be short.
    ///
    /// A size of 0 acts as 1, and a huge one allocates nothing in advance. A batch is filled only
    /// when the next stage has room for it.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let pairs = conjoin::pipeline::Pipeline::iter(1..=5).chunks(2);
    /// assert_eq!(pairs.collect::<Vec<_>>().await, [vec![1, 2], vec![3, 4], vec![5]]);
    /// # });
    /// ```
    pub fn chunks(self, size: usize) -> Pipeline<Chunks<S, S::Item>> {
        Pipeline { stages: Chunks::new(self.stages, size) }
    }

    /// Passes the items through any stream adapter, and keeps the stages before it running.
    ///
    /// `adapt` is given an `Unpin` stream of the items so far, on which the adapter sees just what
    /// it would on a plain stream. If the adapter drops that stream, the earlier stages are dropped.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::pipeline::Pipeline;
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let letters = Pipeline::iter(["ab", "cd", "ef"])
    ///     .map_ordered(2, |word| async move { word.chars() })
    ///     .through(|words| words.flat_map(iter).take(3));
    /// assert_eq!(letters.collect::<String>().await, "abc");
    /// # });
    /// ```
    ///
    /// Once the adapter has been asked for an item, it is polled until it gives one. Between items it
    /// is not polled, so work that it has in flight then is its own affair: write `map_ordered` as a
    /// stage, and not `buffered` in here. And as on any stream, an adapter that loops over endless
    /// ready items without giving one blocks the task.
    ///
    /// Put a time-out directly after the map that it watches. A `filter` or `chunks` in between works
    /// only when the next stage has room, so a slow later stage would count against the time.
    pub fn through<F, A>(self, adapt: F) -> Pipeline<Through<S, A, A::Item>>
    where
        F: FnOnce(Items<S, S::Item>) -> A,
        A: Stream,
    {
        Pipeline { stages: Through::new(self.stages, adapt) }
    }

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
        Pipeline { stages: Merge::new(self.stages, other.stages) }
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
    #[doc(alias = "flat_map", alias = "flatten")]
    pub fn merge_map<F, A>(
        self,
        limit: usize,
        make_inner: F,
    ) -> Pipeline<MergeMap<S, F, A::Stages, A::Item>>
    where
        F: FnMut(S::Item) -> A,
        A: IntoStages,
    {
        Pipeline { stages: MergeMap::new(self.stages, limit, make_inner) }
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
        Pipeline { stages: Box::pin(self.stages) }
    }

    /// Runs the pipeline, and gathers its items.
    pub fn collect<C: Default + Extend<S::Item>>(self) -> Collect<S, C> {
        Collect::new(self.stages, C::default())
    }

    /// Runs the pipeline, and awaits `consumer` for one item at a time while the stages keep running.
    ///
    /// The consumer's future cannot borrow from the closure. To change something, use [`fold`](Self::fold).
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let total = &std::cell::Cell::new(0);
    /// conjoin::pipeline::Pipeline::iter(1..=3).for_each(|n| async move { total.set(total.get() + n) }).await;
    /// assert_eq!(total.get(), 6);
    /// # });
    /// ```
    pub fn for_each<F, A>(self, consumer: F) -> ForEach<S, F, A::IntoFuture>
    where
        F: FnMut(S::Item) -> A,
        A: IntoFuture<Output = ()>,
    {
        ForEach::new(self.stages, consumer)
    }

    /// Like [`for_each`](Self::for_each), but hands a value from each turn to the next, and gives
    /// the last.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let text = conjoin::pipeline::Pipeline::iter(["a", "b"]).fold(String::new(), |mut text, word| async move {
    ///     text.push_str(word);
    ///     text
    /// });
    /// assert_eq!(text.await, "ab");
    /// # });
    /// ```
    pub fn fold<B, F, A>(self, initial: B, step: F) -> Fold<S, F, A::IntoFuture, B>
    where
        F: FnMut(B, S::Item) -> A,
        A: IntoFuture<Output = B>,
    {
        Fold::new(self.stages, initial, step)
    }

    /// Gives the items as a stream, which is where the pipeline's promise ends.
    ///
    /// The stages then run only while that stream is polled. Await other things
    /// [`alongside`](crate::stream::Progress::alongside) it, and add no stage or adapter to it.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::{pipeline::Pipeline, stream::Progress};
    /// use futures::{AsyncWriteExt, StreamExt};
    ///
    /// let mut file = Vec::new();
    /// let lines = Pipeline::iter(1..=2).map_ordered(8, |n| async move { format!("{n}\n") });
    /// let mut lines = std::pin::pin!(lines.into_stream());
    /// while let Some(line) = lines.next().await {
    ///     lines.alongside(file.write_all(line.as_bytes())).await?;
    /// }
    /// assert_eq!(file, b"1\n2\n");
    /// # std::io::Result::Ok(()) }).unwrap();
    /// ```
    pub fn into_stream(self) -> IntoStream<S> {
        IntoStream::new(self.stages)
    }
}

/// These are for a pipeline of `Result`s. Their closures are given the `Ok` values.
impl<S: Stages<Item = Result<T, E>>, T, E> Pipeline<S> {
    /// Like [`map_ordered`](Self::map_ordered) for jobs that can fail. It is
    /// [`ConcurrentExt::try_map_ordered`](crate::stream::ConcurrentExt::try_map_ordered) as a stage.
    ///
    /// At the first error that it receives or a job gives, it drops its running jobs and every
    /// earlier stage. The outputs that are ready come first, then the error, and then the end.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let rows = conjoin::pipeline::Pipeline::iter([Ok(1), Err("lost"), Ok(3)]);
    /// let tens = rows.try_map_ordered(8, |n| async move { Ok(n * 10) });
    /// assert_eq!(tens.collect::<Vec<_>>().await, [Ok(10), Err("lost")]);
    /// # });
    /// ```
    pub fn try_map_ordered<F, A, U>(
        self,
        limit: usize,
        make_job: F,
    ) -> Pipeline<TryMapOrdered<Chained<S>, F, A::IntoFuture, U, E>>
    where
        F: FnMut(T) -> A,
        A: IntoFuture<Output = Result<U, E>>,
    {
        let earlier = Chained::new(self.stages);
        Pipeline { stages: TryMapOrdered::new(earlier, Some(Chained::NUDGE), limit, make_job) }
    }

    /// Like [`try_map_ordered`](Self::try_map_ordered), but gives the outputs as the jobs finish. It is
    /// [`ConcurrentExt::try_map_unordered`](crate::stream::ConcurrentExt::try_map_unordered) as a stage.
    pub fn try_map_unordered<F, A, U>(
        self,
        limit: usize,
        make_job: F,
    ) -> Pipeline<TryMapUnordered<Chained<S>, F, A::IntoFuture, U, E>>
    where
        F: FnMut(T) -> A,
        A: IntoFuture<Output = Result<U, E>>,
    {
        let earlier = Chained::new(self.stages);
        Pipeline { stages: TryMapUnordered::new(earlier, Some(Chained::NUDGE), limit, make_job) }
    }

    /// Like [`chunks`](Self::chunks) for the `Ok` values.
    ///
    /// An error cuts a batch short. That batch comes first, then the error, and then further batches.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let rows = conjoin::pipeline::Pipeline::iter([Ok(1), Err("lost"), Ok(3), Ok(4)]);
    /// assert_eq!(rows.try_chunks(2).collect::<Vec<_>>().await, [Ok(vec![1]), Err("lost"), Ok(vec![3, 4])]);
    /// # });
    /// ```
    pub fn try_chunks(self, size: usize) -> Pipeline<TryChunks<S, T, E>> {
        Pipeline { stages: TryChunks::new(self.stages, size) }
    }

    /// Runs the pipeline and gathers the `Ok` values, or gives the first error.
    ///
    /// Every stage is dropped before the error is returned.
    pub fn try_collect<C: Default + Extend<T>>(self) -> TryCollect<S, C> {
        TryCollect::new(self.stages, C::default())
    }

    /// Like [`for_each`](Self::for_each), but stops at the first error of the pipeline or the consumer.
    ///
    /// Every stage is dropped before the error is returned.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let numbers = conjoin::pipeline::Pipeline::iter(1..).map(Ok);
    /// let outcome = numbers.try_for_each(|n| async move { if n < 3 { Ok(()) } else { Err(n) } });
    /// assert_eq!(outcome.await, Err(3));
    /// # });
    /// ```
    pub fn try_for_each<F, A>(self, consumer: F) -> TryForEach<S, F, A::IntoFuture>
    where
        F: FnMut(T) -> A,
        A: IntoFuture<Output = Result<(), E>>,
    {
        TryForEach::new(self.stages, consumer)
    }

    /// Like [`fold`](Self::fold), but stops at the first error of the pipeline or of a turn.
    ///
    /// Every stage is dropped before the error is returned, and so is the value. To keep that, lend it.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let bytes = conjoin::pipeline::Pipeline::iter([Ok(200), Ok(100)]);
    /// let sum = bytes.try_fold(0_u8, |sum, byte| async move { sum.checked_add(byte).ok_or("too much") });
    /// assert_eq!(sum.await, Err("too much"));
    /// # });
    /// ```
    pub fn try_fold<B, F, A>(self, initial: B, step: F) -> TryFold<S, F, A::IntoFuture, B>
    where
        F: FnMut(B, T) -> A,
        A: IntoFuture<Output = Result<B, E>>,
    {
        TryFold::new(self.stages, initial, step)
    }
}

macro_rules! graceful {
    ($($Map:ident),*) => {$(
        impl<S, F, Job, T, E> Pipeline<$Map<S, F, Job, T, E>> {
            /// After the first error, lets the last stage's running jobs finish instead of dropping them.
            ///
            /// Call it directly after that map, before you return or box the pipeline.
            ///
            #[doc = concat!("It is [`", stringify!($Map), "::graceful`], so earlier stages are still dropped at once.")]
            /// A later stage that fails, or a consumer that does, drops these jobs too.
            pub fn graceful(self) -> Self {
                Self { stages: self.stages.graceful() }
            }
        }
    )*};
}

graceful!(TryMapOrdered, TryMapUnordered);
