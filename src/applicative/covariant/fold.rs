//! Folds, several of which run in one pass.

use core::marker::PhantomData;
use core::ops::Add;

use crate::applicative::kind::Folds;
use crate::applicative::node::{Adapted, Both};
use crate::applicative::{ApplyOnce, HasKind, Map, Pairwise, Zip};
use crate::returned::opaque_debug;

/// A summary of a sequence of items. Combined folds see each item once, in one pass.
///
/// ```
/// use conjoin::applicative::Fold;
///
/// #[derive(Debug, PartialEq)]
/// struct Stats { count: usize, sum: u32, max: Option<u32>, odd: u32 }
///
/// let stats = conjoin::combine!(Stats {
///     count: Fold::count(),
///     sum: Fold::sum(),
///     max: Fold::max(),
///     odd: Fold::new(0, |odd, n: &u32| odd + n % 2),
/// });
/// assert_eq!(stats.over([3, 9, 4]), Stats { count: 3, sum: 16, max: Some(9), odd: 2 });
/// ```
#[must_use = "a fold does nothing until it is run over items"]
pub struct Fold<Item, A> {
    pub(crate) accumulator: A,
    item: PhantomData<fn(&Item)>,
}

opaque_debug!(Fold<Item, A>);

impl<Item, A: Clone> Clone for Fold<Item, A> {
    fn clone(&self) -> Self {
        wrap(self.accumulator.clone())
    }
}

const fn wrap<Item, A>(accumulator: A) -> Fold<Item, A> {
    Fold { accumulator, item: PhantomData }
}

/// A state, and the function that takes it past an item.
#[derive(Clone, Copy, Debug)]
pub struct Running<State, F>(State, F);

/// A fold that comes with the crate.
type Stock<Item, State> = Fold<Item, Running<State, fn(State, &Item) -> State>>;

impl<Item> Fold<Item, ()> {
    /// Starts at `initial`, and passes the state and each item through `step`.
    pub fn new<State, F>(initial: State, step: F) -> Fold<Item, Running<State, F>>
    where
        F: FnMut(State, &Item) -> State,
    {
        wrap(Running(initial, step))
    }

    /// Counts the items.
    pub fn count() -> Stock<Item, usize> {
        wrap(Running(0, |count, _| count + 1))
    }

    /// Adds the items up, starting from their type's default.
    pub fn sum() -> Stock<Item, Item>
    where
        Item: Add<Output = Item> + Clone + Default,
    {
        wrap(Running(Item::default(), |sum, item| sum + item.clone()))
    }

    /// The greatest item, or `None` if there are none.
    pub fn max() -> Stock<Item, Option<Item>>
    where
        Item: Ord + Clone,
    {
        wrap(Running(None, |max, item| max.filter(|max| max > item).or_else(|| Some(item.clone()))))
    }

    /// The least item, or `None` if there are none.
    pub fn min() -> Stock<Item, Option<Item>>
    where
        Item: Ord + Clone,
    {
        wrap(Running(None, |min, item| {
            min.filter(|min| min <= item).or_else(|| Some(item.clone()))
        }))
    }
}

impl<Item, A: Accumulate<Item>> Fold<Item, A> {
    /// Runs the fold over `items`.
    pub fn over(self, items: impl IntoIterator<Item = Item>) -> A::Output {
        items
            .into_iter()
            .fold(self.accumulator, |accumulator, item| accumulator.add(&item))
            .finish()
    }
}

pub trait Accumulate<Item>: Sized {
    type Output;
    fn add(self, item: &Item) -> Self;
    fn finish(self) -> Self::Output;
}

impl<Item, State, F: FnMut(State, &Item) -> State> Accumulate<Item> for Running<State, F> {
    type Output = State;

    fn add(mut self, item: &Item) -> Self {
        Self((self.1)(self.0, item), self.1)
    }

    fn finish(self) -> State {
        self.0
    }
}

impl<Item, A: Accumulate<Item>, B: Accumulate<Item>> Accumulate<Item> for Both<A, B> {
    type Output = (A::Output, B::Output);

    fn add(self, item: &Item) -> Self {
        Self(self.0.add(item), self.1.add(item))
    }

    fn finish(self) -> Self::Output {
        (self.0.finish(), self.1.finish())
    }
}

impl<Item, A: Accumulate<Item>, F: ApplyOnce<A::Output>> Accumulate<Item> for Adapted<A, F> {
    type Output = F::Output;

    fn add(self, item: &Item) -> Self {
        Self(self.0.add(item), self.1)
    }

    fn finish(self) -> F::Output {
        self.1.apply_once(self.0.finish())
    }
}

impl Pairwise for Folds {}
impl<Item, A> HasKind<Folds> for Fold<Item, A> {}

impl<Item, A, B> Zip<Fold<Item, A>, Fold<Item, B>> for Folds {
    type Output = Fold<Item, Both<A, B>>;

    fn zip(left: Fold<Item, A>, right: Fold<Item, B>) -> Self::Output {
        wrap(Both(left.accumulator, right.accumulator))
    }
}

impl<Item, A: Accumulate<Item>, F: ApplyOnce<A::Output>> Map<Fold<Item, A>, F> for Folds {
    type Output = Fold<Item, Adapted<A, F>>;

    fn map(input: Fold<Item, A>, function: F) -> Self::Output {
        wrap(Adapted(input.accumulator, function))
    }
}
