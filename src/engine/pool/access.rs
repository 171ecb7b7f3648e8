//! How the user reaches a pool's members between polls.

use core::pin::Pin;

use super::{Key, Member, Members};

impl<M: Member> Members<M> {
    pub(crate) fn get(&self, key: Key) -> Option<Pin<&M>> {
        self.contains(key).then(|| Some(self.arena.peek(key.index())?.1))?
    }

    pub(super) fn get_mut(&mut self, key: Key) -> Option<Pin<&mut M>> {
        self.contains(key).then(|| Some(self.arena.get(key.index())?.1))?
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Key, Pin<&M>)> {
        let entries = self.arena.entries();
        entries
            .filter_map(|(index, (label, member))| Some((self.books.key_of(index, label)?, member)))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (Key, Pin<&mut M>)> {
        let entries = self.arena.entries_mut();
        entries
            .filter_map(|(index, (label, member))| Some((self.books.key_of(index, label)?, member)))
    }
}
