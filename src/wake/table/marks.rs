//! The poller's two marks on an input: *due* for a poll, and *doubted*, as it may have been refused.

use super::memory::{DOUBTED, DUE};
use super::{BLOCK_LEN, BlockRef, Table};
use crate::sync::Ordering::Relaxed;

#[cfg_attr(not(debug_assertions), inline(always))]
pub(in crate::wake) fn bit_of(index: usize) -> usize {
    1 << (index % BLOCK_LEN)
}

impl BlockRef<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn due(self) -> usize {
        self.get().due.load(Relaxed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn clear_due(self, bits: usize) {
        self.get().due.store(self.due() & !bits, Relaxed);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn clear_doubts(self, bits: usize) {
        self.get().doubted.store(self.get().doubted.load(Relaxed) & !bits, Relaxed);
    }

    /// Like [`Self::make_due`], in a block that is listed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn restore_due(self, bits: usize) {
        self.get().due.store(self.due() | bits, Relaxed);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn make_due(self, bits: usize) {
        self.restore_due(bits);
        if !self.get().is_listed.load(Relaxed) {
            self.list_as_due();
        }
    }

    #[inline(never)]
    fn list_as_due(self) {
        let block = self.get();
        block.is_listed.store(true, Relaxed);
        // SAFETY: LIVE and POLLER. Only the poller's thread has a `BlockRef`.
        unsafe {
            block.header.as_ref().with_ledger(|ledger| ledger.listed.insert(DUE, block.number))
        }
    }
}

impl Table {
    #[inline]
    pub(in crate::wake) fn make_due(&self, index: usize) {
        self.block_of(index).make_due(bit_of(index));
    }

    /// `len` inputs from `index` on, as far as they are in its block, for a visit.
    #[inline]
    pub(in crate::wake) fn run_of(&self, index: usize, len: usize) -> (BlockRef<'_>, usize) {
        let bits = usize::MAX >> (BLOCK_LEN - len.clamp(1, BLOCK_LEN)) << (index % BLOCK_LEN);
        let block = if index < BLOCK_LEN { self.root() } else { self.listed_block_of(index) };
        (block, bits)
    }

    /// A visit needs its block listed, in case it puts some inputs back.
    #[inline(never)]
    fn listed_block_of(&self, index: usize) -> BlockRef<'_> {
        let block = self.block_of(index);
        block.make_due(0);
        block
    }

    /// The first block with a due input from `index` on, and the bits of those inputs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn next_due(&self, index: usize) -> Option<(BlockRef<'_>, usize)> {
        if index < BLOCK_LEN {
            let bits = self.root().due() & (usize::MAX << index);
            if bits != 0 {
                return Some((self.root(), bits));
            }
        }
        if self.with_ledger(|ledger| ledger.listed.is_empty(DUE)) {
            return None;
        }
        self.next_due_later(index)
    }

    /// Like [`Self::next_due`], from the block after this one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn next_due_after<'a>(
        &'a self,
        block: BlockRef<'a>,
    ) -> Option<(BlockRef<'a>, usize)> {
        if self.with_ledger(|ledger| ledger.listed.is_empty(DUE)) {
            return None;
        }
        self.leave_for_next_due(block)
    }

    #[inline(never)]
    fn leave_for_next_due<'a>(&'a self, mut block: BlockRef<'a>) -> Option<(BlockRef<'a>, usize)> {
        loop {
            self.unlist_if_idle(block);
            let after = block.get().number + 1;
            block =
                self.later_block(self.with_ledger(|ledger| ledger.listed.next_from(DUE, after))?);
            if block.due() != 0 {
                return Some((block, block.due()));
            }
        }
    }

    #[inline]
    fn unlist_if_idle(&self, block: BlockRef<'_>) {
        if block.due() == 0 && block.get().number != 0 {
            block.get().is_listed.store(false, Relaxed);
            self.with_ledger(|ledger| ledger.listed.remove(DUE, block.get().number));
        }
    }

    pub(in crate::wake) fn first_due(&self, index: usize) -> Option<usize> {
        self.next_due(index).map(|(block, bits)| block.first() + bits.trailing_zeros() as usize)
    }

    #[inline(never)]
    fn next_due_later(&self, index: usize) -> Option<(BlockRef<'_>, usize)> {
        let number = self.with_ledger(|ledger| ledger.listed.next_from(DUE, index / BLOCK_LEN))?;
        let block = self.later_block(number);
        match block.due() & (usize::MAX << index.saturating_sub(number * BLOCK_LEN)) {
            0 => self.leave_for_next_due(block),
            bits => Some((block, bits)),
        }
    }

    #[inline]
    pub(in crate::wake) fn doubt(&self, block: BlockRef<'_>, bits: usize) {
        let block = block.get();
        let doubted = block.doubted.load(Relaxed);
        block.doubted.store(doubted | bits, Relaxed);
        if doubted == 0 && block.number != 0 {
            self.list_as_doubted(block.number);
        }
    }

    #[inline(never)]
    fn list_as_doubted(&self, number: usize) {
        self.with_ledger(|ledger| ledger.listed.insert(DOUBTED, number));
    }

    /// It may say so of doubts that have been cleared.
    #[inline]
    pub(in crate::wake) fn has_doubts(&self) -> bool {
        self.root().get().doubted.load(Relaxed) != 0
            || !self.with_ledger(|ledger| ledger.listed.is_empty(DOUBTED))
    }

    /// The first doubted input from `index` on, going round past the last.
    pub(in crate::wake) fn next_doubt(&self, index: usize) -> Option<usize> {
        let first_from = |mut index: usize| loop {
            let number = match index / BLOCK_LEN {
                0 => 0,
                from => self.with_ledger(|ledger| ledger.listed.next_from(DOUBTED, from))?,
            };
            let first = number * BLOCK_LEN;
            let doubted = self.block_of(first).get().doubted.load(Relaxed);
            if doubted == 0 {
                self.with_ledger(|ledger| ledger.listed.remove(DOUBTED, number));
            }
            match doubted & (usize::MAX << index.saturating_sub(first)) {
                0 => index = first + BLOCK_LEN,
                bits => return Some(first + bits.trailing_zeros() as usize),
            }
        };
        first_from(index).or_else(|| first_from(0))
    }

    pub(in crate::wake) fn clear_doubt(&self, index: usize) {
        self.block_of(index).clear_doubts(bit_of(index));
    }

    pub(in crate::wake) fn is_due(&self, index: usize) -> bool {
        self.block_of(index).due() & bit_of(index) != 0
    }

    pub(in crate::wake) fn clear_due(&self, index: usize) {
        self.block_of(index).clear_due(bit_of(index));
    }
}
