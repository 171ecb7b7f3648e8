//! The poller's record of which inputs are *due* for a poll.

use core::num::NonZeroUsize;

use super::{BLOCK_LEN, BlockRef, Table};
use crate::bit_set::bit_of;
use crate::sync::Ordering::Relaxed;

/// A way through one block, which also meets the inputs that become due ahead of it.
pub(in crate::wake) struct DueInputs<'table> {
    block: BlockRef<'table>,
    first: usize,
    /// The bits that have yet to be passed.
    ahead: usize,
}

impl DueInputs<'_> {
    /// The next due input, which is then no longer due.
    #[inline]
    pub(in crate::wake) fn take_next(&mut self) -> Option<usize> {
        let due = self.block.due();
        let offset = NonZeroUsize::new(due & self.ahead)?.trailing_zeros();
        self.block.get().due.store(due & !(1 << offset), Relaxed);
        self.ahead = !1 << offset;
        Some(self.first + offset as usize)
    }
}

impl<'table> BlockRef<'table> {
    #[inline]
    pub(super) fn due(self) -> usize {
        self.get().due.load(Relaxed)
    }

    #[inline]
    pub(in crate::wake) fn has_due(self) -> bool {
        self.due() != 0
    }

    /// `index` must be in this block.
    #[inline]
    pub(in crate::wake) fn is_due(self, index: usize) -> bool {
        self.due() & bit_of(index) != 0
    }

    /// Whether an input of this block was due. It is then no longer.
    pub(in crate::wake) fn take_if_due(self, index: usize) -> bool {
        let was_due = self.is_due(index);
        self.get().due.store(self.due() & !bit_of(index), Relaxed);
        was_due
    }

    /// `index` must not be past this block.
    pub(in crate::wake) fn due_from(self, index: usize) -> DueInputs<'table> {
        let first = self.first();
        DueInputs { block: self, first, ahead: usize::MAX << index.saturating_sub(first) }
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
            if block.due() & block.due_from(index).ahead != 0 {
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
