//! The lap that a deadline grants, in which every input that may be ready is polled with budget.

use core::task::{Context, Poll};

use super::scope::Scope;
use super::tuning::{FINISHES_PER_POLL, PATIENCE};
use super::{Inputs, Scheduler, Step, budget};

/// For inputs that start in index order and never say to stop. They get the task's own waker, as this is their last poll.
pub(crate) struct LastCall {
    position: usize,
    /// An input that has not been woken may only be waiting for tokio's late wake.
    doubts_idle: bool,
    /// The input at `position` may have been refused, and leads after the yield.
    is_cut: bool,
    /// Polls in a row that began without budget. Inside a blocking call, all do.
    dry_polls: u32,
}

fn may_be_spent(finished: usize) -> bool {
    finished >= FINISHES_PER_POLL || budget::is_low()
}

impl LastCall {
    pub(crate) fn new(has_started: bool) -> Self {
        Self { position: 0, doubts_idle: has_started, is_cut: false, dry_polls: 0 }
    }

    /// Call after each run before the deadline, with how many inputs have finished by then.
    pub(crate) fn note_run(&mut self, finished: usize) {
        self.doubts_idle = self.doubts_idle || may_be_spent(finished);
    }

    /// An input that stays pending though it led with budget has had its chance. So one that spends
    /// any budget that it gets costs the others nothing.
    pub(crate) fn poll(
        &mut self,
        scheduler: &mut Scheduler,
        inputs: &mut impl Inputs,
        started: usize,
        cx: &mut Context<'_>,
    ) -> Poll<()> {
        let is_dry = budget::is_low();
        self.dry_polls = if is_dry { self.dry_polls + 1 } else { 0 };
        let leader = self.is_cut.then_some(self.position);
        let mut finished = 0;
        while self.position < started || matches!(inputs.start_next(cx), Poll::Ready(Some(_))) {
            let (index, leads) = (self.position, Some(self.position) == leader);
            if leads || index >= started || self.doubts_idle || scheduler.take_if_woken(index) {
                let step = inputs.poll(index, cx);
                finished += usize::from(step == Step::Settled);
                let may_retry = (is_dry || !leads) && self.dry_polls < PATIENCE;
                self.is_cut = step == Step::Pending && may_retry && may_be_spent(finished);
                if self.is_cut {
                    Scope::ask_for_yield(cx);
                    return Poll::Pending;
                }
            }
            self.position += 1;
        }
        Poll::Ready(())
    }
}
