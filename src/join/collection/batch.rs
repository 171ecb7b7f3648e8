//! A list of futures on the scheduler. Each function over a collection is a [`Policy`] for it.

use alloc::vec::Vec;
use core::mem;
use core::task::{Context, Poll};

use super::policy::{Outcome, Policy};
use crate::engine::slot::{Slot, TakeOutput};
use crate::pinned::{Extract, PinnedVec};
use crate::returned::polled_after_completion;
use crate::wake::{Inputs, LastCall, Scheduler, Step, Supply, random_below};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Open,
    /// Found here by a later poll, it means that an input panicked.
    Polling,
    /// The result is known.
    Settled,
}

pub(super) struct Batch<F, Kept, P> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    pub(super) scheduler: Scheduler,
    pub(super) list: List<F, Kept, P>,
    phase: Phase,
}

/// The inputs, what is kept of their outputs, and how far they have come.
pub(super) struct List<F, Kept, P> {
    slots: PinnedVec<Slot<F, Kept>>,
    /// What was kept of the first inputs, as long as they finish in order. The rest waits in its slots.
    kept: Vec<Kept>,
    /// `None` once the result has been given.
    pub(super) policy: Option<P>,
    pub(super) started: usize,
    pub(super) finished: usize,
    /// How many inputs are to start at all.
    end: usize,
    /// The most inputs that may be started and unfinished.
    pub(super) limit: usize,
}

// The inputs are pinned on the heap, and nothing else is pinned at all.
impl<F, Kept, P> Unpin for Batch<F, Kept, P> {}

impl<F, Kept, P> Batch<F, Kept, P> {
    /// Drains `inputs`, and then makes the policy, given how many there were.
    #[inline]
    pub(super) fn new(
        inputs: impl IntoIterator<Item: IntoFuture<IntoFuture = F>>,
        policy: impl FnOnce(usize) -> P,
    ) -> Self {
        let slots = PinnedVec::drain_from(inputs.into_iter().map(Slot::of));
        let end = slots.len();
        let (kept, policy) = (Vec::new(), Some(policy(end)));
        Self {
            scheduler: Scheduler::new(),
            list: List { slots, kept, policy, started: 0, finished: 0, end, limit: usize::MAX },
            phase: Phase::Open,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.list.slots.len()
    }

    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        self.phase == Phase::Settled
    }

    #[inline]
    pub(super) fn is_over(&self) -> bool {
        self.list.policy.is_none()
    }

    /// Moves a random input to the front, unless one has started, and gives the index that it had.
    /// The order is otherwise kept, going round.
    pub(super) fn rotate_at_random(&mut self) -> usize {
        let first = random_below(self.len());
        if self.list.slots.rotate_left(first) { first } else { 0 }
    }

    /// Ends the batch, and drops its inputs once `finish` has taken what it wants.
    #[inline]
    pub(super) fn close<R>(
        &mut self,
        finish: impl FnOnce(&mut P, &mut List<F, Kept, P>) -> R,
    ) -> R {
        let mut policy = self.list.policy.take().expect("a batch that has just run has its policy");
        self.scheduler.close();
        let result = finish(&mut policy, &mut self.list);
        // Not left to the end of the scope, where a destructor's panic would leak the result.
        drop(policy);
        self.list.slots = PinnedVec::empty();
        self.list.kept = Vec::new();
        result
    }

    /// Lets no input start but those that already have a place under the limit. If none has started
    /// yet, they all keep their chance.
    pub(super) fn last_call(&mut self) -> LastCall {
        let list = &mut self.list;
        if list.started > 0 {
            list.end = list.end.min(list.finished.saturating_add(list.limit).max(list.started));
        }
        LastCall::new(&mut self.scheduler, list.started, list.finished)
    }
}

