//! The kinds that come with the crate.
//!
//! A kind is a name for a family of types. The macros infer it, so you need one only where a type is
//! of two kinds, as in `combine!(as Futures; a, b, f)`. Where a kind has no example
//! here, the type that it links to has one.

use core::marker::PhantomData;

/// Anything that is `IntoFuture`. All are polled concurrently.
///
/// ```
/// # use conjoin::applicative::kind::Futures;
/// let sum = conjoin::combine!(as Futures; async { 1 }, async { 2 }, |a, b| a + b);
/// assert_eq!(futures::executor::block_on(sum), 3);
/// ```
#[derive(Debug)]
pub enum Futures {}

/// Any `Stream`. They are zipped by position.
///
/// ```
/// # use conjoin::applicative::kind::Streams;
/// use futures::stream::iter;
/// let sums = conjoin::combine!(as Streams; iter([1, 2]), iter(10..), |a, b| a + b);
/// assert!(futures::executor::block_on_stream(sums).eq([11, 13]));
/// ```
#[derive(Debug)]
pub enum Streams {}

/// `Option`: `Some` if all are.
///
/// ```
/// # use conjoin::applicative::kind::Options;
/// assert_eq!(conjoin::combine!(as Options; Some(1), None, u8::max), None);
/// ```
#[derive(Debug)]
pub enum Options {}

/// `Result`: `Ok` if all are, else the leftmost error.
///
/// ```
/// # use conjoin::applicative::kind::Results;
/// assert_eq!(conjoin::combine!(as Results; Err("left"), Err("right"), u8::max), Err("left"));
/// ```
#[derive(Debug)]
pub enum Results {}

/// `Vec`: every combination, with the last input varying fastest.
///
/// ```
/// # use conjoin::applicative::kind::Lists;
/// assert_eq!(conjoin::combine!(as Lists; vec![10, 20], vec![1, 2], |a, b| a + b), [11, 12, 21, 22]);
/// ```
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub enum Lists {}

/// `BTreeSet` and `HashSet`: every combination, without repeats.
///
/// ```
/// # use conjoin::applicative::kind::Sets;
/// let die = std::collections::BTreeSet::from_iter(1..=6);
/// assert_eq!(conjoin::combine!(as Sets; die.clone(), die, |a, b| a + b).len(), 11);
/// ```
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub enum Sets {}

/// `BTreeMap` and `HashMap`: the keys that all have.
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

/// Iterators in [`by_position`](super::by_position): as long as the shortest.
#[derive(Debug)]
pub enum Iterators {}

/// Functions of a shared `&mut State`, called from left to right. They combine to a
/// [`Generator`](super::Generator).
#[derive(Debug)]
pub struct Generators<State: ?Sized>(PhantomData<fn(&mut State)>);

/// Functions of a shared `&Context`, called from left to right. They combine to a
/// [`Query`](super::Query).
#[derive(Debug)]
pub struct Queries<Context: ?Sized>(PhantomData<fn(&Context)>);

/// [`Fold`](super::Fold)s: all run in one pass.
#[derive(Debug)]
pub enum Folds {}

/// Functions `Fn(&Part) -> bool`. They divide to a [`Predicate`](super::Predicate).
#[derive(Debug)]
pub enum Predicates {}

/// Functions `Fn(&Part, &Part) -> Ordering`. They divide to a [`Comparator`](super::Comparator).
#[derive(Debug)]
pub enum Comparators {}

/// [`Measure`](super::Measure)s: functions of a part, whose results are folded.
#[derive(Debug)]
pub enum Measures {}

/// Functions `Fn(Part) -> Part`. They rebuild to an [`Operator`](super::Operator).
#[derive(Debug)]
pub enum Operators {}
