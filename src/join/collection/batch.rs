//! A list of futures on the scheduler. A verb is a [`Policy`] over it.

use alloc::vec::Vec;
use core::mem;
use core::task::{Context, Poll};

use crate::engine::slot::{Slot, TakeOutput};
use crate::pinned::{Extract, PinnedSlice, PinnedVec};
use crate::returned::polled_after_completion;
use crate::wake::{Inputs, Pace, Pass, Scheduler, Step};

/// What to do with one output.
pub(super) enum Fate<Kept> {
    /// Hold this until the end.
    Keep(Kept),
    /// The policy has dealt with it.
    Noted,
    /// The policy has its result: stop.
    Decisive,
}

/// What a verb does with each output, and when it stops.
pub(super) trait Policy<Output> {
    type Kept;

    fn admit(&mut self, index: usize, output: Output) -> Fate<Self::Kept>;

    /// Whether the result is known before any input has been polled.
    #[inline]
    fn is_foregone(&self) -> bool {
        false
    }

    /// Whether another input may start, given that the limit of `limit` has room for it.
    #[inline]
    fn has_room(&self, _limit: usize) -> bool {
        true
    }
}

/// A policy that ends in one result.
pub(super) trait Verb<Output>: Policy<Output> {
    type Result;

    /// `kept` collects what was kept, and may be called only if that was something of every output.
    fn conclude(&mut self, kept: impl FnOnce() -> Vec<Self::Kept>) -> Self::Result;
}

/// How far a batch has come.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub(super) started: usize,
    pub(super) finished: usize,
    /// The most inputs that may be started and unfinished.
    pub(super) limit: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Open,
    /// Found here by a later poll, it means that an input panicked.
    Polling,
    /// The result is known.
    Settled,
}

/// The inputs, what is kept of their outputs, and the policy `P`.
pub(super) struct Batch<F, Kept, P> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    scheduler: Scheduler,
    slots: PinnedVec<Slot<F, Kept>>,
    /// What was kept of the first inputs, as long as they finish in order. The rest waits in its slots.
    kept: Vec<Kept>,
    /// `None` once the result has been given.
    pub(super) policy: Option<P>,
    pub(super) progress: Progress,
    phase: Phase,
}

// The inputs are pinned on the heap, and nothing else is pinned at all.
impl<F, Kept, P> Unpin for Batch<F, Kept, P> {}

impl<F, Kept, P> Batch<F, Kept, P> {
    /// Drains `inputs`, and then makes the policy, given how many there were.
    #[inline(always)]
    pub(super) fn new(
        inputs: impl IntoIterator<Item: IntoFuture<IntoFuture = F>>,
        policy: impl FnOnce(usize) -> P,
    ) -> Self {
        let slots = inputs.into_iter().map(|input| Slot::new(input.into_future()));
        let slots = PinnedVec::drain_from(slots);
        Self {
            scheduler: Scheduler::for_batch(slots.len()),
            policy: Some(policy(slots.len())),
            slots,
            kept: Vec::new(),
            progress: Progress { started: 0, finished: 0, limit: usize::MAX },
            phase: Phase::Open,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        self.phase == Phase::Settled
    }

    #[inline]
    pub(super) fn is_over(&self) -> bool {
        self.policy.is_none()
    }

    /// Ends the batch, and drops its inputs once `finish` has taken what it wants.
    #[inline(always)]
    pub(super) fn close<R>(&mut self, finish: impl FnOnce(&mut P, Remains<'_, F, Kept>) -> R) -> R {
        let mut policy = self.policy.take().expect("a batch that has just run has its policy");
        self.scheduler.close();
        let result =
            finish(&mut policy, Remains { slots: self.slots.as_slice(), kept: &mut self.kept });
        // Not left to the end of the scope, where a destructor's panic would leak the result.
        drop(policy);
        self.slots = PinnedVec::empty();
        self.kept = Vec::new();
        result
    }

    /// Has the next round poll every running input, woken or not.
    pub(super) fn revisit_all(&mut self) {
        (0..self.progress.started).for_each(|index| self.scheduler.revisit(index));
    }
}

/// What a closed batch has kept.
pub(super) struct Remains<'a, F, Kept> {
    slots: PinnedSlice<'a, Slot<F, Kept>>,
    kept: &'a mut Vec<Kept>,
}

impl<F, Kept> Remains<'_, F, Kept> {
    /// Something must have been kept of every input.
    #[inline(always)]
    fn whole(self) -> Vec<Kept> {
        let Self { mut slots, kept } = self;
        if kept.len() < slots.len() {
            kept.extend(
                (kept.len()..slots.len()).map(|index| TakeOutput::extract(slots.get(index))),
            );
        }
        mem::take(kept)
    }

