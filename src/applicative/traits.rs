//! The traits behind [`combine!`](crate::combine).

use crate::arity::for_each_arity;

/// Says that a type belongs to the kind `Kind`, as every `Option<T>` belongs to
/// [`Options`](super::kind::Options).
///
/// The macros find the kind from their inputs through this trait.
///
/// ```
/// struct Logged<T>(T, Vec<String>);
/// struct Logs;
///
/// impl<T> conjoin::applicative::HasKind<Logs> for Logged<T> {}
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be combined here",
    label = "not of the same kind as the other inputs, or of no kind",
    note = "the inputs must all be futures, or all streams, or all `Option`s, and so on",
    note = "to use a plain value among futures, wrap it in `core::future::ready`"
)]
pub trait HasKind<Kind> {}

/// A kind whose values, given as the tuple `Inputs`, combine through the constructor `F`.
///
/// This is what [`combine!`](crate::combine) calls. To have it for a kind of your own, at every
/// arity, implement [`Pairwise`](super::Pairwise). Use it as a bound to be generic over kinds:
///
/// ```
/// use conjoin::Applicative;
/// use conjoin::applicative::HasKind;
///
/// fn add<Kind, A>(a: A, b: A) -> Kind::Output
/// where
///     A: HasKind<Kind>,
///     Kind: Applicative<(A, A), fn(u32, u32) -> u32>,
/// {
///     Kind::combine((a, b), |a, b| a + b)
/// }
///
/// assert_eq!(add(Some(1), Some(2)), Some(3));
/// assert_eq!(futures::executor::block_on(add(std::future::ready(1), std::future::ready(2))), 3);
/// ```
#[diagnostic::on_unimplemented(
    message = "cannot combine these inputs with this constructor",
    note = "the last argument must be a function or closure with one parameter for each input"
)]
pub trait Applicative<Inputs, F> {
    /// The combined value, usually of the same kind.
    type Output;

    /// Combines `inputs`, passing one value from each to `constructor`.
    fn combine(inputs: Inputs, constructor: F) -> Self::Output;
}

/// What [`try_combine!`](crate::try_combine) calls.
#[diagnostic::on_unimplemented(
    message = "`try_combine!` does not take inputs of the kind `{Self}`",
    note = "it takes futures or streams of `Result`s; for plain `Result`s, use `combine!`"
)]
pub trait TryApplicative<Inputs, F, E> {
    type Output;
    fn try_combine(inputs: Inputs, constructor: F) -> Self::Output;
}

/// What [`validate!`](crate::validate) calls.
#[cfg(feature = "alloc")]
#[diagnostic::on_unimplemented(
    message = "`validate!` does not take inputs of the kind `{Self}`",
    note = "it takes `Result`s, or futures of them"
)]
pub trait Validation<Inputs, F, E> {
    type Output;
    fn validate(inputs: Inputs, constructor: F) -> Self::Output;
}

/// A tuple whose members are all of the kind `Kind`.
#[diagnostic::on_unimplemented(
    message = "at most 26 inputs can be combined at once",
    note = "combine them in groups, or use `all_of` for many inputs of one type"
)]
pub trait AllOfKind<Kind> {}

macro_rules! all_of_kind {
    ($n:tt $Join:ident $(($i:tt $A:ident $T:ident $a:ident))+) => {
        impl<Kind, $($A: HasKind<Kind>),+> AllOfKind<Kind> for ($($A,)+) {}
    };
}
for_each_arity!(all_of_kind);

// These put no `Fn` bound on the constructor. Each kind states its own, so that a closure is
// `FnOnce` for a future and `FnMut` for a stream, and its parameters are still inferred.

/// Finds the kind for `combine!`.
#[inline]
pub fn combine<Kind, I, F>(inputs: I, constructor: F) -> Kind::Output
where
    I: AllOfKind<Kind>,
    Kind: Applicative<I, F>,
{
    Kind::combine(inputs, constructor)
}

/// Finds the kind for `try_combine!`.
#[inline]
pub fn try_combine<Kind, I, F, E>(inputs: I, constructor: F) -> Kind::Output
where
    I: AllOfKind<Kind>,
    Kind: TryApplicative<I, F, E>,
{
    Kind::try_combine(inputs, constructor)
}

/// Finds the kind for `validate!`.
#[cfg(feature = "alloc")]
#[inline]
pub fn validate<Kind, I, F, E>(inputs: I, constructor: F) -> Kind::Output
where
    I: AllOfKind<Kind>,
    Kind: Validation<I, F, E>,
{
    Kind::validate(inputs, constructor)
}
