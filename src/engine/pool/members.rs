//! A pool's members, and the queues that say which starts and which leaves next.

use core::mem;
use core::pin::Pin;

use super::queue::{Label, Queue, State};
use super::{Key, Order};
use crate::pinned::Arena;
use crate::wake::Step;

const NOBODY: usize = usize::MAX;

/// What a pool holds: a future and then its output, or a stream and its next item.
pub trait Member {
    type Output;

    /// One that holds nothing.
    const VACANT: Self;

    /// Takes the waiting output, and says whether more may follow it.
    fn take_output(self: Pin<&mut Self>) -> Option<(Self::Output, bool)>;

    /// Drops all that it holds.
    fn vacate(self: Pin<&mut Self>);
}

/// What a poll did to a member.
pub enum Change {
    Pending,
    /// It now holds an output.
    Finished,
    /// It is over, holds nothing, and leaves the pool.
    Ended,
    /// It goes on as it is, and the run stops.
    Stop,
}

pub(crate) struct Members<M> {
    pub(super) arena: Arena<Label, M>,
    unstarted: Queue,
    /// The members whose outputs are handed out next, in order.
    outgoing: Queue,
    pub(super) order: Order,
    serials: u64,
    len: usize,
    unstarted_len: usize,
    finished_len: usize,
    removed_len: usize,
    /// The member being polled. One found here after a run has panicked.
    polling: usize,
}

