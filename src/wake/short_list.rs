//! A short list begins as an array does: it polls every input in order, with the task's own waker.
//!
//! A wait through a waker of the table costs several atomic operations, which is more than a few
//! polls in vain. Where an array would give up its order, or a long list would be cut because tokio
//! has refused an input, the list gets a table. So it breaks ties as a long one does.

use core::ops::ControlFlow::{self, Break, Continue};
use core::task::Context;

use super::scope::Scope;
use super::tuning::SHORT_LIST;
use super::walk::walk;
use super::{Inputs, Rotation, Scheduler, Step, budget};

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
        if self.goes_on_sharing(scheduler, started) {
            self.poll_each(scheduler, inputs, started, cx)
        } else {
            scheduler.run(inputs, cx)
        }
    }

    /// Takes a lap with the task's waker, or else sees to it that the scheduler has the inputs.
    #[inline]
    fn goes_on_sharing(&mut self, scheduler: &mut Scheduler, started: usize) -> bool {
        // Only the outermost list may share, or a tree would be polled whole at each wake.
        if self.0.take_if(|rotation| Scope::is_open() || !rotation.take_lap_in_order()).is_some() {
            scheduler.take_over(started);
        }
        self.0.is_some()
    }

    #[inline]
    fn poll_each(
        &mut self,
        scheduler: &mut Scheduler,
        inputs: &mut impl Inputs,
        started: usize,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        let _shared = Scope::share();
        let end = walk(inputs, 0, started, cx, |inputs, index, cx| match inputs.poll(index, cx) {
            Step::Stop => Break(End::Stop),
            Step::Pending if budget::is_spent() => Break(End::Refused(index)),
            Step::Pending | Step::Settled | Step::Absent => Continue(()),
        });
        match end {
            Continue(()) => {}
            Break(End::Stop) => return Break(()),
            Break(End::Refused(index)) => {
                self.0 = None;
                scheduler.take_over_at(index, started, inputs.newcomers());
            }
        }
        Continue(())
    }
}

/// Why a walk ends before the list does.
enum End {
    Stop,
    Refused(usize),
}