    pub(super) fn partial(self) -> Vec<Option<Kept>> {
        let Self { mut slots, kept } = self;
        let late = (kept.len()..slots.len()).map(|index| slots.get(index).take());
        kept.drain(..).map(Some).chain(late).collect()
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Batch<F, Kept, P> {
    /// Polls what is due. Unless the batch is then settled, the task will be woken.
    #[inline(always)]
    pub(super) fn run(&mut self, name: &'static str, cx: &mut Context<'_>) -> Pass {
        self.run_as(Pace::Yielding, name, cx)
    }

    #[inline(always)]
    pub(super) fn run_as(&mut self, pace: Pace, name: &'static str, cx: &mut Context<'_>) -> Pass {
        let Some(policy) = &mut self.policy else { polled_after_completion(name) };
        // The input that panicked has used up its wake, so to carry on would be to hang.
        assert!(self.phase != Phase::Polling, "`{name}` polled after a panic");
        if self.phase == Phase::Settled || policy.is_foregone() {
            self.phase = Phase::Settled;
            return Pass::Clear;
        }
        self.phase = Phase::Polling;
        let mut run = Run {
            slots: self.slots.as_slice(),
            kept: &mut self.kept,
            policy,
            progress: self.progress,
        };
        let pass = self.scheduler.run(&mut run, pace, cx);
        self.progress = run.progress;
        let settled = matches!(pass, Pass::Stopped(_)) || self.progress.finished == self.len();
        self.phase = if settled { Phase::Settled } else { Phase::Open };
        pass
    }
}

impl<F: Future, Kept, P: Verb<F::Output, Kept = Kept>> Batch<F, Kept, P> {
    #[inline]
    pub(super) fn poll(&mut self, name: &'static str, cx: &mut Context<'_>) -> Poll<P::Result> {
        self.run(name, cx);
        if !self.is_settled() {
            return Poll::Pending;
        }
        Poll::Ready(self.close(|policy, remains| policy.conclude(|| remains.whole())))
    }
}

/// A batch during one run. It is a local copy so that the loop can keep it in registers.
struct Run<'a, F, Kept, P> {
    slots: PinnedSlice<'a, Slot<F, Kept>>,
    kept: &'a mut Vec<Kept>,
    policy: &'a mut P,
    progress: Progress,
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Inputs for Run<'_, F, Kept, P> {
    #[inline(always)]
    fn span(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    fn start_next(&mut self) -> Option<usize> {
        let Progress { started, finished, limit } = self.progress;
        let room = started - finished < limit && self.policy.has_room(limit);
        (room && started < self.slots.len()).then(|| {
            self.progress.started += 1;
            started
        })
    }

    #[inline(always)]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let len = self.slots.len();
        let mut slot = self.slots.get(index);
        let output = match slot.as_mut().poll_input(cx) {
            None => return Step::Settled,
            Some(Poll::Pending) => return Step::Pending,
            Some(Poll::Ready(output)) => output,
        };
        self.progress.finished += 1;
        match self.policy.admit(index, output) {
            Fate::Keep(output) if index != self.kept.len() => slot.set(Slot::Done { output }),
            Fate::Keep(output) => {
                // This is true once, for input 0. A verb that keeps nothing never allocates for it.
                if index == self.kept.capacity() {
                    *self.kept = Vec::with_capacity(len);
                }
                self.kept.push(output);
            }
            Fate::Noted => {}
            Fate::Decisive => return Step::Stop,
        }
        Step::Settled
    }
}
