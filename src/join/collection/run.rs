//! A batch's inputs during one poll.

use alloc::vec::Vec;
use core::task::{Context, Poll};

use super::policy::{Outcome, Policy};
use crate::engine::slot::Slot;
use crate::pinned::PinnedSlice;
use crate::wake::{Inputs, Step, Supply};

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
    #[inline]
    fn may_start(&self, index: usize) -> bool {
        index < self.counts.end && self.policy.has_room(self.counts.limit)
    }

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
    const SUPPLY: Supply = Supply::Listed;

    #[inline]
    fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    fn newcomers(&self) -> usize {
        let Counts { started, finished, end, limit } = *self.counts;
        (end - started).min(limit.saturating_sub(started - finished))
    }

    #[inline]
    fn start_next(&mut self, _: &mut Context<'_>) -> Option<usize> {
        let Counts { started, finished, limit, .. } = *self.counts;
        (self.may_start(started) && started - finished < limit).then_some(started)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let is_new = index >= self.counts.started;
        if is_new {
            // It was given room with others, one of which may have changed the policy's mind.
            if !self.may_start(index) {
                return Step::Absent;
            }
            self.counts.started = index + 1;
        }
        match self.slots.get(index).poll_input(cx) {
            None => Step::Absent,
            Some(Poll::Pending) if is_new => Step::Started,
            Some(Poll::Pending) => Step::Pending,
            Some(Poll::Ready(output)) => self.admit(index, output),
        }
    }
}
