//! The kinds that come with the crate.
//!
//! A kind is a name for a family of types. The macros infer it, so you need one only where a type is
//! of two kinds, as in `combine!(as Futures; a, b, f)`. [The parent module](super) shows each in use.

use core::marker::PhantomData;

/// Anything that is `IntoFuture`. All are polled concurrently.
#[derive(Debug)]
pub enum Futures {}

/// Any `Stream`. They are zipped by position.
#[derive(Debug)]
pub enum Streams {}

/// `Option`: `Some` if all are.
#[derive(Debug)]
pub enum Options {}

/// `Result`: `Ok` if all are, else the leftmost error.
#[derive(Debug)]
pub enum Results {}

/// `Vec`: every combination, with the last input varying fastest.
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub enum Lists {}

/// `BTreeSet` and `HashSet`: every combination, without repeats.
#[cfg(feature = "alloc")]
#[derive(Debug)]
pub enum Sets {}

/// `BTreeMap` and `HashMap`: the keys that all have.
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
