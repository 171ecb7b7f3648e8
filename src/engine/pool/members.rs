//! A pool's members, as they come in, are polled and leave.

use core::pin::Pin;

use super::books::{Books, NOBODY};
use super::queue::{Label, State};
use super::{Key, Order};
use crate::pinned::{Arena, Seat, Vacant};
use crate::wake::Step;

/// What a pool holds: a future and then its output, or a stream and its next item.
pub trait Member: Vacant {
    type Output;
    /// Whether a member that holds an output is still unfinished.
    const GIVES_MANY: bool = false;

    /// Whether it is polled at a wake even while it holds an output. Such a poll must be pending.
    const WORKS_WHILE_HOLDING: bool = false;

    /// Takes the waiting output, and says whether more may follow it.
    fn take_output(self: Pin<&mut Self>) -> Option<(Self::Output, bool)>;

    /// Drops all of a member that gives many, but for the output that it holds.
    fn stop(self: Pin<&mut Self>) {}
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
    /// It has emptied itself, and leaves a pool that is in the order of completion. The run may stop.
    Emptied {
        stops: bool,
    },
}

pub(crate) struct Members<M> {
    pub(super) arena: Arena<Label, M>,
    pub(super) books: Books,
}

impl<M> Members<M> {
    /// A member that has panicked does not count, though it is dropped only at the next poll.
    pub(crate) fn len(&self) -> usize {
        self.books.len - usize::from(self.books.polling != NOBODY)
    }

    /// Like [`Self::len`] during a run, which has begun by dropping any member that has panicked.
    #[inline(always)]
    pub(crate) fn len_in_run(&self) -> usize {
        self.books.len
    }

    pub(crate) fn unstarted(&self) -> usize {
        self.books.unstarted_len
    }

    pub(crate) fn finished(&self) -> usize {
        self.books.finished_len
    }

    pub(crate) fn running(&self) -> usize {
        let has_panicked = self.books.polling != NOBODY
            && self
                .arena
                .label(self.books.polling)
                .is_some_and(|label| label.state == State::Running);
        self.running_in_run() - usize::from(has_panicked)
    }

    /// See [`Self::len_in_run`].
    #[inline(always)]
    pub(crate) fn running_in_run(&self) -> usize {
        self.len_in_run() - self.unstarted() - self.finished()
    }

    pub(crate) fn contains(&self, key: Key) -> bool {
        let label = self.arena.label(key.index());
        label.and_then(|label| self.books.key_of(key.index(), label)) == Some(key)
    }

    /// Whether the output that is next in order has arrived.
    #[inline]
    pub(crate) fn has_output(&mut self) -> bool {
        self.books.has_output(self.arena.untyped())
    }

    pub(crate) fn evict_parked(&mut self) {
        self.books.evict_each(&mut self.arena.untyped(), &|label| label.state == State::Parked);
    }

    /// This waits for the next poll, as a second panic, in a drop during the unwinding, would abort.
    pub(crate) fn evict_panicked(&mut self) {
        if self.books.polling != NOBODY {
            self.books.evict_panicked(self.arena.untyped());
        }
    }

    /// Call after taking a member off a queue.
    #[inline(always)]
    fn skip_removed(&mut self) {
        if self.books.removed_len > 0 {
            self.books.skip_removed(&mut self.arena.untyped());
        }
    }
}

impl<M: Member> Members<M> {
    pub(super) fn new(order: Order) -> Self {
        Self { arena: Arena::new(), books: Books::new(order) }
    }

    /// Drops all but the outputs that can be handed out without waiting.
    pub(crate) fn evict_unavailable(&mut self) {
        if M::GIVES_MANY {
            self.iter_mut().for_each(|(_, member)| member.stop());
        }
        self.books.evict_unavailable(self.arena.untyped());
    }

    /// Drops a future that has panicked, and the later ones whose outputs were not yet in line. Among
    /// streams, only the one that has panicked stays, to be salvaged.
    #[cfg(feature = "std")]
    pub(crate) fn evict_from_panic_on(&mut self) {
        let index = core::mem::replace(&mut self.books.polling, NOBODY);
        if M::GIVES_MANY {
            let others = self.iter_mut().filter(|(key, _)| key.index() != index);
            return others.for_each(|(_, member)| member.stop());
        }
        let Some(&Label { serial, .. }) = self.arena.label(index) else { return };
        let is_ordered = self.books.order == Order::Insertion;
        self.books.evict_each(&mut self.arena.untyped(), &|label| match label.state {
            State::Parked | State::Running => label.serial >= serial,
            State::Finished => is_ordered && label.serial > serial,
            State::Vacant | State::Unstarted | State::Removed => false,
        });
    }

