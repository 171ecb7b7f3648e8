//! Keeps a `return` from ending a statement without a value, and says why.

use core::marker::PhantomData;

/// Holds the `End` of a statement's `async` block, which gives `R`, or gives it in an `Ok`.
///
/// A `return` in the user's code decides `R`. That has to be known before the two types are
/// compared, or the compiler would report a mismatch in place of our message.
pub struct Exit<End, R>(End, PhantomData<fn() -> R>);

impl<End, R> Exit<End, R> {
    /// An exit whose `R` is yet to be inferred.
    pub fn new(end: End) -> Self {
        Self(end, PhantomData)
    }

    /// For a `return` that is never reached, which ties `R` to the block.
    pub fn never(self) -> R {
        unreachable!("the macro calls this under `if false`")
    }

    /// Ends the block, if nothing else in it returns a value.
    pub fn take(self) -> R
    where
        (): EndsStatement<End, R>,
    {
        <()>::end(self.0)
    }
}

#[diagnostic::on_unimplemented(
    message = "a statement that runs beside others cannot return a value from the function",
    label = "a right side in here uses `return` with a value of the type `{R}`",
    note = "only an error can leave early, by `?` or `return Err(..)` in `try_async_let!`",
    note = "let the statement give a value, such as an `Option`, and `return` after the macro"
)]
pub trait EndsStatement<End, R> {
    fn end(end: End) -> R;
}

impl<End> EndsStatement<End, End> for () {
    fn end(end: End) -> End {
        end
    }
}
