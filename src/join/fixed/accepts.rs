//! Which outputs each rule accepts, with a compile error for each way to get that wrong.
//!
//! The last check of an input names its slot. If a check fails the slot's type stays unknown, so the
//! compiler has nothing more to report where the join is awaited.

use core::convert::Infallible;

#[cfg(feature = "alloc")]
use crate::engine::rule::FirstOk;
use crate::engine::rule::{FirstError, FirstOutput, KeepAll};
use crate::pinned::slot::{FILLER, Slot};

/// A slot for the future `F`.
pub trait Holds<F> {
    const EMPTY: Self;

    /// Unlike a copy of [`Self::EMPTY`], this writes only the tag.
    fn empty() -> Self;

    fn hold(&mut self, input: F);
}

impl<F, Kept> Holds<F> for Slot<F, Kept> {
    const EMPTY: Self = Self::Empty;

    #[inline]
    fn empty() -> Self {
        Self::Empty
    }

    #[inline]
    fn hold(&mut self, input: F) {
        *self = Self::Running { filler: FILLER, input };
    }
}

/// A rule that accepts the future `F`, which gives `Output`.
pub trait Accepts<F, Output> {
    type Slot: Holds<F>;
}

impl<F, Output> Accepts<F, Output> for KeepAll {
    type Slot = Slot<F, Output>;
}

impl<F, Output, T> Accepts<F, Output> for FirstOutput<T>
where
    (): SameOutput<F, Infallible, T, Output>,
{
    type Slot = <() as SameOutput<F, Infallible, T, Output>>::Slot;
}

impl<F, Output, E> Accepts<F, Output> for FirstError<E>
where
    (): Fallible<F, E, Output>,
{
    type Slot = <() as Fallible<F, E, Output>>::Slot;
}

#[cfg(feature = "alloc")]
impl<F, Output, T, E> Accepts<F, Output> for FirstOk<T, E>
where
    (): SameOutput<F, E, Result<T, E>, Output>,
{
    type Slot = <() as SameOutput<F, E, Result<T, E>, Output>>::Slot;
}

// `Self` is `()` in these three, because the compiler infers nothing from a bound whose `Self` it does
// not know, and an input such as `async { Ok(1) }` takes its error type from the others.

#[diagnostic::on_unimplemented(
    message = "the inputs of a race must give one type, but these give `{First}` and `{Other}`",
    label = "these give different types",
    note = "make an enum with a variant for each, and write each input as `async {{ Event::Variant(future.await) }}`",
    note = "in `race_ok`, write each as `async {{ Ok::<_, MyError>(Event::Variant(future.await?)) }}`"
)]
pub trait SameOutput<F, Kept, First, Other> {
    type Slot: Holds<F>;
}

impl<F, Kept, T> SameOutput<F, Kept, T, T> for () {
    type Slot = Slot<F, Kept>;
}

#[diagnostic::on_unimplemented(
    message = "every input must give a `Result`, but one gives `{Output}`",
    label = "one of these inputs cannot fail",
    note = "for a future that cannot fail, write `async {{ Ok(future.await) }}`"
)]
pub trait Fallible<F, E, Output> {
    type Slot: Holds<F>;
}

impl<F, E, T, Other> Fallible<F, E, Result<T, Other>> for ()
where
    (): SameError<F, T, E, Other>,
{
    type Slot = <() as SameError<F, T, E, Other>>::Slot;
}

#[diagnostic::on_unimplemented(
    message = "the inputs must have one error type, but these have `{First}` and `{Other}`",
    label = "these have different error types",
    note = "to convert each error as `?` does, write `try_combine!(Err = MyError; a, b, |a, b| (a, b))`",
    note = "if a time-out has changed the error type of an input, write `.within(limit)` in its place"
)]
pub trait SameError<F, Kept, First, Other> {
    type Slot: Holds<F>;
}

impl<F, Kept, E> SameError<F, Kept, E, E> for () {
    type Slot = Slot<F, Kept>;
}
