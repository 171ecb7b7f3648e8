//! A set of small numbers that gives them back in order.

use alloc::boxed::Box;
use core::mem;

const WORD: usize = usize::BITS as usize;

/// The first word is inline, so most sets never allocate.
#[derive(Default)]
pub(crate) struct BitSet {
    first: usize,
    rest: Box<[usize]>,
    /// How many bits of `rest` are set, which spares a search of it when there are none.
    in_rest: usize,
}

impl BitSet {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.first | self.in_rest == 0
    }

    /// Makes room for `number` and everything below it.
    pub(crate) fn reserve(&mut self, number: usize) {
        if number / WORD > self.rest.len() {
            let mut words = mem::take(&mut self.rest).into_vec();
            words.resize((number / WORD).next_power_of_two(), 0);
            self.rest = words.into_boxed_slice();
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, number: usize) {
        if number < WORD { self.first |= 1 << number } else { self.set_in_rest(number, true) }
    }

    #[inline]
    pub(crate) fn remove(&mut self, number: usize) {
        if number < WORD { self.first &= !(1 << number) } else { self.set_in_rest(number, false) }
    }

    /// The lowest member that is at least `number`.
    #[inline]
    pub(crate) fn next_from(&self, number: usize) -> Option<usize> {
        if number < WORD && self.first >> number != 0 {
            return Some(number + (self.first >> number).trailing_zeros() as usize);
        }
        if self.in_rest == 0 { None } else { self.next_in_rest(number.max(WORD)) }
    }

    fn set_in_rest(&mut self, number: usize, member: bool) {
        self.reserve(number);
        let (word, bit) = (&mut self.rest[number / WORD - 1], 1 << (number % WORD));
        if (*word & bit != 0) != member {
            *word ^= bit;
            self.in_rest = if member { self.in_rest + 1 } else { self.in_rest - 1 };
        }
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
