//! The traits that stand in the signatures of pipelines.

use futures_core::Stream;

use super::{Pipeline, Source};
use crate::stream::Progress;

/// A stream whose work can be kept going without taking an item. It is what a [`Pipeline`] holds.
///
/// Write it in the signature of a function that makes or extends a pipeline:
///
/// ```
/// use conjoin::pipeline::{Pipeline, Stages};
///
/// fn doubled(numbers: Pipeline<impl Stages<Item = u32>>) -> Pipeline<impl Stages<Item = u32>> {
///     numbers.map_ordered(4, |n| async move { 2 * n })
/// }
///
/// let all = doubled(Pipeline::iter(1..=3)).collect::<Vec<_>>();
/// assert_eq!(futures::executor::block_on(all), [2, 4, 6]);
/// ```
// The blanket impl seals it.
pub trait Stages: Stream + Progress {}

impl<S: Stream + Progress + ?Sized> Stages for S {}

/// A [`Pipeline`] or a plain stream, either of which the closure of
/// [`merge_map`](Pipeline::merge_map) may give. It is sealed.
#[diagnostic::on_unimplemented(message = "`{Self}` is neither a `Pipeline` nor a stream")]
pub trait IntoStages: Sealed {
    /// The type of its items.
    type Item;

    /// What it is polled as.
    type Stages: Stages<Item = Self::Item>;

    /// Whether it may have work to do while an item that it gave is waiting.
    #[doc(hidden)]
    const HAS_WORK: bool;

    #[doc(hidden)]
    fn into_stages(self) -> Self::Stages;
}

pub trait Sealed {}

impl<S: Stream> Sealed for S {}

impl<S: Stream> IntoStages for S {
    type Item = S::Item;
    type Stages = Source<S, S::Item>;

    const HAS_WORK: bool = false;

    fn into_stages(self) -> Self::Stages {
        Source::new(self)
    }
}

impl<S> Sealed for Pipeline<S> {}

impl<S: Stages> IntoStages for Pipeline<S> {
    type Item = S::Item;
    type Stages = S;

    const HAS_WORK: bool = true;

    fn into_stages(self) -> S {
        self.stages
    }
}
