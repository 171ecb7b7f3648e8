//! The stages that hold items for the next.

use crate::pipeline::{Chunks, Pipeline, Stages, TryChunks};

impl<S: Stages> Pipeline<S> {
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
}

impl<S: Stages<Item = Result<T, E>>, T, E> Pipeline<S> {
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
}
