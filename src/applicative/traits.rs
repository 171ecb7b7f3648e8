//! The traits behind [`combine!`](crate::combine).

use core::marker::PhantomData;

use crate::arity::for_each_arity;
use crate::stuck::Origin;

/// Says that a type belongs to the [kind](crate::applicative::kind) `Kind`, as every `Option<T>`
/// belongs to [`Options`](super::kind::Options).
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
    note = "the inputs must all be futures, or all streams, or all `Option`s, and so on"
)]
pub trait HasKind<Kind> {}

/// Says that a [kind](crate::applicative::kind) of input, such as futures or options, can combine
/// the tuple `Inputs` through the function `F`.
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
    note = "the last argument must be a function or closure with one parameter for each input",
    note = "to get a tuple, end with `|a, b| (a, b)`, or for futures write `conjoin::join((a, b))`"
)]
pub trait Applicative<Inputs, F> {
    /// The combined value, usually of the same kind.
    type Output;

    /// Combines `inputs`, passing one value from each to `constructor`.
    fn combine(inputs: Inputs, constructor: F) -> Self::Output;

    /// What the macros call. They do so through a pointer, which `#[track_caller]` cannot see past.
    #[doc(hidden)]
    fn __combine_at(inputs: Inputs, constructor: F, _: Origin) -> Self::Output {
        Self::combine(inputs, constructor)
    }
}

/// What [`try_combine!`](crate::try_combine) calls.
#[diagnostic::on_unimplemented(
    message = "`try_combine!` does not take inputs of the kind `{Self}`",
    note = "it takes futures or streams of `Result`s; for plain `Result`s, use `combine!`"
)]
pub trait TryApplicative<Inputs, F, E> {
    type Output;
    fn try_combine(inputs: Inputs, constructor: F, origin: Origin) -> Self::Output;
}

/// What [`validate!`](crate::validate) calls.
#[cfg(feature = "alloc")]
#[diagnostic::on_unimplemented(
    message = "`validate!` does not take inputs of the kind `{Self}`",
    note = "it takes `Result`s, or futures of them"
)]
pub trait Validation<Inputs, F, E> {
    type Output;
    fn validate(inputs: Inputs, constructor: F, origin: Origin) -> Self::Output;
}

/// A tuple of 1 to 26 members that are all of the kind `Kind`.
#[diagnostic::on_unimplemented(
    message = "at most 26 inputs can be combined at once",
    note = "combine them in groups, or use `all_of` for many inputs of one type"
)]
pub trait AllOfKind<Kind> {
    /// `Kind`, which the compiler learns only if the inputs pass the check.
    type Checked;
}

/// What [`AllOfKind`] asks of a tuple of the right length.
#[diagnostic::on_unimplemented(
    message = "one of the inputs `{Inputs}` cannot be combined with the others",
    label = "the inputs must all be futures, or all streams, or all `Option`s, and so on",
    note = "to use a plain value among futures in `combine!`, write `std::future::ready(value)`",
    note = "in `try_combine!` and `validate!`, write `std::future::ready(Ok(value))`"
)]
pub trait EachOfKind<Kind, Inputs> {
    type Checked;
}

/// Nothing implements this.
pub trait Impossible {}

// Given two impls to choose from, the compiler checks every input before it learns anything from
// either. So a plain value leaves `Checked` unknown, and causes no further errors.
#[diagnostic::do_not_recommend]
impl<Kind, Inputs: Impossible> EachOfKind<Kind, Inputs> for () {
    type Checked = ();
}

macro_rules! all_of_kind {
    ($n:tt $Join:ident $(($i:tt $A:ident $T:ident $a:ident))+) => {
        impl<Kind, $($A),+> AllOfKind<Kind> for ($($A,)+)
        where
            (): EachOfKind<Kind, Self>,
        {
            type Checked = <() as EachOfKind<Kind, Self>>::Checked;
        }

        #[diagnostic::do_not_recommend]
        impl<Kind, $($A: HasKind<Kind>),+> EachOfKind<Kind, ($($A,)+)> for () {
            type Checked = Kind;
        }
    };
}
for_each_arity!(all_of_kind);

// These give the kind's function and do not call it, as in a debug build that call would copy the
// inputs.
//
// They put no `Fn` bound on the constructor. Each kind states its own, so that a closure is
// `FnOnce` for a future and `FnMut` for a stream, and its parameters are still inferred.
//
// `Checked` and `Output` are parameters because the compiler would report each mistake again for
// every associated type in the signature.

/// Finds the kind for `combine!`.
pub fn combine<Kind, Checked, I, F, Output>(_: PhantomData<Kind>) -> fn(I, F, Origin) -> Output
where
    I: AllOfKind<Kind, Checked = Checked>,
    Checked: Applicative<I, F, Output = Output>,
{
    Checked::__combine_at
}

/// Finds the kind for `try_combine!`.
pub fn try_combine<Kind, Checked, I, F, E, Output>(
    _: PhantomData<Kind>,
) -> fn(I, F, Origin) -> Output
where
    I: AllOfKind<Kind, Checked = Checked>,
    Checked: TryApplicative<I, F, E, Output = Output>,
{
    Checked::try_combine
}

/// Finds the kind for `validate!`.
#[cfg(feature = "alloc")]
pub fn validate<Kind, Checked, I, F, E, Output>(_: PhantomData<Kind>) -> fn(I, F, Origin) -> Output
where
    I: AllOfKind<Kind, Checked = Checked>,
    Checked: Validation<I, F, E, Output = Output>,
{
    Checked::validate
}
