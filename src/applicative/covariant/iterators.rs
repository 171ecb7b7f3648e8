//! Iterators, zipped by position.

use core::iter;

use crate::applicative::kind::Iterators;
use crate::applicative::node::Adapted;
use crate::applicative::{ApplyMut, HasKind, Map, Pairwise, Zip};

/// Wraps `items` so that `combine!` pairs them by position, as `Iterator::zip` does. A bare `Vec`
/// would give every combination instead.
///
/// The result is a lazy iterator, as long as the shortest input.
///
/// ```
/// use conjoin::applicative::by_position;
///
/// let ranks = conjoin::combine!(by_position(1..), by_position(["gold", "silver"]), |rank, medal| {
///     format!("{rank}. {medal}")
/// });
/// assert_eq!(ranks.collect::<Vec<_>>(), ["1. gold", "2. silver"]);
/// ```
pub fn by_position<I: IntoIterator>(items: I) -> ByPosition<I::IntoIter> {
    ByPosition(items.into_iter())
}

/// An iterator that combines by position. See [`by_position`] for an example.
#[derive(Clone, Debug)]
#[must_use = "iterators do nothing unless consumed"]
pub struct ByPosition<I>(I);

impl<I: Iterator> Iterator for ByPosition<I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<I: Iterator, F: ApplyMut<I::Item>> Iterator for Adapted<I, F> {
    type Item = F::Output;

    fn next(&mut self) -> Option<F::Output> {
        self.0.next().map(|item| self.1.apply_mut(item))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl Pairwise for Iterators {}
impl<I> HasKind<Iterators> for ByPosition<I> {}

impl<A: Iterator, B: Iterator> Zip<ByPosition<A>, ByPosition<B>> for Iterators {
    type Output = ByPosition<iter::Zip<A, B>>;

    fn zip(left: ByPosition<A>, right: ByPosition<B>) -> Self::Output {
        ByPosition(left.0.zip(right.0))
    }
}

impl<I: Iterator, F: ApplyMut<I::Item>> Map<ByPosition<I>, F> for Iterators {
    type Output = ByPosition<Adapted<I, F>>;

    fn map(input: ByPosition<I>, function: F) -> Self::Output {
        ByPosition(Adapted(input.0, function))
    }
}
