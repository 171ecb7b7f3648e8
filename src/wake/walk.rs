//! The loop over a list whose inputs all get the task's own waker.

use core::ops::ControlFlow::{self, Continue};
use core::task::{Context, Poll};

use super::Inputs;

/// Visits the inputs from `first` on. They start in index order, and so many have `started`. It then
/// starts and visits others for as long as there is room.
#[inline]
pub(super) fn walk<I: Inputs, B>(
    inputs: &mut I,
    first: usize,
    started: usize,
    cx: &mut Context<'_>,
    mut visit: impl FnMut(&mut I, usize, &mut Context<'_>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    for index in first..inputs.len() {
        if index >= started && !matches!(inputs.start_next(cx), Poll::Ready(Some(_))) {
            break;
        }
        visit(inputs, index, cx)?;
    }
    Continue(())
}
