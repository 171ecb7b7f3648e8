//! The kinds that come with the crate.
//!
//! A *kind* is a family of types that are combined in the same way, such as all futures or all
//! `Option`s. Each type on this page is the name of one, and has no values. The macros infer the
//! kind from their inputs, so you need its name only if a type belongs to two kinds, as in
//! `combine!(as Futures; a, b, f)`. Where a kind has no example here, the type that it links to has
//! one.

use core::marker::PhantomData;

/// The kind of every type that implements `IntoFuture`. The inputs are polled concurrently.
///
/// ```
/// # use conjoin::applicative::kind::Futures;
/// let sum = conjoin::combine!(as Futures; async { 1 }, async { 2 }, |a, b| a + b);
/// assert_eq!(futures::executor::block_on(sum), 3);
/// ```
#[derive(Debug)]
pub enum Futures {}

/// The kind of every `Stream`. The first items are combined, then the second items, and so on.
///
/// ```
/// # use conjoin::applicative::kind::Streams;
/// use futures::stream::iter;
/// let sums = conjoin::combine!(as Streams; iter([1, 2]), iter(10..), |a, b| a + b);
/// assert!(futures::executor::block_on_stream(sums).eq([11, 13]));
/// ```
#[derive(Debug)]
pub enum Streams {}

/// The kind of `Option`. The result is `Some` if every input is `Some`.
///
/// ```
/// # use conjoin::applicative::kind::Options;
/// assert_eq!(conjoin::combine!(as Options; Some(1), None, u8::max), None);
/// ```
#[derive(Debug)]
pub enum Options {}

/// The kind of `Result`. The result is `Ok` if every input is `Ok`, and otherwise it is the
/// leftmost error.
///
/// ```
/// # use conjoin::applicative::kind::Results;
/// assert_eq!(conjoin::combine!(as Results; Err("left"), Err("right"), u8::max), Err("left"));
/// ```
#[derive(Debug)]
pub enum Results {}

/// The kind of `Vec`. The result has every combination of one element from each input, with the
/// last input varying fastest.
///
/// ```
/// # use conjoin::applicative::kind::Lists;
/// assert_eq!(conjoin::combine!(as Lists; vec![10, 20], vec![1, 2], |a, b| a + b), [11, 12, 21, 22]);
/// ```
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub enum Lists {}

/// The kind of `BTreeSet` and `HashSet`. The result is the set of what the constructor returns for
/// every combination of one element from each input.
///
/// ```
/// # use conjoin::applicative::kind::Sets;
/// let die = std::collections::BTreeSet::from_iter(1..=6);
/// assert_eq!(conjoin::combine!(as Sets; die.clone(), die, |a, b| a + b).len(), 11);
/// ```
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub enum Sets {}

/// The kind of `BTreeMap` and `HashMap`. The result has the keys that are in every input, each with
/// its values combined.
///
/// ```
/// # use conjoin::applicative::kind::Maps;
/// use std::collections::BTreeMap;
/// let (stock, ordered) = (BTreeMap::from([('a', 1), ('b', 2)]), BTreeMap::from([('b', 5)]));
/// assert_eq!(conjoin::combine!(as Maps; stock, ordered, |a, b| a + b), [('b', 7)].into());
/// ```
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub enum Maps {}

/// The kind of iterators that are wrapped in [`by_position`](super::by_position). The result is as
/// long as the shortest input.
#[derive(Debug)]
pub enum Iterators {}

/// The kind of functions that take a `&mut State`. They combine into a
/// [`Generator`](super::Generator), which calls them from left to right.
#[derive(Debug)]
pub struct Generators<State: ?Sized>(PhantomData<fn(&mut State)>);

/// The kind of functions that take a `&Context`. They combine into a [`Query`](super::Query), which
/// calls them from left to right.
#[derive(Debug)]
pub struct Queries<Context: ?Sized>(PhantomData<fn(&Context)>);

/// The kind of [`Fold`](super::Fold). The combined folds run together in one pass over the items.
#[derive(Debug)]
pub enum Folds {}

/// The kind of functions `Fn(&Part) -> bool`, from which `divide!` makes a
/// [`Predicate`](super::Predicate).
#[derive(Debug)]
pub enum Predicates {}

/// The kind of functions `Fn(&Part, &Part) -> Ordering`, from which `divide!` makes a
/// [`Comparator`](super::Comparator).
#[derive(Debug)]
pub enum Comparators {}

/// The kind of [`Measure`](super::Measure), which is a function of a part whose result is folded
/// with those of the other parts.
#[derive(Debug)]
pub enum Measures {}

/// The kind of functions `Fn(Part) -> Part`, from which `rebuild!` makes an
/// [`Operator`](super::Operator).
#[derive(Debug)]
pub enum Operators {}
