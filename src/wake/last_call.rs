//! The lap that a deadline grants, in which every input that may be ready is polled with budget.

use core::ops::ControlFlow::{Break, Continue};
use core::task::{Context, Poll};

use super::scope::Scope;
use super::tuning::{FINISHES_PER_POLL, PATIENCE};
use super::walk::walk;
use super::{Inputs, Scheduler, Step, budget};

/// For inputs that start in index order and never say to stop. They get the task's own waker, as this is their last poll.
pub(crate) struct LastCall {
    /// An input that has not been woken may only be waiting for tokio's late wake.
    doubts_idle: bool,
    /// This input may have been refused, and the lap goes on with it after the yield.
    cut_at: Option<usize>,
    /// Polls in a row that began without budget. Inside a blocking call, all do.
    dry_polls: u32,
}

fn may_be_spent(finished: usize) -> bool {
    finished >= FINISHES_PER_POLL || budget::is_low()
}

impl LastCall {
    pub(crate) fn new(has_started: bool) -> Self {
        Self { doubts_idle: has_started, cut_at: None, dry_polls: 0 }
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
        let leader = self.cut_at;
        let mut finished = 0;
        let end = walk(inputs, leader.unwrap_or(0), started, cx, |inputs, index, cx| {
            let leads = Some(index) == leader;
            if leads || index >= started || self.doubts_idle || scheduler.take_if_woken(index) {
                let step = inputs.poll(index, cx);
                finished += usize::from(step == Step::Settled);
                let may_retry = (is_dry || !leads) && self.dry_polls < PATIENCE;
                if step == Step::Pending && may_retry && may_be_spent(finished) {
                    return Break(index);
                }
            }
            Continue(())
        });
        self.cut_at = end.break_value();
        if self.cut_at.is_none() {
            return Poll::Ready(());
        }
        Scope::ask_for_yield(cx);
        Poll::Pending
    }
}
