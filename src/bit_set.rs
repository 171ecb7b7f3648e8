//! A set of small numbers that gives them back in order.

use alloc::boxed::Box;
use alloc::vec;
use core::iter::successors;

pub(crate) const WORD: usize = usize::BITS as usize;

/// The first word is inline, so most sets never allocate.
#[derive(Default)]
pub(crate) struct BitSet {
    first: usize,
    /// Levels, end to end. The first has the members from [`WORD`] on. Each later one has a bit for each
    /// word of the one before that is not zero, so a search takes a step for each level. The last is one word.
    rest: Box<[usize]>,
    /// The words in the first level.
    len: usize,
}

impl BitSet {
    pub(crate) fn is_empty(&self) -> bool {
        self.first | self.rest.last().unwrap_or(&0) == 0
    }

    /// Makes room for `number` and everything below it.
    pub(crate) fn reserve(&mut self, number: usize) {
        if number / WORD > self.len {
            self.grow((number / WORD).max(2 * self.len));
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        let words = successors(Some(len), |len| (*len > 1).then(|| len.div_ceil(WORD))).sum();
        let mut rest = vec![0; words].into_boxed_slice();
        let next_from = |number| next_from(&self.rest, self.len, number);
        for member in successors(next_from(0), |member| next_from(member + 1)) {
            insert(&mut rest, len, member);
        }
        (self.rest, self.len) = (rest, len);
    }

    pub(crate) fn insert(&mut self, number: usize) {
        if number < WORD {
            self.first |= bit_of(number);
        } else {
            self.reserve(number);
            insert(&mut self.rest, self.len, number - WORD);
        }
    }

    pub(crate) fn remove(&mut self, number: usize) {
        if number < WORD {
            self.first &= !bit_of(number);
        } else {
            remove(&mut self.rest, self.len, number - WORD);
        }
    }

    /// The lowest member that is at least `number`.
    pub(crate) fn next_from(&self, number: usize) -> Option<usize> {
        let first = if number < WORD { self.first } else { 0 };
        next_in_word(first, number).or_else(|| {
            self.rest.last().filter(|top| **top != 0)?;
            Some(WORD + next_from(&self.rest, self.len, number.saturating_sub(WORD))?)
        })
    }
}

/// The bit for `number` in the word that has it.
#[inline]
pub(crate) fn bit_of(number: usize) -> usize {
    1 << (number % WORD)
}

/// The lowest member from `number` on, within the word that has `number`.
fn next_in_word(word: usize, number: usize) -> Option<usize> {
    let ahead = word >> (number % WORD);
    (ahead != 0).then(|| number + ahead.trailing_zeros() as usize)
}

// Each of these works on `levels`, of which the first has `len` words.

fn insert(levels: &mut [usize], len: usize, number: usize) {
    let (words, later) = levels.split_at_mut(len);
    let word = &mut words[number / WORD];
    if *word == 0 && len > 1 {
        insert(later, len.div_ceil(WORD), number / WORD);
    }
    *word |= bit_of(number);
}

fn remove(levels: &mut [usize], len: usize, number: usize) {
    let (words, later) = levels.split_at_mut(len);
    let Some(word) = words.get_mut(number / WORD) else { return };
    *word &= !bit_of(number);
    if *word == 0 && len > 1 {
        remove(later, len.div_ceil(WORD), number / WORD);
    }
}

fn next_from(levels: &[usize], len: usize, number: usize) -> Option<usize> {
    let (words, later) = levels.split_at(len);
    let found = next_in_word(*words.get(number / WORD)?, number);
    if found.is_some() || len == 1 {
        return found;
    }
    let place = next_from(later, len.div_ceil(WORD), number / WORD + 1)?;
    next_in_word(words[place], place * WORD)
}