    /// Adds a member that the caller is about to poll, and gives its index.
    #[inline(always)]
    pub(crate) fn launch(&mut self, make: impl FnOnce() -> M) -> usize {
        self.launch_as(State::Running, make)
    }

    #[inline(always)]
    pub(super) fn launch_as(&mut self, state: State, make: impl FnOnce() -> M) -> usize {
        let index = self.admit(make, state);
        if self.books.order == Order::Insertion {
            self.queue_for_output(index);
        }
        index
    }

    /// Adds a member that waits for [`Self::start_next`].
    #[inline(always)]
    pub(crate) fn enqueue(&mut self, make: impl FnOnce() -> M) -> Key {
        let serial = self.books.serials;
        let index = self.admit(make, State::Unstarted);
        self.books.unstarted.push(index, |back| self.arena.label_mut(back));
        self.books.unstarted_len += 1;
        Key { serial, index: index as u32 }
    }

    #[inline(always)]
    fn admit(&mut self, make: impl FnOnce() -> M, state: State) -> usize {
        let (index, label) = self.arena.occupy(make);
        *label = Label::new(self.books.serials, state);
        self.books.serials += 1;
        self.books.len += 1;
        index
    }

    /// Frees the place of a member that holds nothing and is in no queue.
    #[inline(always)]
    fn release(books: &mut Books, seat: Seat<'_, Label, M>) {
        books.len -= 1;
        seat.label.state = State::Vacant;
        seat.release();
    }

    #[inline(always)]
    fn queue_for_output(&mut self, index: usize) {
        self.books.outgoing.push(index, |back| self.arena.label_mut(back));
    }

    #[inline(always)]
    pub(crate) fn start_next(&mut self) -> Option<usize> {
        let index = self.books.unstarted.front()?;
        let label = self.arena.label_mut(index)?;
        self.books.unstarted.pop(label);
        label.state = State::Running;
        self.books.unstarted_len -= 1;
        if self.books.order == Order::Insertion {
            self.queue_for_output(index);
        }
        self.skip_removed();
        Some(index)
    }

    /// Lets `poll` at the member at `index`, if that is running.
    #[inline(always)]
    pub(crate) fn poll(
        &mut self,
        index: usize,
        poll: impl FnOnce(Key, Pin<&mut M>) -> Change,
    ) -> Step {
        // A late wake for an earlier member must not start this one out of turn.
        let Some(mut seat) = self.arena.seat(index).filter(|seat| {
            seat.label.state == State::Running
                || (M::WORKS_WHILE_HOLDING && seat.label.state == State::Finished)
        }) else {
            return Step::Absent;
        };
        self.books.polling = index;
        let change =
            poll(Key { serial: seat.label.serial, index: index as u32 }, seat.member.as_mut());
        self.books.polling = NOBODY;
        match change {
            Change::Pending => return Step::Pending,
            Change::Stop => return Step::Stop,
            Change::Ended => self.books.evict(index, &mut self.arena.untyped()),
            Change::Emptied { stops } => {
                Self::release(&mut self.books, seat);
                return if stops { Step::Stop } else { Step::Settled };
            }
            Change::Finished => {
                seat.label.state = State::Finished;
                self.books.finished_len += 1;
                if self.books.order == Order::Completion {
                    self.queue_for_output(index);
                }
            }
        }
        Step::Settled
    }

    /// The next output, and whether its member goes on running.
    #[inline(always)]
    pub(super) fn take_output(&mut self) -> Option<(Key, M::Output, bool)> {
        let index = self.books.outgoing.front()?;
        let mut seat = self.arena.seat(index)?;
        let (output, goes_on) = seat.member.as_mut().take_output()?;
        let key = Key { serial: seat.label.serial, index: index as u32 };
        self.books.outgoing.pop(seat.label);
        self.books.finished_len -= 1;
        if goes_on {
            seat.label.state = State::Running;
        } else {
            Self::release(&mut self.books, seat);
        }
        self.skip_removed();
        Some((key, output, goes_on))
    }
}
