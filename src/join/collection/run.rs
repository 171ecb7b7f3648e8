//! A batch's inputs during one poll.

use alloc::vec::Vec;
use core::task::{Context, Poll};

use super::policy::{Outcome, Policy};
use crate::pinned::PinnedSlice;
use crate::pinned::slot::Slot;
use crate::wake::{Inputs, Step};

/// How far a batch has come.
pub(super) struct Counts {
    pub(super) started: usize,
    pub(super) finished: usize,
    /// How many inputs are to start at all.
    pub(super) end: usize,
    /// The most inputs that may be started and unfinished.
    pub(super) limit: usize,
}

pub(super) struct Run<'a, F, Kept, P> {
    pub(super) slots: PinnedSlice<'a, Slot<F, Kept>>,
    pub(super) kept: &'a mut Vec<Kept>,
    pub(super) policy: &'a mut P,
    pub(super) counts: &'a mut Counts,
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Run<'_, F, Kept, P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn admit(&mut self, index: usize, output: F::Output) -> Step {
        self.counts.finished += 1;
        match self.policy.admit(index, output) {
            Outcome::Keep(output) if index != self.kept.len() => self.slots.get(index).keep(output),
            Outcome::Keep(output) => {
                // This is true once, for input 0. A policy that keeps nothing never allocates for it.
                if index == self.kept.capacity() {
                    *self.kept = Vec::with_capacity(self.slots.len());
                }
                self.kept.push(output);
            }
            Outcome::Noted => {}
            Outcome::StartNoMore => self.counts.end = self.counts.started,
            Outcome::Decided => return Step::Stop,
        }
        Step::Settled
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Inputs for Run<'_, F, Kept, P> {
    fn len(&self) -> usize {
        self.slots.len()
    }

    fn newcomers(&self) -> usize {
        let Counts { started, finished, end, limit } = *self.counts;
        (end - started).min(limit.saturating_sub(started - finished))
    }

    fn start_next(&mut self, _: &mut Context<'_>) -> Poll<Option<usize>> {
        let Counts { started, finished, end, limit } = *self.counts;
        let has_room = started < end && started - finished < limit && self.policy.has_room(limit);
        self.counts.started += usize::from(has_room);
        Poll::Ready(has_room.then_some(started))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        match self.slots.get(index).poll_input(cx) {
            None => Step::Absent,
            Some(Poll::Pending) => Step::Pending,
            Some(Poll::Ready(output)) => self.admit(index, output),
        }
    }
}
