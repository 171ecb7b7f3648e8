//! What state each member of a pool is in. This knows nothing of their type.

use core::mem;

use super::queue::{Label, Queue, State};
use super::{Key, Order};
use crate::pinned::Untyped;

pub(super) const NOBODY: usize = usize::MAX;

pub(super) struct Books {
    pub(super) unstarted: Queue,
    /// The members whose outputs are handed out next, in order.
    pub(super) outgoing: Queue,
    pub(super) order: Order,
    pub(super) serials: u64,
    pub(super) len: usize,
    pub(super) unstarted_len: usize,
    pub(super) finished_len: usize,
    pub(super) removed_len: usize,
    /// The member being polled. One found here after a run has panicked.
    pub(super) polling: usize,
}

impl Books {
    pub(super) const fn new(order: Order) -> Self {
        Self {
            unstarted: Queue::EMPTY,
            outgoing: Queue::EMPTY,
            order,
            serials: 0,
            len: 0,
            unstarted_len: 0,
            finished_len: 0,
            removed_len: 0,
            polling: NOBODY,
        }
    }

    /// Drops every member. No later key is the same as an earlier one.
    pub(super) fn clear(&mut self, mut arena: Untyped<'_, Label>) {
        *self = Self { serials: self.serials, ..Self::new(self.order) };
        arena.clear_all();
    }

    /// The key of the member at `index`, unless that has left or has panicked.
    pub(super) fn key_of(&self, index: usize, label: &Label) -> Option<Key> {
        let is_gone =
            index == self.polling || matches!(label.state, State::Vacant | State::Removed);
        (!is_gone).then_some(Key { serial: label.serial, index: index as u32 })
    }

    /// Whether the output that is next in order has arrived.
    pub(super) fn has_output(&mut self, mut arena: Untyped<'_, Label>) -> bool {
        let front = self.outgoing.front().and_then(|index| arena.label(index));
        front.is_some_and(|label| label.state == State::Finished)
    }

    /// Releases the removed members at the fronts of the queues, so that neither begins with one.
    pub(super) fn skip_removed(&mut self, arena: &mut Untyped<'_, Label>) {
        for queue in [&mut self.unstarted, &mut self.outgoing] {
            while let Some(index) = queue.front() {
                let Some(label @ Label { state: State::Removed, .. }) = arena.label(index) else {
                    break;
                };
                queue.pop(label);
                label.state = State::Vacant;
                arena.release(index);
                self.removed_len -= 1;
            }
        }
    }

    /// Releases all removed members, as a queue whose front is stuck would grow without end.
    fn purge_removed(&mut self, arena: &mut Untyped<'_, Label>) {
        let (mut unstarted, mut outgoing) = (Queue::EMPTY, Queue::EMPTY);
        while self.unstarted.front().or(self.outgoing.front()).is_some() {
            for (old, new) in
                [(&mut self.unstarted, &mut unstarted), (&mut self.outgoing, &mut outgoing)]
            {
                let Some(index) = old.front() else { continue };
                arena.label(index).into_iter().for_each(|label| old.pop(label));
                new.push(index, |back| arena.label(back));
            }
            self.skip_removed(arena);
        }
        (self.unstarted, self.outgoing) = (unstarted, outgoing);
    }

    /// A member that panicked will never finish, and must not keep the others from ending.
    #[cold]
    pub(super) fn evict_panicked(&mut self, mut arena: Untyped<'_, Label>) {
        let index = mem::replace(&mut self.polling, NOBODY);
        self.evict(index, &mut arena);
    }

    /// Drops every member whose output cannot be handed out without waiting.
    pub(super) fn evict_unavailable(&mut self, mut arena: Untyped<'_, Label>) {
        let is_unfinished = |label: &Label| matches!(label.state, State::Parked | State::Running);
        let gaps = (0..arena.span()).filter_map(|index| {
            arena.label(index).filter(|label| is_unfinished(label)).map(|label| label.serial)
        });
        if let Some(first_gap) = gaps.min().filter(|_| self.order == Order::Insertion) {
            self.evict_each(&mut arena, &|label| {
                label.state == State::Finished && label.serial > first_gap
            });
        }
        // The jobs that mark the gap go last, in case a drop panics.
        self.evict_each(&mut arena, &is_unfinished);
    }

    pub(super) fn evict_each(
        &mut self,
        arena: &mut Untyped<'_, Label>,
        is_lost: &dyn Fn(&Label) -> bool,
    ) {
        for index in 0..arena.span() {
            if arena.label(index).is_some_and(|label| is_lost(label)) {
                self.evict(index, arena);
            }
        }
    }

    /// Drops the member at `index`, which must be one.
    pub(super) fn evict(&mut self, index: usize, arena: &mut Untyped<'_, Label>) {
        let Some(label) = arena.label(index) else { return };
        self.len -= 1;
        self.unstarted_len -= usize::from(matches!(label.state, State::Unstarted | State::Parked));
        self.finished_len -= usize::from(label.state == State::Finished);
        if matches!(label.state, State::Parked | State::Running) && self.order == Order::Completion
        {
            label.state = State::Vacant;
            arena.release(index);
        } else {
            label.state = State::Removed;
            self.removed_len += 1;
            self.skip_removed(arena);
            if self.removed_len > self.len {
                self.purge_removed(arena);
            }
        }
        // Last, as the drop may panic.
        arena.clear(index);
    }
}
