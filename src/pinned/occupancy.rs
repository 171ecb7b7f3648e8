//! Which indexes of an arena are taken.

use alloc::vec::Vec;

use crate::bit_set::{BitSet, WORD, bit_of};

/// It always gives out the lowest free index, so that the high ones fall out of use after a burst.
#[derive(Default)]
pub(super) struct Occupancy {
    first: usize,
    rest: Vec<usize>,
    /// The words of `rest` that are not full.
    open: BitSet,
}

impl Occupancy {
    /// The bits for `index` and for the others in its word.
    pub(super) fn word(&self, index: usize) -> usize {
        match (index / WORD).checked_sub(1) {
            None => self.first,
            Some(number) => self.rest.get(number).copied().unwrap_or(0),
        }
    }

    /// The first index from `index` on that is taken.
    pub(super) fn next_taken(&self, mut index: usize) -> Option<usize> {
        while index < self.span() {
            match self.word(index) >> (index % WORD) {
                0 => index += WORD - index % WORD,
                bits => return Some(index + bits.trailing_zeros() as usize),
            }
        }
        None
    }

    #[inline]
    pub(super) fn take_lowest(&mut self) -> usize {
        if self.first == usize::MAX {
            return self.take_from_rest();
        }
        let index = self.first.trailing_ones() as usize;
        self.first |= 1 << index;
        index
    }

    fn take_from_rest(&mut self) -> usize {
        let number = self.open.next_from(0).unwrap_or_else(|| self.add_word());
        let word = &mut self.rest[number];
        let bit = word.trailing_ones() as usize;
        *word |= 1 << bit;
        if *word == usize::MAX {
            self.open.remove(number);
        }
        (number + 1) * WORD + bit
    }

    #[cold]
    fn add_word(&mut self) -> usize {
        // So an index, and a mark for none, fit in 32 bits.
        assert!(self.span() < u32::MAX as usize - WORD, "too many members in one set");
        self.open.insert(self.rest.len());
        self.rest.push(0);
        self.rest.len() - 1
    }

    #[inline]
    pub(super) fn release(&mut self, index: usize) {
        if index < WORD { self.first &= !(1 << index) } else { self.release_in_rest(index) }
    }

    fn release_in_rest(&mut self, index: usize) {
        self.rest[index / WORD - 1] &= !bit_of(index);
        self.open.insert(index / WORD - 1);
    }

    /// Frees the memory of the empty words at the end.
    pub(super) fn trim(&mut self) {
        while self.rest.last() == Some(&0) {
            self.rest.pop();
            self.open.remove(self.rest.len());
        }
        self.rest.shrink_to(2 * self.rest.len());
    }

    /// One more than the highest index that could be taken.
    pub(super) fn span(&self) -> usize {
        (self.rest.len() + 1) * WORD
    }
}