impl<F, Kept, P> List<F, Kept, P> {
    /// What was kept of every input. There must be something of each.
    #[inline]
    fn take_whole(&mut self) -> Vec<Kept> {
        let (mut kept, slots) = (mem::take(&mut self.kept), &mut self.slots);
        if kept.len() < slots.len() {
            kept.extend(
                (kept.len()..slots.len()).map(|index| TakeOutput::extract(slots.get(index))),
            );
        }
        kept
    }

    pub(super) fn take_partial(&mut self) -> Vec<Option<Kept>> {
        let late = (self.kept.len()..self.slots.len()).map(|index| self.slots.get(index).take());
        self.kept.drain(..).map(Some).chain(late).collect()
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Batch<F, Kept, P> {
    /// Says whether there are inputs to poll, and if so expects to be told how that ended.
    #[inline]
    fn begin_poll(&mut self, name: &'static str) -> bool {
        let Some(policy) = &self.list.policy else { polled_after_completion(name) };
        // The input that panicked has used up its wake, so to carry on would be to hang.
        assert!(self.phase != Phase::Polling, "`{name}` polled after a panic");
        let is_settled = self.phase == Phase::Settled || policy.is_foregone();
        self.phase = if is_settled { Phase::Settled } else { Phase::Polling };
        !is_settled
    }

    #[inline]
    fn end_poll(&mut self, is_decided: bool) {
        let is_settled = is_decided || self.list.finished == self.list.end;
        self.phase = if is_settled { Phase::Settled } else { Phase::Open };
    }

    /// Polls what is due. See [`Scheduler::run`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run(&mut self, name: &'static str, cx: &mut Context<'_>) {
        if self.begin_poll(name) {
            let flow = self.scheduler.run(&mut self.list, cx);
            self.end_poll(flow.is_break());
        }
    }

    /// Like [`Self::run`], but polls each input at most once more, and then settles the batch.
    pub(super) fn run_last_call(
        &mut self,
        call: &mut LastCall,
        name: &'static str,
        cx: &mut Context<'_>,
    ) {
        if self.begin_poll(name) {
            let polled = call.poll(&mut self.scheduler, &mut self.list, cx);
            self.end_poll(polled.is_ready());
        }
    }

    #[inline]
    pub(super) fn poll(&mut self, name: &'static str, cx: &mut Context<'_>) -> Poll<P::Result> {
        self.run(name, cx);
        if !self.is_settled() {
            self.scheduler.pend(cx);
            return Poll::Pending;
        }
        Poll::Ready(self.conclude())
    }

    /// Ends a batch that is settled.
    #[inline]
    pub(super) fn conclude(&mut self) -> P::Result {
        self.close(|policy, list| policy.conclude(|| list.take_whole()))
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> List<F, Kept, P> {
    #[inline(always)]
    fn admit(&mut self, index: usize, output: F::Output) -> Step {
        self.finished += 1;
        let Some(policy) = &mut self.policy else { return Step::Stop };
        match policy.admit(index, output) {
            Outcome::Keep(output) if index != self.kept.len() => self.slots.get(index).keep(output),
            Outcome::Keep(output) => {
                // This is true once, for input 0. A policy that keeps nothing never allocates for it.
                if index == self.kept.capacity() {
                    self.kept = Vec::with_capacity(self.slots.len());
                }
                self.kept.push(output);
            }
            Outcome::Noted => {}
            Outcome::StartNoMore => self.end = self.started,
            Outcome::Decided => return Step::Stop,
        }
        Step::Settled
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Inputs for List<F, Kept, P> {
    const SUPPLY: Supply = Supply::Listed;

    #[inline(always)]
    fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    fn newcomers(&self) -> usize {
        self.end - self.started
    }

    #[inline(always)]
    fn start_next(&mut self, _: &mut Context<'_>) -> Option<usize> {
        let index = self.started;
        let has_room = index - self.finished < self.limit
            && self.policy.as_ref().is_none_or(|policy| policy.has_room(self.limit));
        if !has_room || index == self.end {
            return None;
        }
        self.started += 1;
        Some(index)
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
