//! A set of small numbers that gives them back in order.

use alloc::boxed::Box;
use core::mem;

pub(crate) const WORD: usize = usize::BITS as usize;

/// The first word is inline, so most sets never allocate.
#[derive(Default)]
pub(crate) struct BitSet {
    first: usize,
    rest: Box<[usize]>,
    /// How many bits of `rest` are set, which spares a search of it when there are none.
    in_rest: usize,
}

impl BitSet {
    pub(crate) fn is_empty(&self) -> bool {
        self.first | self.in_rest == 0
    }

    /// Makes room for `number` and everything below it.
    pub(crate) fn reserve(&mut self, number: usize) {
        if number / WORD > self.rest.len() {
            let mut words = mem::take(&mut self.rest).into_vec();
            let len = (number / WORD).max(2 * words.len());
            words.reserve_exact(len - words.len());
            words.resize(len, 0);
            self.rest = words.into_boxed_slice();
        }
    }

    pub(crate) fn insert(&mut self, number: usize) {
        let bit = 1 << (number % WORD);
        let Some(place) = (number / WORD).checked_sub(1) else { return self.first |= bit };
        if place >= self.rest.len() {
            self.reserve(number);
        }
        let word = &mut self.rest[place];
        self.in_rest += usize::from(*word & bit == 0);
        *word |= bit;
    }

    pub(crate) fn remove(&mut self, number: usize) {
        let bit = 1 << (number % WORD);
        let Some(place) = (number / WORD).checked_sub(1) else { return self.first &= !bit };
        if let Some(word) = self.rest.get_mut(place) {
            self.in_rest -= usize::from(*word & bit != 0);
            *word &= !bit;
        }
    }

    /// The lowest member that is at least `number`.
    pub(crate) fn next_from(&self, number: usize) -> Option<usize> {
        if number < WORD && self.first >> number != 0 {
            return Some(number + (self.first >> number).trailing_zeros() as usize);
        }
        if self.in_rest == 0 { None } else { self.next_in_rest(number.max(WORD)) }
    }

    fn next_in_rest(&self, number: usize) -> Option<usize> {
        let (word, later) = self.rest.get(number / WORD - 1..)?.split_first()?;
        let ahead = word >> (number % WORD);
        if ahead != 0 {
            return Some(number + ahead.trailing_zeros() as usize);
        }
        let skipped = later.iter().position(|word| *word != 0)?;
        Some((number / WORD + 1 + skipped) * WORD + later[skipped].trailing_zeros() as usize)
    }
}
