//! The ways to begin a pipeline.

use futures_core::Stream;

use crate::pinned::{Lens, Sight};
use crate::pipeline::{Iter, Pipeline, Source, Stages};
use crate::stuck::Survey;

impl<I: Iterator> Pipeline<Iter<I>> {
    /// Begins with the items of an iterator, which are taken only as there is room for them.
    pub fn iter(items: impl IntoIterator<IntoIter = I>) -> Self {
        Pipeline::from_stages(Iter { items: items.into_iter() })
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
        Pipeline::from_stages(Source::new(stream))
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
        Self { stages, lens: Lens::guarded::<Self>() }
    }
}

impl<S: Stages> Sight<S, Survey> for Pipeline<S> {
    fn look(stages: &S, survey: &mut Survey) {
        stages.__survey(survey);
    }
}
