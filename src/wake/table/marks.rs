//! The poller's record of which inputs are *due* for a poll.

use super::{BLOCK_LEN, BlockRef, Table};
use crate::sync::Ordering::Relaxed;

#[inline]
pub(super) fn bit_of(index: usize) -> usize {
    1 << (index % BLOCK_LEN)
}

impl BlockRef<'_> {
    #[inline]
    pub(super) fn due(self) -> usize {
        self.get().due.load(Relaxed)
    }

    /// `index` must be in this block.
    #[inline]
    pub(in crate::wake) fn is_due(self, index: usize) -> bool {
        self.due() & bit_of(index) != 0
    }

    /// The bits of the due inputs from `index` on.
    #[inline]
    fn due_from(self, index: usize) -> usize {
        let passed = index.saturating_sub(self.first());
        if passed < BLOCK_LEN { self.due() & (usize::MAX << passed) } else { 0 }
    }

    /// This block's first due input from `index` on, which is then no longer due.
    #[inline]
    pub(in crate::wake) fn take_due_from(self, index: usize) -> Option<usize> {
        let due = self.due_from(index);
        (due != 0).then(|| {
            self.get().due.store(self.due() ^ (due & due.wrapping_neg()), Relaxed);
            self.first() + due.trailing_zeros() as usize
        })
    }

    /// `index` must be in this block.
    #[inline]
    pub(in crate::wake) fn make_due(self, index: usize) {
        self.make_each_due(bit_of(index));
    }

    #[inline]
    pub(super) fn make_each_due(self, bits: usize) {
        self.get().due.store(self.due() | bits, Relaxed);
        if !self.get().is_listed.load(Relaxed) {
            self.list();
        }
    }

    #[inline(never)]
    fn list(self) {
        let block = self.get();
        block.is_listed.store(true, Relaxed);
        // SAFETY: LIVE and POLLER. Only the poller's thread has a `BlockRef`.
        unsafe { block.header.as_ref().with_ledger(|ledger| ledger.listed.insert(block.number)) }
    }
}

impl Table {
    /// Whether an input was due. It is then no longer.
    pub(in crate::wake) fn take_if_due(&self, index: usize) -> bool {
        // Its block may have been freed, and must not be made anew.
        self.next_due(index).is_some_and(|block| {
            block.first() <= index && block.is_due(index) && block.take_due_from(index).is_some()
        })
    }

    /// The first block with a due input from `index` on.
    #[inline]
    pub(in crate::wake) fn next_due(&self, index: usize) -> Option<BlockRef<'_>> {
        if index < BLOCK_LEN && self.root().due() >> index != 0 {
            return Some(self.root());
        }
        if self.with_ledger(|ledger| ledger.listed.is_empty()) {
            return None;
        }
        self.next_listed_due(index)
    }

    /// Like [`Self::next_due`], from the block after this one.
    #[inline]
    pub(in crate::wake) fn next_due_after(&self, block: BlockRef<'_>) -> Option<BlockRef<'_>> {
        self.next_due(block.first() + BLOCK_LEN)
    }

    /// Strikes the idle blocks that it passes off the list.
    fn next_listed_due(&self, index: usize) -> Option<BlockRef<'_>> {
        let mut number = index / BLOCK_LEN;
        loop {
            number = self.with_ledger(|ledger| ledger.listed.next_from(number))?;
            let block = self.later_block(number);
            if block.due_from(index) != 0 {
                return Some(block);
            }
            if block.due() == 0 {
                block.get().is_listed.store(false, Relaxed);
                self.with_ledger(|ledger| ledger.listed.remove(number));
            }
            number += 1;
        }
    }
}
