//! A growable pool of futures on the scheduler, under `FutureSet` and the bounded maps.

mod members;
mod tenant;

use core::task::Context;

use crate::wake::{Pace, Scheduler, Step, budget_is_known_spent};
use members::Members;
pub use tenant::Key;
use tenant::Stay;

/// The order in which a pool hands out outputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Insertion,
    Completion,
}

pub(crate) struct Pool<F, T> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    scheduler: Scheduler,
    members: Members<F, T>,
    /// How many more outputs may be handed out before woken members are polled again.
    credit: usize,
}

// The futures are pinned on the heap, and nothing else is pinned at all.
impl<F, T> Unpin for Pool<F, T> {}

impl<F, T> Pool<F, T> {
    pub(crate) const fn new(order: Order) -> Self {
        Self { scheduler: Scheduler::new(), members: Members::new(order), credit: 0 }
    }

    /// The members, running or finished, whose outputs have not been handed out.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.members.len
    }

    /// The members whose outputs are waiting.
    #[inline]
    pub(crate) fn finished(&self) -> usize {
        self.members.finished
    }

    /// Whether the output that is next in order has arrived.
    pub(crate) fn has_output(&mut self) -> bool {
        self.members.has_output()
    }

    /// Adds a future, to be started by the next poll.
    #[inline(always)]
    pub(crate) fn insert(&mut self, future: F) -> Key {
        let key = self.members.admit(future, Stay::Unstarted);
        self.members.unstarted.push_back(key);
        key
    }

    pub(crate) fn remove(&mut self, key: Key) -> bool {
        self.members.remove(key)
    }

    /// Drops every member, and frees the memory.
    pub(crate) fn close(&mut self) {
        *self = Self::new(self.members.order);
    }
}

impl<F: Future<Output = T>, T> Pool<F, T> {
    /// Polls what is due. The task will be woken when there is more.
    #[inline(never)]
    pub(crate) fn run(&mut self, cx: &mut Context<'_>) {
        self.members.evict_panicked();
        self.credit = self.len();
        if self.len() > 0 {
            self.scheduler.run(&mut self.members, Pace::Yielding, cx);
        }
    }

    /// Adds a future and starts it. Returns `false` if the task's budget has run out.
    #[inline(always)]
    pub(crate) fn launch(&mut self, future: F) -> bool {
        self.members.evict_panicked();
        let key = self.members.admit(future, Stay::Started);
        self.scheduler.poll_aside(&mut self.members, key.index()) != Step::Pending
            || !budget_is_known_spent()
    }

    /// Starts the new members, and gives the next output. After `None`, the task will be woken.
    #[inline(always)]
    pub(crate) fn next_output(&mut self, cx: &mut Context<'_>) -> Option<(Key, T)> {
        // While outputs are waiting, wakes are left to pile up, as they are cheaper by the batch.
        // The credit stops a supply of ready newcomers from keeping the woken waiting for ever.
        if self.credit > 0 && (self.members.unstarted.is_empty() || budget_is_known_spent()) {
            if let Some(output) = self.members.take_output() {
                self.credit -= 1;
                return Some(output);
            }
        }
        self.run(cx);
        self.members.take_output()
    }
}
