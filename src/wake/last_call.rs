//! The lap that a deadline grants, in which every input is polled once more with budget to spend.

use core::task::{Context, Poll};

use super::scheduler::poll_one;
use super::tuning::{FINISHES_PER_POLL, PATIENCE};
use super::{Inputs, Scheduler, Step, budget};

pub(crate) struct LastCall {
    next: usize,
    /// The inputs below this index have started.
    started: usize,
    /// Input `next` may have been refused, and is to be polled again after a yield.
    is_retrying: bool,
    /// Yields in a row that brought no budget. Inside a blocking call, none ever will.
    dry_yields: u32,
}

impl LastCall {
    /// For inputs that start in index order, of which `started` have.
    pub(crate) const fn new(started: usize) -> Self {
        Self { next: 0, started, is_retrying: false, dry_yields: 0 }
    }

    /// An input that stays pending though it was first after a yield has had its chance. So one
    /// that spends any budget that it gets costs the others nothing.
    pub(crate) fn poll(
        &mut self,
        scheduler: &mut Scheduler,
        inputs: &mut impl Inputs,
        cx: &mut Context<'_>,
    ) -> Poll<()> {
        let table = &*scheduler.table.get_or_make(inputs.len());
        let scope = table.enter();
        let is_dry = budget::is_known_spent();
        self.dry_yields = if is_dry { self.dry_yields + 1 } else { 0 };
        let mut has_full_chance = self.is_retrying && !is_dry;
        let mut finished = 0;
        while self.next < self.started || inputs.start_next(cx).is_some() {
            self.started = self.started.max(self.next + 1);
            let step = poll_one(table, inputs, self.next);
            finished += usize::from(step == Step::Settled);
            self.is_retrying = step == Step::Pending
                && !has_full_chance
                && self.dry_yields < PATIENCE
                && budget::is_spent().unwrap_or(finished >= FINISHES_PER_POLL);
            if self.is_retrying {
                drop(scope);
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
            has_full_chance = false;
            self.next += 1;
        }
        Poll::Ready(())
    }
}
