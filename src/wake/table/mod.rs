//! A waker for every input, at one byte each, and the record of which ones fired.
//!
//! # Invariants
//!
//! - **LIVE.** The header and all blocks stay allocated while `refs` is above zero. The [`Table`]
//!   holds one reference, and each owned waker one. A lent waker borrows the table's.
//! - **ADDRESS.** A waker's data pointer is a block's address plus a bit number. Blocks are aligned
//!   to at least their number of bits, so the two can be told apart.
//! - **STACK.** A block is pushed by the wake that makes `woken` non-zero, and the poller zeroes
//!   `woken` only after it has popped the block and read `next`. So no block is on the stack twice.
//! - **DUE.** `due`, `next_due` and `first_due` belong to whichever thread holds the table mutably.
//!   A waker touches them only from inside that thread's [`Polling`] scope, and so needs no
//!   read-modify-write. A block is on the due list exactly when its `due` is not zero.

#![allow(unsafe_code)]

mod memory;
mod waker;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ptr::{self, NonNull};
use core::task::Waker;

use super::parent::WakerId;
use super::polling::Polling;
use crate::sync::Ordering::{AcqRel, Relaxed};
use memory::{Block, Reference, inline_block};
use waker::BlockWakers;

/// Inputs per block.
pub(super) const BLOCK_LEN: usize = usize::BITS as usize;

/// Inputs of one block: input `first + n` for each bit `n` that is set.
#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    pub(super) first: usize,
    pub(super) bits: usize,
}

/// The poller's handle.
pub(super) struct Table {
    header: Reference,
    inline_blocks: usize,
    grown_blocks: Vec<NonNull<Block>>,
    armed_with: WakerId,
}

// SAFETY: LIVE and CELL. All that the pointers lead to is atomic, immutable, or has one owner.
unsafe impl Send for Table {}
// SAFETY: DUE and CELL change only through `&mut Table`. `&Table` loads atomics and lends wakers.
unsafe impl Sync for Table {}
// A panic leaves the shared state whole: no user code runs in the middle of an update.
impl core::panic::UnwindSafe for Table {}
impl core::panic::RefUnwindSafe for Table {}

impl Table {
    /// Makes a table for at least `len` inputs, in one allocation.
    pub(super) fn new(len: usize) -> Self {
        let inline_blocks = len.div_ceil(BLOCK_LEN);
        Self {
            header: Reference::allocate(inline_blocks),
            inline_blocks,
            grown_blocks: Vec::new(),
            armed_with: WakerId::default(),
        }
    }

    #[inline]
    pub(super) fn blocks(&self) -> usize {
        self.inline_blocks + self.grown_blocks.len()
    }

    /// Makes room for `len` inputs. Blocks never move, so wakers stay valid.
    #[inline]
    pub(super) fn grow(&mut self, len: usize) {
        while self.blocks() * BLOCK_LEN < len {
            self.add_block();
        }
    }

    #[cold]
    fn add_block(&mut self) {
        let block = Box::new(Block::new(self.header.0, self.blocks()));
        self.grown_blocks.push(NonNull::from(Box::leak(block)));
    }

    /// Until this is dropped, wakes from this thread only make their input due, and wake no task.
    #[inline]
    pub(super) fn polling(&mut self) -> Polling {
        Polling::enter(self.header.0.addr().get())
    }

    /// The wakers of input `index` and of the others in its block.
    #[inline(always)]
    pub(super) fn wakers(&self, index: usize) -> BlockWakers<'_> {
        // SAFETY: LIVE. The block is this table's, which stays borrowed.
        unsafe { BlockWakers::new(self.block(index / BLOCK_LEN)) }
    }

    /// Makes input `index` due, as a wake would.
    #[inline]
    pub(super) fn make_due(&mut self, index: usize) {
        // SAFETY: LIVE and DUE. The block is this table's, which is borrowed mutably.
        unsafe {
            self.header.get().make_due(self.block(index / BLOCK_LEN), 1 << (index % BLOCK_LEN))
        }
    }

    #[inline]
    pub(super) fn has_due(&self) -> bool {
        !self.header.get().first_due.load(Relaxed).is_null()
    }

    /// Whether a wake for input `index` is waiting. One from another thread may not be seen yet.
    pub(super) fn is_woken(&self, index: usize) -> bool {
        // SAFETY: LIVE. The block is this table's.
        let block = unsafe { self.block(index / BLOCK_LEN).as_ref() };
        (block.due.load(Relaxed) | block.woken.load(Relaxed)) >> (index % BLOCK_LEN) & 1 == 1
    }

    /// Makes every woken input due. A wake from outside that this call misses wakes `task`.
    #[inline]
    pub(super) fn collect_wakes(&mut self, task: &Waker) {
        let header = self.header.get();
        // SAFETY: CELL. There is one `Table`, and it is borrowed mutably.
        let mut next = unsafe { header.parent.take(task, &mut self.armed_with) };
        while let Some(pointer) = NonNull::new(next) {
            // SAFETY: LIVE and DUE. Only this table's blocks are pushed on its stack.
            unsafe {
                let block = pointer.as_ref();
                next = block.next.load(Relaxed);
                // Release: STACK, the read of `next` comes before a later push overwrites it.
                header.make_due(pointer, block.woken.swap(0, AcqRel));
            }
        }
    }

    /// Puts the inputs that are due into `groups`, in no order.
    #[inline]
    pub(super) fn take_due(&mut self, groups: &mut Vec<Group>) {
        let first_due = &self.header.get().first_due;
        let mut next = first_due.load(Relaxed);
        first_due.store(ptr::null_mut(), Relaxed);
        // SAFETY: LIVE and DUE. Only this table's blocks are on its due list.
        while let Some(block) = unsafe { next.as_ref() } {
            groups.push(Group { first: block.first, bits: block.due.load(Relaxed) });
            block.due.store(0, Relaxed);
            next = block.next_due.load(Relaxed);
        }
    }

    #[inline(always)]
    fn block(&self, number: usize) -> NonNull<Block> {
        match number.checked_sub(self.inline_blocks) {
            // SAFETY: LIVE, and `number` is below `inline_blocks`.
            None => unsafe { inline_block(self.header.0, number) },
            Some(grown) => self.grown_blocks[grown],
        }
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        let header = self.header.get();
        let grown = mem::take(&mut self.grown_blocks);
        // SAFETY: LIVE. Only the last reference reads this cell, and `self` still holds one.
        header.grown_blocks.with_mut(|cell| unsafe { *cell = grown });
        // SAFETY: CELL. There is one `Table`, and it is borrowed mutably.
        drop(unsafe { header.parent.disarm() });
    }
}
