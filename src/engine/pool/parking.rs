//! Members that have their place in the order of outputs, but start only when their driver says so.

use core::pin::Pin;

use super::queue::State;
use super::{Key, Member, Members, Order};

impl<M> Members<M> {
    pub(crate) fn order(&self) -> Order {
        self.books.order
    }
}

impl<M: Member> Members<M> {
    /// Adds a member that waits for [`Self::unpark`].
    pub(crate) fn park(&mut self, make: impl FnOnce() -> M) -> Key {
        let serial = self.books.serials;
        let index = self.launch_as(State::Parked, make);
        self.books.unstarted_len += 1;
        Key { serial, index: index as u32 }
    }

    /// A parked member, unless it has been dropped.
    pub(crate) fn parked(&mut self, key: Key) -> Option<Pin<&mut M>> {
        let (label, member) = self.arena.get(key.index())?;
        (label.state == State::Parked).then_some(member)
    }

    /// Gives the index of a parked member, which the caller is about to poll, unless it has been dropped.
    pub(crate) fn unpark(&mut self, key: Key) -> Option<usize> {
        let label =
            self.arena.label_mut(key.index()).filter(|label| label.state == State::Parked)?;
        label.state = State::Running;
        self.books.unstarted_len -= 1;
        Some(key.index())
    }
}