impl<M> Members<M> {
    pub(super) fn new(order: Order) -> Self {
        Self {
            arena: Arena::new(),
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

    /// Has no member, and gives out no key that this one has.
    pub(super) fn successor(&self) -> Self {
        Self { serials: self.serials, ..Self::new(self.order) }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn unstarted(&self) -> usize {
        self.unstarted_len
    }

    #[inline]
    pub(crate) fn finished(&self) -> usize {
        self.finished_len
    }

    #[inline]
    pub(crate) fn running(&self) -> usize {
        self.len - self.unstarted_len - self.finished_len
    }

    pub(crate) fn contains(&self, key: Key) -> bool {
        self.arena.label(key.index()).is_some_and(|label| {
            label.serial == key.serial && !matches!(label.state, State::Vacant | State::Removed)
        })
    }

    #[inline(always)]
    pub(crate) fn start_next(&mut self) -> Option<usize> {
        if self.removed_len > 0 {
            self.skip_removed();
        }
        let index = self.unstarted.front()?;
        let (label, _) = self.arena.get(index)?;
        self.unstarted.pop(label);
        label.state = State::Running;
        self.unstarted_len -= 1;
        if self.order == Order::Insertion {
            self.outgoing.push(index, &mut self.arena);
        }
        Some(index)
    }

    /// Whether the output that is next in order has arrived.
    pub(crate) fn has_output(&mut self) -> bool {
        self.skip_removed();
        let front = self.outgoing.front().and_then(|index| self.arena.label(index));
        front.is_some_and(|label| label.state == State::Finished)
    }

    /// Releases the removed members at the fronts of the queues.
    #[inline(never)]
    fn skip_removed(&mut self) {
        for queue in [&mut self.unstarted, &mut self.outgoing] {
            while let Some(index) = queue.front() {
                let Some((label @ Label { state: State::Removed, .. }, _)) = self.arena.get(index)
                else {
                    break;
                };
                queue.pop(label);
                label.state = State::Vacant;
                self.arena.release(index);
                self.removed_len -= 1;
            }
        }
    }

    /// Releases all removed members, as a queue whose front is stuck would grow without end.
    #[cold]
    fn purge_removed(&mut self) {
        let (mut unstarted, mut outgoing) = (Queue::EMPTY, Queue::EMPTY);
        while self.unstarted.front().or(self.outgoing.front()).is_some() {
            self.skip_removed();
            for (old, new) in
                [(&mut self.unstarted, &mut unstarted), (&mut self.outgoing, &mut outgoing)]
            {
                let Some(index) = old.front() else { continue };
                self.arena.get(index).into_iter().for_each(|(label, _)| old.pop(label));
                new.push(index, &mut self.arena);
            }
        }
        (self.unstarted, self.outgoing) = (unstarted, outgoing);
    }
}

impl<M: Member> Members<M> {
    /// Adds a member that the caller is about to poll, and gives its index.
    #[inline(always)]
    pub(crate) fn launch(&mut self, member: M) -> usize {
        let index = self.admit(member, State::Running);
        if self.order == Order::Insertion {
            self.outgoing.push(index, &mut self.arena);
        }
        index
    }

    /// Adds a member that waits for [`Self::start_next`].
    #[inline(always)]
    pub(crate) fn enqueue(&mut self, member: M) -> Key {
        let serial = self.serials;
        let index = self.admit(member, State::Unstarted);
        self.unstarted.push(index, &mut self.arena);
        self.unstarted_len += 1;
        Key { serial, index: index as u32 }
    }

    #[inline(always)]
    fn admit(&mut self, member: M, state: State) -> usize {
        // The lowest free index is at most the number that are taken.
        assert!(self.len + self.removed_len < u32::MAX as usize, "too many members in one set");
        let (index, label, mut place) =
            self.arena.occupy(|| (Label::new(0, State::Vacant), M::VACANT));
        place.set(member);
        *label = Label::new(self.serials, state);
        self.serials += 1;
        self.len += 1;
        index
    }

    /// Lets `poll` at the member at `index`, if that is running.
    #[inline(always)]
    pub(crate) fn poll(
        &mut self,
        index: usize,
        poll: impl FnOnce(Key, Pin<&mut M>) -> Change,
    ) -> Step {
        // A late wake for an earlier member must not start this one out of turn.
        let Some((label @ Label { state: State::Running, .. }, member)) = self.arena.get(index)
        else {
            return Step::Absent;
        };
        self.polling = index;
        let change = poll(Key { serial: label.serial, index: index as u32 }, member);
        self.polling = NOBODY;
        match change {
            Change::Pending => return Step::Pending,
            Change::Stop => return Step::Stop,
            Change::Ended => self.evict(index),
            Change::Finished => {
                label.state = State::Finished;
                self.finished_len += 1;
                if self.order == Order::Completion {
                    self.outgoing.push(index, &mut self.arena);
                }
            }
        }
        Step::Settled
    }

    /// The next output, and whether its member goes on running.
    #[inline(always)]
    pub(super) fn take_output(&mut self) -> Option<(Key, M::Output, bool)> {
        if self.removed_len > 0 {
            self.skip_removed();
        }
        let index = self.outgoing.front()?;
        let (label, member) = self.arena.get(index)?;
        let (output, goes_on) = member.take_output()?;
        let key = Key { serial: label.serial, index: index as u32 };
        self.outgoing.pop(label);
        self.finished_len -= 1;
        label.state = if goes_on { State::Running } else { State::Vacant };
        if !goes_on {
            self.len -= 1;
            self.arena.release(index);
        }
        Some((key, output, goes_on))
    }

    /// A member that panicked will never finish, and must not keep the others from ending.
    #[inline]
    pub(super) fn evict_panicked(&mut self) {
        if self.polling != NOBODY {
            let index = mem::replace(&mut self.polling, NOBODY);
            self.evict(index);
        }
    }

    /// Drops every member whose output cannot be handed out without waiting.
    pub(crate) fn evict_unavailable(&mut self) {
        let running = |members: &Self, index: usize| {
            let label = members.arena.label(index)?;
            (label.state == State::Running).then_some(label.serial)
        };
        let first_gap = (0..self.arena.span()).filter_map(|index| running(self, index)).min();
        let first_lost = first_gap.filter(|_| self.order == Order::Insertion).unwrap_or(u64::MAX);
        for index in 0..self.arena.span() {
            let is_lost =
                |label: &Label| label.state == State::Finished && label.serial > first_lost;
            if running(self, index).is_some() || self.arena.label(index).is_some_and(is_lost) {
                self.evict(index);
            }
        }
    }

    /// Drops the member at `index`, which must be one.
    #[inline(never)]
    pub(super) fn evict(&mut self, index: usize) {
        let Some((label, _)) = self.arena.get(index) else { return };
        // The books are closed first, as the drop may panic.
        self.len -= 1;
        self.unstarted_len -= usize::from(label.state == State::Unstarted);
        self.finished_len -= usize::from(label.state == State::Finished);
        if label.state == State::Running && self.order == Order::Completion {
            label.state = State::Vacant;
            self.arena.release(index);
        } else {
            label.state = State::Removed;
            self.removed_len += 1;
        }
        self.arena.get(index).into_iter().for_each(|(_, member)| member.vacate());
        if self.removed_len > self.len {
            self.purge_removed();
        }
    }
}
