//! A lap's way through the due inputs of one block.

use core::num::NonZeroUsize;

use super::BlockRef;

/// Holds the inputs that are still to be polled. If it ends early or by a panic, they are due again.
pub(in crate::wake) struct Visit<'table> {
    block: BlockRef<'table>,
    left: usize,
}

impl<'table> BlockRef<'table> {
    /// Begins on some of this block's due inputs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn visit(self, due: usize) -> Visit<'table> {
        self.clear_due(due);
        Visit { block: self, left: due }
    }
}

impl Visit<'_> {
    /// The offset of the next input, if there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn take_next(&mut self) -> Option<usize> {
        let offset = NonZeroUsize::new(self.left)?.trailing_zeros();
        self.left &= self.left - 1;
        Some(offset as usize)
    }

    /// Whether an input after the one at `offset` is due, and is not part of this visit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn misses_any_after(&self, offset: usize) -> bool {
        self.block.due() >> offset > 1
    }

    /// Has the due inputs after the one at `offset` join this visit, and gives their bits.
    #[inline]
    pub(in crate::wake) fn take_in_after(&mut self, offset: usize) -> usize {
        let later = self.block.due() & (usize::MAX << offset << 1);
        self.block.clear_due(later);
        self.left |= later;
        later
    }

    /// Those of `due` that have been taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn polled(&self, due: usize) -> usize {
        due & !self.left
    }

    /// Has the input at `offset` be due again once the visit is over.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn put_back(&mut self, offset: usize) {
        self.left |= 1 << offset;
    }
}

impl Drop for Visit<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        // The block is still listed, as that changes only between visits.
        self.block.restore_due(self.left);
    }
}
