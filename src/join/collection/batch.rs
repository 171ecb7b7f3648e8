//! A list of futures on the scheduler. A verb is a [`Policy`] over it.

use alloc::vec::Vec;
use core::task::{Context, Poll};

use crate::citizen::polled_after_completion;
use crate::join::slot::Slot;
use crate::pinned::PinnedVec;
use crate::wake::{Inputs, Pass, Scheduler, Step};

/// What to do with one output.
pub(super) enum Fate<Kept> {
    /// Hold this until the end, in input order.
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

    /// `kept` is empty if an output was decisive.
    fn conclude(self, kept: Vec<Self::Kept>) -> Self::Result;
}

/// The inputs, what is kept of their outputs, and the policy `P`.
pub(super) struct Batch<F, Kept, P> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    scheduler: Scheduler,
    /// `None` once the result has been given.
    list: Option<List<F, Kept, P>>,
    polling: bool,
}

// The inputs are pinned on the heap, and nothing else is pinned at all.
impl<F, Kept, P> Unpin for Batch<F, Kept, P> {}

pub(super) struct List<F, Kept, P> {
    slots: PinnedVec<Slot<F, Kept>>,
    /// The outputs of the first inputs, as long as they finish in order. Later ones wait in their slots.
    kept: Vec<Kept>,
    pub(super) policy: P,
    pub(super) started: usize,
    pub(super) finished: usize,
    /// The most inputs that may be started and unfinished.
    pub(super) limit: usize,
    decided: bool,
}

impl<F, Kept, P> Batch<F, Kept, P> {
    #[inline]
    pub(super) fn new(
        inputs: impl IntoIterator<Item: IntoFuture<IntoFuture = F>>,
        policy: P,
    ) -> Self {
        let slots = inputs.into_iter().map(|input| Slot::new(input.into_future()));
        let slots = PinnedVec::drain_from(slots);
        Self {
            scheduler: Scheduler::for_batch(slots.len()),
            list: Some(List {
                slots,
                kept: Vec::new(),
                policy,
                started: 0,
                finished: 0,
                limit: usize::MAX,
                decided: false,
            }),
            polling: false,
        }
    }

    pub(super) fn list(&self) -> Option<&List<F, Kept, P>> {
        self.list.as_ref()
    }

    pub(super) fn list_mut(&mut self) -> Option<&mut List<F, Kept, P>> {
        self.list.as_mut()
    }

    #[inline]
    pub(super) fn is_over(&self) -> bool {
        self.list.is_none()
    }

    pub(super) fn set_limit(&mut self, limit: usize) {
        if let Some(list) = &mut self.list {
            list.limit = limit.max(1);
        }
    }

    /// Ends the batch. The caller drops the inputs with the list.
    #[inline]
    pub(super) fn close(&mut self, name: &'static str) -> List<F, Kept, P> {
        self.scheduler = Scheduler::new();
        self.list.take().unwrap_or_else(|| polled_after_completion(name))
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Batch<F, Kept, P> {
    /// Polls what is due. Unless the list is then settled, the task will be woken.
    #[inline]
    pub(super) fn run(
        &mut self,
        name: &'static str,
        cx: &mut Context<'_>,
    ) -> (Pass, &mut List<F, Kept, P>) {
        self.drive(name, |scheduler, list| scheduler.run(list, cx))
    }

    /// Polls every woken input, without yielding part of the way.
    pub(super) fn flush(&mut self, name: &'static str, cx: &mut Context<'_>) {
        self.drive(name, |scheduler, list| scheduler.flush(list, cx));
    }

    #[inline]
    fn drive(
        &mut self,
        name: &'static str,
        run: impl FnOnce(&mut Scheduler, &mut List<F, Kept, P>) -> Pass,
    ) -> (Pass, &mut List<F, Kept, P>) {
        let Some(list) = &mut self.list else { polled_after_completion(name) };
        // The input that panicked has used up its wake, so to carry on would be to hang.
        assert!(!self.polling, "`{name}` polled after a panic");
        list.decided |= list.policy.is_foregone();
        if list.is_settled() {
            return (Pass::Clear, list);
        }
        self.polling = true;
        let pass = run(&mut self.scheduler, list);
        self.polling = false;
        (pass, list)
    }
}

impl<F: Future, Kept, P: Verb<F::Output, Kept = Kept>> Batch<F, Kept, P> {
    #[inline]
    pub(super) fn poll(&mut self, name: &'static str, cx: &mut Context<'_>) -> Poll<P::Result> {
        if !self.run(name, cx).1.is_settled() {
            return Poll::Pending;
        }
        let List { mut slots, mut kept, policy, decided, .. } = self.close(name);
        if decided {
            kept.clear();
        } else {
            for index in kept.len()..slots.len() {
                kept.extend(slots.get(index).take());
            }
        }
        drop(slots);
        Poll::Ready(policy.conclude(kept))
    }
}

impl<F, Kept, P> List<F, Kept, P> {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        self.decided || self.finished == self.len()
    }

    /// What was kept for each input, finished or not.
    pub(super) fn into_partial(mut self) -> Vec<Option<Kept>> {
        let late = (self.kept.len()..self.slots.len()).map(|index| self.slots.get(index).take());
        self.kept.into_iter().map(Some).chain(late).collect()
    }

    #[inline]
    fn keep(&mut self, index: usize, output: Kept) {
        if self.kept.capacity() == 0 {
            self.kept.reserve_exact(self.slots.len());
        }
        if index == self.kept.len() {
            self.kept.push(output);
        } else {
            self.slots.get(index).set(Slot::Done { output });
        }
    }
}

impl<F: Future, Kept, P: Policy<F::Output, Kept = Kept>> Inputs for List<F, Kept, P> {
    #[inline]
    fn span(&self) -> usize {
        self.len()
    }

    #[inline]
    fn start_next(&mut self) -> Option<usize> {
        let index = self.started;
        let room = index - self.finished < self.limit && self.policy.has_room(self.limit);
        (room && index < self.len()).then(|| {
            self.started += 1;
            index
        })
    }

    #[inline]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let output = match self.slots.get(index).poll_input(cx) {
            None => return Step::Settled,
            Some(Poll::Pending) => return Step::Pending,
            Some(Poll::Ready(output)) => output,
        };
        self.finished += 1;
        match self.policy.admit(index, output) {
            Fate::Keep(output) => self.keep(index, output),
            Fate::Noted => {}
            Fate::Decisive => {
                self.decided = true;
                return Step::Stop;
            }
        }
        Step::Settled
    }
}
