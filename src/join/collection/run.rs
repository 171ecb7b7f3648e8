//! A batch's inputs during one poll.

use alloc::vec::Vec;
use core::task::{Context, Poll};

use super::policy::{Outcome, Policy};
use crate::engine::slot::Slot;
use crate::pinned::PinnedSlice;
use crate::wake::{Inputs, Step, Supply};

/// How far a batch has come.
#[derive(Clone, Copy)]
pub(super) struct Counts {
    pub(super) started: usize,
    pub(super) finished: usize,
    /// How many inputs are to start at all.
    pub(super) end: usize,
    /// The most inputs that may be started and unfinished.
    pub(super) limit: usize,
}

/// It is a local copy, so that the loop can keep it in registers.
pub(super) struct Run<'a, F, Kept, P> {
    slots: PinnedSlice<'a, Slot<F, Kept>>,
    kept: &'a mut Vec<Kept>,
    policy: &'a mut P,
    pub(super) counts: Counts,
    /// The inputs below this index are known to have room.
    room: usize,
}

impl<'a, F, Kept, P> Run<'a, F, Kept, P> {
    #[inline]
    pub(super) fn new(
        slots: PinnedSlice<'a, Slot<F, Kept>>,
        kept: &'a mut Vec<Kept>,
        policy: &'a mut P,
        counts: Counts,
    ) -> Self {
        Self { slots, kept, policy, counts, room: 0 }
    }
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
            Outcome::StartNoMore => (self.counts.end, self.room) = (self.counts.started, 0),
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
        self.counts.end - self.counts.started
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_next(&mut self, _: &mut Context<'_>) -> Option<usize> {
        let Counts { started, finished, end, limit } = self.counts;
        if started >= self.room {
            self.room = end.min(finished.saturating_add(limit));
        }
        if started >= self.room || !self.policy.has_room(limit) {
            return None;
        }
        self.counts.started += 1;
        Some(started)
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
