//! A set of small numbers that gives them back in order.

use alloc::boxed::Box;
use alloc::vec::Vec;

pub(crate) const WORD: usize = usize::BITS as usize;

/// The first word is inline, so most sets never allocate.
#[derive(Default)]
pub(crate) struct BitSet {
    first: usize,
    rest: Option<Box<Rest>>,
}

/// The words after the first, and the numbers in them counted from the start of those.
#[derive(Default)]
struct Rest {
    words: Vec<usize>,
    /// The words that are not zero, so that a search takes a step for each level, not for each word.
    used: BitSet,
}

fn bit_of(number: usize) -> usize {
    1 << (number % WORD)
}

/// The lowest member from `number` on, within the word that has `number`.
fn next_in_word(word: usize, number: usize) -> Option<usize> {
    let ahead = word >> (number % WORD);
    (ahead != 0).then(|| number + ahead.trailing_zeros() as usize)
}

impl BitSet {
    pub(crate) fn is_empty(&self) -> bool {
        self.first == 0 && self.rest.as_ref().is_none_or(|rest| rest.is_empty())
    }

    /// Makes room for `number` and everything below it.
    pub(crate) fn reserve(&mut self, number: usize) {
        if let Some(number) = number.checked_sub(WORD) {
            self.rest.get_or_insert_default().reserve(number);
        }
    }

    pub(crate) fn insert(&mut self, number: usize) {
        match number.checked_sub(WORD) {
            None => self.first |= bit_of(number),
            Some(number) => self.rest.get_or_insert_default().insert(number),
        }
    }

    pub(crate) fn remove(&mut self, number: usize) {
        if number < WORD {
            self.first &= !bit_of(number);
        } else if let Some(rest) = &mut self.rest {
            rest.remove(number - WORD);
        }
    }

    /// The lowest member that is at least `number`.
    pub(crate) fn next_from(&self, number: usize) -> Option<usize> {
        let first = if number < WORD { self.first } else { 0 };
        next_in_word(first, number)
            .or_else(|| Some(WORD + self.rest.as_ref()?.next_from(number.saturating_sub(WORD))?))
    }
}

// These are the recursive half, and only sets of thousands come here.
impl Rest {
    #[inline(never)]
    fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    #[inline(never)]
    fn reserve(&mut self, number: usize) {
        let place = number / WORD;
        if place >= self.words.len() {
            self.words.resize(place + 1, 0);
            self.used.reserve(place);
        }
    }

    #[inline(never)]
    fn insert(&mut self, number: usize) {
        self.reserve(number);
        let word = &mut self.words[number / WORD];
        if *word == 0 {
            self.used.insert(number / WORD);
        }
        *word |= bit_of(number);
    }

    #[inline(never)]
    fn remove(&mut self, number: usize) {
        let Some(word) = self.words.get_mut(number / WORD) else { return };
        *word &= !bit_of(number);
        if *word == 0 {
            self.used.remove(number / WORD);
        }
    }

    #[inline(never)]
    fn next_from(&self, number: usize) -> Option<usize> {
        next_in_word(*self.words.get(number / WORD)?, number).or_else(|| {
            let place = self.used.next_from(number / WORD + 1)?;
            next_in_word(self.words[place], place * WORD)
        })
    }
}
