//! Which members of a pool are waiting, for `Debug` of the sets and the maps.

use alloc::collections::BinaryHeap;
use core::fmt::{Debug, DebugStruct};

use super::queue::State;
use super::{Key, Member, Members, WatchedPool};
use crate::stuck::{FEW, Waiting, describe};

impl<M> Members<M> {
    /// The running members, each by the name that `name` gives for its key, the oldest first.
    fn waiting<Name: Debug>(&self, name: fn(Key) -> Name) -> impl Debug {
        let mut oldest = BinaryHeap::new();
        let running = (0..self.arena.span()).filter_map(|index| {
            let label = self.arena.label(index).filter(|label| label.state == State::Running)?;
            self.books.key_of(index, label)
        });
        for key in running.take(self.running()) {
            oldest.push(key);
            if oldest.len() > FEW {
                oldest.pop();
            }
        }
        Waiting { first: oldest.into_sorted_vec().into_iter().map(name), len: self.running() }
    }
}

impl<M: Member> Members<M> {
    /// How many members have come to their end or been dropped, since the pool was made.
    fn ended(&self) -> u64 {
        let unfinished = if M::GIVES_MANY { self.len() } else { self.len() - self.finished() };
        self.books.serials - unfinished as u64
    }

    /// Describes the jobs of a map, which start as they come in unless they are parked.
    pub(crate) fn describe(&self, fields: &mut DebugStruct<'_, '_>) {
        if self.books.serials > 0 {
            describe(
                fields,
                self.ended(),
                Some(self.unstarted()).filter(|parked| *parked > 0),
                self.waiting(Key::serial),
            );
        }
    }
}

impl<M: Member> WatchedPool<M> {
    /// Describes a set, whose members `name` gives names.
    pub(crate) fn describe<Name: Debug>(
        &self,
        fields: &mut DebugStruct<'_, '_>,
        name: fn(Key) -> Name,
    ) {
        let members = &self.pool.members;
        if members.len() > 0 {
            let finished = members.ended() - self.removed;
            describe(fields, finished, Some(members.unstarted()), members.waiting(name));
        }
    }
}
