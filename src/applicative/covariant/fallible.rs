//! `Option` and `Result`.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use crate::applicative::kind::{Options, Results};
use crate::applicative::{ApplyOnce, HasKind, Map, Pairwise, Zip};
#[cfg(feature = "alloc")]
use crate::{
    Errors,
    applicative::{Sequence, traits::Validation},
    stuck::Origin,
    tuple::{ArgsOnce, ResultRow, pass_if_ok},
};

impl Pairwise for Options {}
impl<T> HasKind<Options> for Option<T> {}

impl<A, B> Zip<Option<A>, Option<B>> for Options {
    type Output = Option<(A, B)>;

    fn zip(left: Option<A>, right: Option<B>) -> Self::Output {
        left.zip(right)
    }
}

impl<T, F: ApplyOnce<T>> Map<Option<T>, F> for Options {
    type Output = Option<F::Output>;

    fn map(input: Option<T>, function: F) -> Self::Output {
        input.map(|value| function.apply_once(value))
    }
}

#[cfg(feature = "alloc")]
impl<T> Sequence<Option<T>> for Options {
    type Output = Option<Vec<T>>;

    fn sequence(inputs: impl Iterator<Item = Option<T>>) -> Self::Output {
        inputs.collect()
    }
}

impl Pairwise for Results {}
impl<T, E> HasKind<Results> for Result<T, E> {}

impl<A, B, E> Zip<Result<A, E>, Result<B, E>> for Results {
    type Output = Result<(A, B), E>;

    fn zip(left: Result<A, E>, right: Result<B, E>) -> Self::Output {
        Ok((left?, right?))
    }
}

impl<T, E, F: ApplyOnce<T>> Map<Result<T, E>, F> for Results {
    type Output = Result<F::Output, E>;

    fn map(input: Result<T, E>, function: F) -> Self::Output {
        input.map(|value| function.apply_once(value))
    }
}

#[cfg(feature = "alloc")]
impl<T, E> Sequence<Result<T, E>> for Results {
    type Output = Result<Vec<T>, E>;

    fn sequence(inputs: impl Iterator<Item = Result<T, E>>) -> Self::Output {
        inputs.collect()
    }
}

#[cfg(feature = "alloc")]
impl<I: ResultRow<E, Values: ArgsOnce<F>>, F, E> Validation<I, F, E> for Results {
    type Output = Result<<I::Values as ArgsOnce<F>>::Output, Errors<E>>;

    fn validate(inputs: I, constructor: F, _: Origin) -> Self::Output {
        pass_if_ok(inputs.values_or_errors(), constructor)
    }
}
