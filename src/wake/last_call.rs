//! The lap that a deadline grants, in which every input that may be ready is polled with budget.

use core::task::{Context, Poll};

use super::table::BLOCK_LEN;
use super::tuning::{FINISHES_PER_POLL, PATIENCE};
use super::{Inputs, Scheduler, Step, budget};

pub(crate) struct LastCall {
    position: usize,
    /// The input at `position` may have been refused, and is to be polled again after a yield.
    is_retrying: bool,
    /// Yields in a row that brought no budget. Inside a blocking call, none ever will.
    dry_yields: u32,
}

impl LastCall {
    /// For inputs that start in index order, of which so many have started and finished.
    pub(crate) fn new(scheduler: &mut Scheduler, started: usize, finished: usize) -> Self {
        if let Some(table) = scheduler.table.get() {
            table.collect();
            while let Some(index) = table.next_doubt(0) {
                table.clear_doubt(index);
                table.make_due(index);
            }
            // Once the budget has run out, any input may still be waiting for tokio's wake.
            let is_burst = finished >= FINISHES_PER_POLL;
            let ran_out = if budget::is_guessed() { is_burst } else { scheduler.lap.was_contested };
            if ran_out {
                (0..started).for_each(|index| table.make_due(index));
            }
        }
        Self { position: 0, is_retrying: false, dry_yields: 0 }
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
        let _scope = table.enter();
        let is_dry = budget::is_known_spent();
        self.dry_yields = if is_dry { self.dry_yields + 1 } else { 0 };
        let mut has_full_chance = self.is_retrying && !is_dry;
        let mut finished = 0;
        while let Some(index) = table.first_due(self.position).or_else(|| inputs.start_next(cx)) {
            table.clear_due(index);
            let waker = table.block_of(index).lend(index % BLOCK_LEN);
            let step = inputs.poll(index, &mut Context::from_waker(&waker));
            finished += usize::from(step == Step::Settled);
            self.is_retrying = matches!(step, Step::Pending | Step::Started)
                && !has_full_chance
                && self.dry_yields < PATIENCE
                && budget::is_spent().unwrap_or(finished >= FINISHES_PER_POLL);
            if self.is_retrying {
                // As it is due, the scheduler wakes the task.
                table.make_due(index);
                self.position = index;
                return Poll::Pending;
            }
            (self.position, has_full_chance) = (index + 1, false);
        }
        Poll::Ready(())
    }
}
