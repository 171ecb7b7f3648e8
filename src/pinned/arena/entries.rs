//! Looking at an arena's members, and going through all of them.

use core::iter;
use core::pin::Pin;

use super::{Arena, Entry, Vacant};

impl<L: Vacant, M: Vacant> Arena<L, M> {
    /// The entry at `index`, taken or not, if it is in a page. By PIN, only the user may ask for this.
    pub(crate) fn peek(&self, index: usize) -> Option<(&L, Pin<&M>)> {
        let entry = self.pages.entry(Self::SHAPE, index)?.cast::<Entry<L, M>>();
        // SAFETY: PAGE and PIN. The entry is initialised, and its page never moves.
        Some(unsafe { (&(*entry).label, Pin::new_unchecked(&(*entry).member)) })
    }

    /// The entries that are taken, each with its index.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, (&L, Pin<&M>))> {
        iter::successors(self.pages.next_taken(0), |index| self.pages.next_taken(index + 1))
            .filter_map(|index| Some((index, self.peek(index)?)))
    }

    /// Like [`Self::entries`].
    pub(crate) fn entries_mut(&mut self) -> impl Iterator<Item = (usize, (&mut L, Pin<&mut M>))> {
        self.pages.adopt(Self::SHAPE);
        EntriesMut { arena: self, next: 0 }
    }
}

/// It holds the whole arena, so that it is `Send` only if the members are.
struct EntriesMut<'a, L, M> {
    arena: &'a mut Arena<L, M>,
    next: usize,
}

impl<'a, L: Vacant, M: Vacant> Iterator for EntriesMut<'a, L, M> {
    type Item = (usize, (&'a mut L, Pin<&'a mut M>));

    fn next(&mut self) -> Option<Self::Item> {
        let index = self.arena.pages.next_taken(self.next)?;
        self.next = index + 1;
        let entry = self.arena.pages.entry(Arena::<L, M>::SHAPE, index)?;
        // SAFETY: PAGE. The arena is borrowed mutably for `'a`, and no index comes twice.
        Some((index, unsafe { Arena::open(entry) }))
    }
}
