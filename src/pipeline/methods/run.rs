//! The ways to run a pipeline.

use crate::pipeline::{
    Collect, Fold, ForEach, IntoStream, Pipeline, Stages, TryCollect, TryFold, TryForEach,
};

impl<S: Stages> Pipeline<S> {
    /// Runs the pipeline, and gathers its items.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn collect<C: Default + Extend<S::Item>>(self) -> Collect<S, C> {
        Collect::new(self, C::default())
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
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn for_each<F, A>(self, consumer: F) -> ForEach<S, F, A::IntoFuture>
    where
        F: FnMut(S::Item) -> A,
        A: IntoFuture<Output = ()>,
    {
        ForEach::new(self, consumer)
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
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn fold<B, F, A>(self, initial: B, step: F) -> Fold<S, F, A::IntoFuture, B>
    where
        F: FnMut(B, S::Item) -> A,
        A: IntoFuture<Output = B>,
    {
        Fold::new(self, initial, step)
    }

    /// Runs the pipeline on a tokio task of its own, from now on, and gives its items as a plain stream.
    ///
    /// The stages keep running whatever the reader does, so this is the way to hand a `Stream` to other
    /// code. Up to `ahead` items wait for the reader, and 0 acts as 1. Dropping the stream aborts the task.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// use futures::{Stream, StreamExt};
    ///
    /// fn squares() -> impl Stream<Item = u32> + Unpin {
    ///     conjoin::pipeline::Pipeline::iter(1..).map_ordered(8, |n| async move { n * n }).spawn(16)
    /// }
    /// assert_eq!(squares().take(3).collect::<Vec<_>>().await, [1, 4, 9]);
    /// # }
    /// ```
    ///
    /// # Panics
    ///
    /// This call panics outside a tokio runtime. The reader panics if the task is cancelled, as it is when
    /// its runtime shuts down.
    ///
    /// A panic in the pipeline ends its sources and drops all later work. The jobs of the items before it
    /// finish and pass through the later stages, and then the panic is raised in the reader. It drops the
    /// other side of a `merge`, and the items that have yet to pass a `merge_map` or a `through`.
    #[cfg(feature = "tokio")]
    #[track_caller]
    pub fn spawn(self, ahead: usize) -> crate::pipeline::Spawned<S::Item>
    where
        S: Send + 'static,
        S::Item: Send,
    {
        crate::pipeline::Spawned::new(self.stages, ahead)
    }

    /// Gives the items as a stream, which is where the pipeline's promise ends. With tokio, prefer `spawn`.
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
        IntoStream::new(self)
    }
}

impl<S: Stages<Item = Result<T, E>>, T, E> Pipeline<S> {
    /// Runs the pipeline and gathers the `Ok` values, or gives the first error.
    ///
    /// Every stage is dropped before the error is returned.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn try_collect<C: Default + Extend<T>>(self) -> TryCollect<S, C> {
        TryCollect::new(self, C::default())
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
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn try_for_each<F, A>(self, consumer: F) -> TryForEach<S, F, A::IntoFuture>
    where
        F: FnMut(T) -> A,
        A: IntoFuture<Output = Result<(), E>>,
    {
        TryForEach::new(self, consumer)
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
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn try_fold<B, F, A>(self, initial: B, step: F) -> TryFold<S, F, A::IntoFuture, B>
    where
        F: FnMut(B, T) -> A,
        A: IntoFuture<Output = Result<B, E>>,
    {
        TryFold::new(self, initial, step)
    }
}
