//! Combining any number of inputs of one type.

use super::HasKind;

/// A kind in which a list of values turns into one value of a list.
#[diagnostic::on_unimplemented(
    message = "`sequence` and `traverse` do not take inputs of the kind `{Self}`",
    note = "they take futures, `Option`s, `Result`s and `Vec`s"
)]
pub trait Sequence<A> {
    type Output;
    fn sequence(inputs: impl Iterator<Item = A>) -> Self::Output;
}

/// Turns a list of futures into a future of a list, and does the same for `Option`s, `Result`s and
/// `Vec`s.
///
/// For futures it is [`all_of`](crate::all_of). For `Vec`s it gives every combination of one
/// element from each, so an empty list of `Vec`s gives one empty combination.
///
/// ```
/// use conjoin::applicative::sequence;
///
/// assert_eq!(sequence([Some(1), Some(2)]), Some(vec![1, 2]));
/// assert_eq!(sequence([vec![1, 2], vec![3]]), [[1, 3], [2, 3]]);
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn sequence<Kind, I>(inputs: I) -> Kind::Output
where
    I: IntoIterator<Item: HasKind<Kind>>,
    Kind: Sequence<I::Item>,
{
    Kind::sequence(inputs.into_iter())
}

/// Maps `function` over `items`, and [`sequence`]s the results.
///
/// ```
/// use conjoin::applicative::traverse;
///
/// assert_eq!(traverse(["1", "2"], str::parse::<u8>), Ok(vec![1, 2]));
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn traverse<Kind, I, A>(items: I, function: impl FnMut(I::Item) -> A) -> Kind::Output
where
    I: IntoIterator,
    A: HasKind<Kind>,
    Kind: Sequence<A>,
{
    Kind::sequence(items.into_iter().map(function))
}
