//! The stages that run a job for each item.

use crate::pipeline::{Chained, Pipeline, Stages};
use crate::stream::maps::upstream::Upstream;
use crate::stream::{MapOrdered, MapUnordered, TryMapOrdered, TryMapUnordered};

impl<S: Stages> Pipeline<S> {
    /// Runs a job for each item, at most `limit` at a time, and gives their outputs in the order of
    /// the items. It is [`ConcurrentExt::map_ordered`](crate::stream::ConcurrentExt::map_ordered) as a stage.
    ///
    /// An output that waits for a slower job keeps its slot. So if some jobs take several times as long as
    /// most, add [`run_ahead`](Self::run_ahead), or most slots will stand idle.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let squares = conjoin::pipeline::Pipeline::iter(1..=4).map_ordered(2, |n| async move { n * n });
    /// assert_eq!(squares.collect::<Vec<_>>().await, [1, 4, 9, 16]);
    /// # });
    /// ```
    #[doc(alias = "buffered", alias = "then")]
    #[track_caller]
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
        Pipeline::from_stages(MapOrdered::new(earlier, Some(Upstream::new()), limit, make_job))
    }

    /// Like [`map_ordered`](Self::map_ordered), but gives the outputs as the jobs finish. It is
    /// [`ConcurrentExt::map_unordered`](crate::stream::ConcurrentExt::map_unordered) as a stage.
    #[doc(alias = "buffer_unordered")]
    #[track_caller]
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
        Pipeline::from_stages(MapUnordered::new(earlier, Some(Upstream::new()), limit, make_job))
    }
}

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
    #[track_caller]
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
        Pipeline::from_stages(TryMapOrdered::new(earlier, Some(Upstream::new()), limit, make_job))
    }

    /// Like [`try_map_ordered`](Self::try_map_ordered), but gives the outputs as the jobs finish. It is
    /// [`ConcurrentExt::try_map_unordered`](crate::stream::ConcurrentExt::try_map_unordered) as a stage.
    #[track_caller]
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
        Pipeline::from_stages(TryMapUnordered::new(earlier, Some(Upstream::new()), limit, make_job))
    }
}
