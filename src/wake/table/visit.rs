//! A lap's way through the due inputs of one block.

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
    /// The offset of the next input. There must be one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn take_next(&mut self) -> usize {
        let offset = self.left.trailing_zeros() % usize::BITS;
        self.left &= self.left.wrapping_sub(1);
        offset as usize
    }

    /// Whether an input follows the one at `offset`. A later one that has just been woken joins in,
    /// as it would in a later block, unless this visit is for one input alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn goes_on_after(
        &mut self,
        offset: usize,
        is_alone: impl FnOnce() -> bool,
    ) -> bool {
        if self.block.due() >> offset > 1 && !is_alone() {
            self.left |= take_due_after(self.block, offset);
        }
        self.left != 0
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

#[cold]
fn take_due_after(block: BlockRef<'_>, offset: usize) -> usize {
    let later = block.due() & (usize::MAX << offset << 1);
    block.clear_due(later);
    later
}

impl Drop for Visit<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        // The block is still listed, as that changes only between visits.
        self.block.restore_due(self.left);
    }
}
