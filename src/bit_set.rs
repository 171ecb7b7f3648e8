//! Sets of small numbers that give them back in order.

use alloc::boxed::Box;
use core::mem;

pub(crate) const WORD: usize = usize::BITS as usize;

/// `N` sets that share one allocation. Their first words are inline, so most never need it.
pub(crate) struct BitSets<const N: usize> {
    first: [usize; N],
    rest: Box<[[usize; N]]>,
    /// How many bits of `rest` are set, which spares a search of it when there are none.
    in_rest: [usize; N],
}

impl<const N: usize> Default for BitSets<N> {
    #[inline]
    fn default() -> Self {
        Self { first: [0; N], rest: Box::default(), in_rest: [0; N] }
    }
}

impl<const N: usize> BitSets<N> {
    #[inline]
    pub(crate) fn is_empty(&self, set: usize) -> bool {
        self.first[set] | self.in_rest[set] == 0
    }

    /// Makes room for `number` and everything below it.
    #[inline(never)]
    pub(crate) fn reserve(&mut self, number: usize) {
        if number / WORD > self.rest.len() {
            let mut words = mem::take(&mut self.rest).into_vec();
            let len = (number / WORD).max(2 * words.len());
            words.reserve_exact(len - words.len());
            words.resize(len, [0; N]);
            self.rest = words.into_boxed_slice();
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, set: usize, number: usize) {
        let bit = 1 << (number % WORD);
        let Some(place) = (number / WORD).checked_sub(1) else { return self.first[set] |= bit };
        if place >= self.rest.len() {
            self.reserve(number);
        }
        let word = &mut self.rest[place][set];
        self.in_rest[set] += usize::from(*word & bit == 0);
        *word |= bit;
    }

    #[inline]
    pub(crate) fn remove(&mut self, set: usize, number: usize) {
        let bit = 1 << (number % WORD);
        let Some(place) = (number / WORD).checked_sub(1) else { return self.first[set] &= !bit };
        if let Some(words) = self.rest.get_mut(place) {
            self.in_rest[set] -= usize::from(words[set] & bit != 0);
            words[set] &= !bit;
        }
    }

    /// The lowest member that is at least `number`.
    #[inline]
    pub(crate) fn next_from(&self, set: usize, number: usize) -> Option<usize> {
        if number < WORD && self.first[set] >> number != 0 {
            return Some(number + (self.first[set] >> number).trailing_zeros() as usize);
        }
        if self.in_rest[set] == 0 { None } else { self.next_in_rest(set, number.max(WORD)) }
    }

    #[inline]
    fn next_in_rest(&self, set: usize, number: usize) -> Option<usize> {
        let (words, later) = self.rest.get(number / WORD - 1..)?.split_first()?;
        let ahead = words[set] >> (number % WORD);
        if ahead != 0 {
            return Some(number + ahead.trailing_zeros() as usize);
        }
        let skipped = later.iter().position(|words| words[set] != 0)?;
        Some((number / WORD + 1 + skipped) * WORD + later[skipped][set].trailing_zeros() as usize)
    }
}
