//! A short list begins as an array does: it polls every input in order, with the task's own waker.
//!
//! A wait through a waker of the table costs several atomic operations, which is more than a few
//! polls in vain. Where an array would give up its order, the list gets a table, so that it breaks
//! ties as a long one does.

use core::ops::ControlFlow;
use core::task::{Context, Poll};

use super::rotation::in_order;
use super::scope::Scope;
use super::tuning::SHORT_LIST;
use super::{Inputs, Rotation, Scheduler, Step};

/// `None` once the inputs have wakers of their own.
pub(crate) struct ShortList(Option<Rotation>);

impl ShortList {
    pub(crate) fn new(len: usize) -> Self {
        Self((cfg!(feature = "std") && len <= SHORT_LIST).then_some(Rotation::new()))
    }

    /// Like [`Scheduler::run`], for inputs that start in index order, of which so many have.
    #[inline]
    pub(crate) fn run(
        &mut self,
        scheduler: &mut Scheduler,
        inputs: &mut impl Inputs,
        started: usize,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        if let Some(rotation) = &mut self.0 {
            // Only the outermost list may share, or a tree would be polled whole at each wake.
            if !Scope::is_open() && rotation.take_lap_in_order() {
                return poll_each(inputs, started, cx);
            }
            self.0 = None;
            scheduler.take_over(started);
        }
        scheduler.run(inputs, cx)
    }
}

#[inline]
fn poll_each(inputs: &mut impl Inputs, started: usize, cx: &mut Context<'_>) -> ControlFlow<()> {
    let _shared = Scope::share();
    in_order(inputs.len(), |index| {
        let has_started = index < started || matches!(inputs.start_next(cx), Poll::Ready(Some(_)));
        if has_started { inputs.poll(index, cx) } else { Step::Absent }
    })
}
