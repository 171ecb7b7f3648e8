//! The four ways to treat an output. Tuples, collections and streams all use them.

use core::convert::Infallible;
use core::marker::PhantomData;
use core::ops::ControlFlow::{self, Break, Continue};
use core::pin::Pin;
use core::task::{Context, Poll};

use crate::pinned::slot::Slot;
use crate::wake::Step;

/// A way to treat outputs.
pub trait Rule {
    /// The result of a combinator that one output has ended early.
    type Verdict;
}

/// A rule, as it applies to outputs of the type `Output`.
#[diagnostic::on_unimplemented(
    message = "an input that gives `{Output}` does not fit here",
    note = "where errors count, every input must give a `Result`, and all with the same error type",
    note = "to convert each error as `?` does, begin `try_combine!` with `Err = MyError;`",
    note = "in a race or a merge, every input must give the same type"
)]
pub trait Judge<Output>: Rule {
    type Kept;

    /// Either keeps something of `output` and carries on, or decides the whole.
    fn judge(output: Output) -> ControlFlow<Self::Verdict, Self::Kept>;
}

/// Keeps every output.
pub struct KeepAll;

impl Rule for KeepAll {
    type Verdict = Infallible;
}

impl<T> Judge<T> for KeepAll {
    type Kept = T;

    fn judge(output: T) -> ControlFlow<Infallible, T> {
        Continue(output)
    }
}

/// The first output decides.
pub struct FirstOutput<T>(PhantomData<fn() -> T>);

impl<T> Rule for FirstOutput<T> {
    type Verdict = T;
}

impl<T> Judge<T> for FirstOutput<T> {
    type Kept = Infallible;

    fn judge(output: T) -> ControlFlow<T, Infallible> {
        Break(output)
    }
}

/// Keeps successes; the first error decides.
pub struct FirstError<E>(PhantomData<fn() -> E>);

impl<E> Rule for FirstError<E> {
    type Verdict = E;
}

impl<T, E> Judge<Result<T, E>> for FirstError<E> {
    type Kept = T;

    fn judge(output: Result<T, E>) -> ControlFlow<E, T> {
        output.map_or_else(Break, Continue)
    }
}

/// Keeps errors; the first success decides.
#[cfg(feature = "alloc")]
pub struct FirstOk<T, E>(PhantomData<fn() -> (T, E)>);

#[cfg(feature = "alloc")]
impl<T, E> Rule for FirstOk<T, E> {
    type Verdict = T;
}

#[cfg(feature = "alloc")]
impl<T, E> Judge<Result<T, E>> for FirstOk<T, E> {
    type Kept = E;

    fn judge(output: Result<T, E>) -> ControlFlow<T, E> {
        output.map_or_else(Continue, Break)
    }
}

impl<F: Future, T> Slot<F, T> {
    /// Polls the input, and keeps what `rule` makes of its output or sets `verdict`.
    #[inline]
    pub(crate) fn poll_judged<R: Judge<F::Output, Kept = T>>(
        mut self: Pin<&mut Self>,
        verdict: &mut Option<R::Verdict>,
        cx: &mut Context<'_>,
    ) -> Step {
        match self.as_mut().poll_input(cx) {
            None => Step::Absent,
            Some(Poll::Pending) => Step::Pending,
            Some(Poll::Ready(output)) => match R::judge(output) {
                ControlFlow::Continue(output) => {
                    self.keep(output);
                    Step::Settled
                }
                ControlFlow::Break(decided) => {
                    *verdict = Some(decided);
                    Step::Stop
                }
            },
        }
    }
}
