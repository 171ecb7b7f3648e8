//! The stages that hold items for the next, and their modifiers.

use crate::pipeline::batches::{Wait, Weight};
use crate::pipeline::{
    Batches, Buffer, Chunks, MaxWait, MaxWeight, Pipeline, Stages, TryBatches, TryChunks,
};

impl<S: Stages> Pipeline<S> {
    /// Takes up to `items` ahead of the next stage, and passes them on in order.
    ///
    /// So a source or a stage goes on working while the next is busy. A count of 0 acts as 1, and a
    /// huge one allocates nothing in advance.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::pipeline::Pipeline;
    /// use futures::stream::{StreamExt, iter};
    /// use tokio::time::{Duration, Instant, sleep};
    ///
    /// let (start, work) = (Instant::now(), |_| sleep(Duration::from_millis(100)));
    /// let pages = iter([(); 10]).then(work);
    /// Pipeline::new(pages).buffer(1).for_each(work).await;
    /// assert_eq!(start.elapsed().as_millis(), 1_100); // It is 2,000 without.
    /// # }
    /// ```
    #[doc(alias = "prefetch")]
    pub fn buffer(self, items: usize) -> Pipeline<Buffer<S, S::Item>> {
        Pipeline::from_stages(Buffer::new(self.stages, items))
    }

    /// Gathers the items into batches of `size`. The next batch fills while the next stage is busy.
    ///
    /// It holds one batch at a time, and gives no empty one. The last may be short, and so may those
    /// that [`max_weight`](Self::max_weight) or [`max_wait`](Self::max_wait) ends. A size of 0 acts as
    /// 1, and a huge one allocates nothing in advance.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let pairs = conjoin::pipeline::Pipeline::iter(1..=5).batches(2);
    /// assert_eq!(pairs.collect::<Vec<_>>().await, [vec![1, 2], vec![3, 4], vec![5]]);
    /// # });
    /// ```
    #[doc(alias = "chunks_timeout", alias = "ready_chunks")]
    pub fn batches(self, size: usize) -> Pipeline<Batches<S, S::Item>> {
        Pipeline::from_stages(Batches::new(self.stages, size))
    }

    /// Like [`batches`](Self::batches), but a batch is filled only when the next stage has room for it.
    ///
    /// That leaves the earlier stages idle behind a busy one, so use it only where an item must not be
    /// taken early, as when it owns a lock or a permit.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let pairs = conjoin::pipeline::Pipeline::iter(1..=5).chunks(2);
    /// assert_eq!(pairs.collect::<Vec<_>>().await, [vec![1, 2], vec![3, 4], vec![5]]);
    /// # });
    /// ```
    pub fn chunks(self, size: usize) -> Pipeline<Chunks<S, S::Item>> {
        Pipeline::from_stages(Chunks::new(self.stages, size))
    }
}

impl<S: Stages<Item = Result<T, E>>, T, E> Pipeline<S> {
    /// Like [`batches`](Self::batches) for the `Ok` values.
    ///
    /// An error cuts a batch short. That batch comes first, then the error, and then further batches.
    /// A `try_` map that follows must be [`graceful`](Self::graceful), or the error drops the job of that batch.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let rows = conjoin::pipeline::Pipeline::iter([Ok(1), Err("lost"), Ok(3), Ok(4)]);
    /// assert_eq!(rows.try_batches(2).collect::<Vec<_>>().await, [Ok(vec![1]), Err("lost"), Ok(vec![3, 4])]);
    /// # });
    /// ```
    pub fn try_batches(self, size: usize) -> Pipeline<TryBatches<S, T, E>> {
        Pipeline::from_stages(TryBatches::new(self.stages, size))
    }

    /// Like [`try_batches`](Self::try_batches), but it fills a batch only when [`chunks`](Self::chunks) would.
    pub fn try_chunks(self, size: usize) -> Pipeline<TryChunks<S, T, E>> {
        Pipeline::from_stages(TryChunks::new(self.stages, size))
    }
}

macro_rules! batch_modifiers {
    ($Name:ident<$($E:ident)?>, $Input:ty, $(#[$weight_doc:meta])* max_weight, $(#[$wait_doc:meta])* max_wait) => {
        impl<S: Stages<Item = $Input>, T, $($E,)? D: Wait> Pipeline<$Name<S, T, $($E,)? (), D>> {
            $(#[$weight_doc])*
            pub fn max_weight<F>(self, max: usize, weigh: F) -> Pipeline<$Name<S, T, $($E,)? MaxWeight<F>, D>>
            where
                F: FnMut(&T) -> usize,
            {
                Pipeline::from_stages(self.stages.with_weight(MaxWeight::new(max, weigh)))
            }
        }

        impl<S: Stages<Item = $Input>, T, $($E,)? W: Weight<T>> Pipeline<$Name<S, T, $($E,)? W, ()>> {
            $(#[$wait_doc])*
            pub fn max_wait<G, A>(self, delay: G) -> Pipeline<$Name<S, T, $($E,)? W, MaxWait<G, A::IntoFuture>>>
            where
                G: FnMut() -> A,
                A: IntoFuture,
            {
                Pipeline::from_stages(self.stages.with_wait(MaxWait::new(delay)))
            }
        }
    };
}

batch_modifiers! {
    Batches<>, T,
    /// Keeps the weights of a batch's items, such as their bytes, to `max` in all.
    ///
    /// Call it directly after [`batches`](Self::batches) or its `max_wait`. An item that would take a
    /// batch over `max` begins the next, and is held beside the batch until then. One that is over `max` by
    /// itself goes alone. A `max` of 0 acts as 1.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let sizes = conjoin::pipeline::Pipeline::iter([400, 400, 400, 1_500, 100, 100]);
    /// let batches = sizes.batches(10).max_weight(1_000, |size| *size).collect::<Vec<_>>().await;
    /// assert_eq!(batches, [vec![400, 400], vec![400], vec![1_500], vec![100, 100]]);
    /// # });
    /// ```
    max_weight,
    /// Lets a short batch go once a future from `delay` has finished.
    ///
    /// Call it directly after [`batches`](Self::batches) or its `max_weight`. The delay is made at a
    /// batch's first item. Once it is over, the batch goes as soon as the next stage has room, and grows
    /// until then. So `|| ready(())` gives whatever has gathered. If the next stage is already waiting, that
    /// is at most 127 items, as many as one poll takes.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::pipeline::Pipeline;
    /// use tokio::time::{Duration, sleep};
    ///
    /// let rows = Pipeline::iter([1, 2, 60, 61]).map_ordered(4, |second| async move {
    ///     sleep(Duration::from_secs(second)).await;
    ///     second
    /// });
    /// let batches = rows.batches(100).max_wait(|| sleep(Duration::from_secs(5)));
    /// assert_eq!(batches.collect::<Vec<_>>().await, [[1, 2], [60, 61]]);
    /// # }
    /// ```
    max_wait
}

batch_modifiers! {
    TryBatches<E>, Result<T, E>,
    /// [`max_weight`](Pipeline::max_weight) for [`try_batches`](Self::try_batches). It weighs the `Ok` values.
    max_weight,
    /// [`max_wait`](Pipeline::max_wait) for [`try_batches`](Self::try_batches).
    max_wait
}
