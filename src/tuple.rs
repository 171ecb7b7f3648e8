//! What the crate needs of plain tuples, at every arity.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

#[cfg(feature = "alloc")]
use crate::Errors;
use crate::arity::for_each_arity;
use crate::returned::keep_through_drop;

// The tuple, not the function, is `Self` in these three. That way the compiler reaches the `Fn`
// bound before it checks a closure, and infers the closure's parameters from it.

/// The arguments of an `FnOnce`.
#[diagnostic::on_unimplemented(
    message = "the last argument must be a function or closure that takes `{Self}`",
    note = "to get a tuple, end with `|a, b| (a, b)`, or for futures write `conjoin::try_join((a, b))`"
)]
pub trait ArgsOnce<F> {
    type Output;
    fn pass_once(self, function: F) -> Self::Output;
}

/// Passes the arguments in `outcome` to `function`, unless it is an error.
#[inline]
pub(crate) fn pass_if_ok<A: ArgsOnce<F>, F, E>(
    outcome: Result<A, E>,
    function: F,
) -> Result<A::Output, E> {
    match outcome {
        Ok(arguments) => Ok(arguments.pass_once(function)),
        Err(error) => Err(keep_through_drop(error, function)),
    }
}

/// The arguments of an `FnMut`.
pub trait ArgsMut<F>: ArgsOnce<F> {
    fn pass_mut(self, function: &mut F) -> Self::Output;
}

/// The arguments of an `Fn`.
pub trait Args<F>: ArgsMut<F> {
    fn pass(self, function: &F) -> Self::Output;
}

/// `(A, B, C)` as `((((), A), B), C)`, the shape that a recursive impl can walk.
pub trait Chain {
    type Chained;
    /// `((A, B), C)`, which zipping from the left gives.
    type Nested;
    type Arity;
    fn into_chain(self) -> Self::Chained;
}

/// Names the length of a tuple.
pub struct Arity<const N: usize>;

/// Converts between `((A, B), C)`, which zipping two at a time builds, and `(A, B, C)`. The arity
/// tells that apart from two values of which the first is a pair.
pub trait Nesting<Nested> {
    type Flat;
    fn flatten(nested: Nested) -> Self::Flat;
    fn nest(flat: Self::Flat) -> Nested;
}

/// Results with one type of error.
#[cfg(feature = "alloc")]
#[diagnostic::on_unimplemented(
    message = "the inputs must give `Result`s with one error type, but these give `{Self}`",
    note = "to convert each error as `?` does, begin with `Err = MyError;`",
    note = "for a future that cannot fail, write `async {{ Ok(future.await) }}`"
)]
pub trait ResultRow<E> {
    type Values;
    fn values_or_errors(self) -> Result<Self::Values, Errors<E>>;
}

/// A tuple or array whose members all have one type.
#[cfg(feature = "alloc")]
pub trait Uniform<T> {
    fn into_members(self) -> impl Iterator<Item = T>;
}

#[cfg(feature = "alloc")]
impl<T, const N: usize> Uniform<T> for [T; N] {
    fn into_members(self) -> impl Iterator<Item = T> {
        self.into_iter()
    }
}

/// `a b c` as `((a, b), c)`, be they types, patterns or values.
macro_rules! nested {
    ($only:tt) => { $only };
    ($first:tt $second:tt $($rest:tt)*) => { nested!(($first, $second) $($rest)*) };
}

#[cfg(feature = "alloc")]
macro_rules! second {
    ($ignored:tt $kept:tt) => {
        $kept
    };
}

macro_rules! tuple_impls {
    ($n:tt $Join:ident $(($i:tt $A:ident $T:ident $a:ident))+) => {
        #[diagnostic::do_not_recommend]
        impl<F: FnOnce($($T),+) -> R, R, $($T),+> ArgsOnce<F> for ($($T,)+) {
            type Output = R;

            #[inline]
            fn pass_once(self, function: F) -> R {
                function($(self.$i),+)
            }
        }

        impl<F: FnMut($($T),+) -> R, R, $($T),+> ArgsMut<F> for ($($T,)+) {
            #[inline]
            fn pass_mut(self, function: &mut F) -> R {
                function($(self.$i),+)
            }
        }

        impl<F: Fn($($T),+) -> R, R, $($T),+> Args<F> for ($($T,)+) {
            #[inline]
            fn pass(self, function: &F) -> R {
                function($(self.$i),+)
            }
        }

        impl<$($T),+> Chain for ($($T,)+) {
            type Chained = nested!(() $($T)+);
            type Nested = nested!($($T)+);
            type Arity = Arity<$n>;

            #[inline]
            fn into_chain(self) -> Self::Chained {
                let ($($a,)+) = self;
                nested!(() $($a)+)
            }
        }

        impl<$($T),+> Nesting<nested!($($T)+)> for Arity<$n> {
            type Flat = ($($T,)+);

            #[inline]
            fn flatten(nested!($($a)+): nested!($($T)+)) -> Self::Flat {
                ($($a,)+)
            }

            #[inline]
            fn nest(($($a,)+): Self::Flat) -> nested!($($T)+) {
                nested!($($a)+)
            }
        }

        #[cfg(feature = "alloc")]
        #[diagnostic::do_not_recommend]
        impl<E, $($T),+> ResultRow<E> for ($(Result<$T, E>,)+) {
            type Values = ($($T,)+);

            fn values_or_errors(self) -> Result<Self::Values, Errors<E>> {
                let mut errors = Vec::new();
                match ($(set_error_aside($i, self.$i, &mut errors),)+) {
                    ($(Some($a),)+) => Ok(($($a,)+)),
                    _ => Err(Errors::new(errors)),
                }
            }
        }

        #[cfg(feature = "alloc")]
        impl<T> Uniform<T> for ($(second!($T T),)+) {
            fn into_members(self) -> impl Iterator<Item = T> {
                [$(self.$i),+].into_iter()
            }
        }
    };
}
for_each_arity!(tuple_impls);

#[cfg(feature = "alloc")]
fn set_error_aside<T, E>(
    index: usize,
    result: Result<T, E>,
    errors: &mut Vec<(usize, E)>,
) -> Option<T> {
    result.map_err(|error| errors.push((index, error))).ok()
}
