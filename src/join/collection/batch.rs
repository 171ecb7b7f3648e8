//! A list of futures on the scheduler. Each function over a collection is a [`Policy`] for it.

use alloc::vec::Vec;
use core::mem;
use core::task::{Context, Poll};

use super::policy::Policy;
use super::run::{Counts, Run};
use crate::pinned::slot::{Slot, TakeOutput};
use crate::pinned::{Extract, PinnedVec};
use crate::returned::polled_after_completion;
use crate::stuck::{Census, Hush, ListCounts, Origin, Witness};
use crate::wake::{LastCall, Scheduler, ShortList, random_below};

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
    short: ShortList,
    // Before the slots, so that a join is reported before those inside it.
    witness: Witness,
    slots: PinnedVec<Slot<F, Kept>>,
    /// What was kept of the first inputs, as long as they finish in order. The rest waits in its slots.
    kept: Vec<Kept>,
    /// `None` once the result has been given.
    pub(super) policy: Option<P>,
    pub(super) counts: Counts,
    /// How many places the inputs have been moved towards the front.
    rotated: usize,
    phase: Phase,
}

// The inputs are pinned on the heap, and nothing else is pinned at all.
impl<F, Kept, P> Unpin for Batch<F, Kept, P> {}

impl<F, Kept, P> Batch<F, Kept, P> {
    /// Drains `inputs`, and then makes the policy, given how many there were.
    #[inline]
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(super) fn new(
        inputs: impl IntoIterator<Item: IntoFuture<IntoFuture = F>>,
        policy: impl FnOnce(usize) -> P,
    ) -> Self {
        let slots = PinnedVec::drain_from(inputs.into_iter().map(Slot::of));
        Self {
            scheduler: Scheduler::new(),
            short: ShortList::new(slots.len()),
            kept: Vec::new(),
            policy: Some(policy(slots.len())),
            counts: Counts { started: 0, finished: 0, end: slots.len(), limit: usize::MAX },
            slots,
            witness: Witness::new(Origin::caller()),
            rotated: 0,
            phase: Phase::Open,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn is_settled(&self) -> bool {
        self.phase == Phase::Settled
    }

    pub(super) fn is_over(&self) -> bool {
        self.policy.is_none()
    }

    /// Moves a random input to the front, unless one has started, and gives how many places the
    /// inputs have been moved in all. The order is otherwise kept, going round.
    pub(super) fn rotate_at_random(&mut self) -> usize {
        let first = random_below(self.len());
        if self.slots.rotate_left(first) {
            self.rotated += first;
        }
        self.rotated
    }

    pub(super) fn census(&self) -> Census {
        if self.is_over() {
            return Census::default();
        }
        Census::default().recount(self.list_counts(), &|index| self.slots.is_running(index))
    }

    /// Call as the poll of a join ends with `Pending`.
    pub(super) fn note_wait(&mut self, name: &'static str) {
        let counts = self.list_counts();
        self.witness.note_wait(name, |earlier| {
            earlier.recount(counts, &|index| self.slots.is_running(index))
        });
    }

    fn list_counts(&self) -> ListCounts {
        let Counts { started, finished, .. } = self.counts;
        ListCounts { len: self.len(), started, finished, rotated: self.rotated }
    }

    /// Ends the batch, and drops its inputs once `finish` has taken what it wants.
    #[inline]
    pub(super) fn close<R>(&mut self, finish: impl FnOnce(&mut P, &mut Self) -> R) -> R {
        let mut policy = self.policy.take().expect("a batch that has just run has its policy");
        self.scheduler.close();
        let result = finish(&mut policy, self);
        // Not left to the end of the scope, where a destructor's panic would leak the result.
        drop(policy);
        let _losers = Hush::new();
        self.slots = PinnedVec::empty();
        self.kept = Vec::new();
        result
    }

    /// Lets no input start but those that already have room under the limit. If none has started
    /// yet, they all keep their chance.
    pub(super) fn start_no_more(&mut self) {
        let counts = &mut self.counts;
        if counts.started > 0 {
            counts.end =
                counts.end.min(counts.finished.saturating_add(counts.limit).max(counts.started));
        }
    }

    /// What was kept of every input. There must be something of each.
    fn take_whole(&mut self) -> Vec<Kept> {
        let mut slots = self.slots.pinned();
        // If there is any input, the first has made room for all.
        for index in self.kept.len()..slots.len() {
            self.kept.push(TakeOutput::extract(slots.get(index)));
        }
        mem::take(&mut self.kept)
    }

    pub(super) fn take_partial(&mut self) -> Vec<Option<Kept>> {
        let mut slots = self.slots.pinned();
        let late = (self.kept.len()..slots.len()).map(|index| slots.get(index).take());
        self.kept.drain(..).map(Some).chain(late).collect()
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Batch<F, Kept, P> {
    /// Lets `poll` at the inputs, unless the result is known. It says whether that has decided it.
    #[inline(always)]
    fn run_with(
        &mut self,
        name: &'static str,
        poll: impl FnOnce(&mut Scheduler, &mut ShortList, &mut Run<'_, F, Kept, P>) -> bool,
    ) {
        let Some(policy) = &mut self.policy else { polled_after_completion(name) };
        self.witness.note_poll();
        if self.phase != Phase::Open || policy.is_foregone() {
            // The input that panicked has used up its wake, so to carry on would be to hang.
            if self.phase == Phase::Polling {
                polled_after_panic(name);
            }
            self.phase = Phase::Settled;
            return;
        }
        self.phase = Phase::Polling;
        let (slots, kept, counts) = (self.slots.pinned(), &mut self.kept, &mut self.counts);
        let is_decided =
            poll(&mut self.scheduler, &mut self.short, &mut Run { slots, kept, policy, counts });
        let is_settled = is_decided || self.counts.finished == self.counts.end;
        self.phase = if is_settled { Phase::Settled } else { Phase::Open };
    }

    /// Polls what is due. See [`Scheduler::run`].
    #[inline(always)]
    pub(super) fn run(&mut self, name: &'static str, cx: &mut Context<'_>) {
        let started = self.counts.started;
        self.run_with(name, |scheduler, short, run| {
            short.run(scheduler, run, started, cx).is_break()
        });
    }

    /// Like [`Self::run`], but polls each input at most once more, and then settles the batch.
    pub(super) fn run_last_call(
        &mut self,
        call: &mut LastCall,
        name: &'static str,
        cx: &mut Context<'_>,
    ) {
        let started = self.counts.started;
        self.run_with(name, |scheduler, _, run| call.poll(scheduler, run, started, cx).is_ready());
    }

    #[inline]
    pub(super) fn poll(&mut self, name: &'static str, cx: &mut Context<'_>) -> Poll<P::Result> {
        self.run(name, cx);
        self.answer(name, cx)
    }

    /// It is apart from [`Self::poll`], whose frame a debug build has once for each level of nesting.
    #[inline]
    fn answer(&mut self, name: &'static str, cx: &Context<'_>) -> Poll<P::Result> {
        if !self.is_settled() {
            self.scheduler.pend(cx);
            self.note_wait(name);
            return Poll::Pending;
        }
        Poll::Ready(self.conclude())
    }

    /// Ends a batch that is settled.
    pub(super) fn conclude(&mut self) -> P::Result {
        self.close(|policy, batch| policy.conclude(|| batch.take_whole()))
    }
}

#[cold]
fn polled_after_panic(name: &str) -> ! {
    panic!("`{name}` polled after a panic")
}
