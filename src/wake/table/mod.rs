//! A waker for every input, at one byte each, and the record of which ones fired.
//!
//! # Invariants
//!
//! - **LIVE.** A block stays allocated while its `refs` is above zero. The [`Table`] holds `held`
//!   references to each of its blocks, each owned waker one to its own, and each block one to the
//!   root, which lives in the header. A lent waker borrows one of the table's.
//! - **ADDRESS.** A waker's data pointer is a block's address plus a bit number. Blocks are aligned
//!   to at least their number of bits, so the two can be told apart.
//! - **STACK.** A block other than the root is pushed by the wake that makes its `woken` non-zero,
//!   and the poller zeroes that only after it has popped the block and read `next`. So no block is
//!   on the stack twice, and one whose `woken` is zero is not on it.
//! - **TASK.** The wake that makes the root's `woken` or the stack non-empty is a *messenger*. It
//!   reads `task` only if it sees `armed`, and then adds one to `returned`. The poller takes a waker
//!   out of `task` only while `armed` is false and every messenger that could have seen it true has returned.
//! - **POLLER.** `due`, `held` and the ledger belong to the thread that holds the table mutably. A
//!   waker touches them only from inside that thread's [`Scope`], and no code of the user's runs
//!   while the ledger is borrowed. A poll ends on the thread that began it, as all code that uses
//!   thread-locals must assume.

#![allow(unsafe_code)]

mod marks;
mod memory;
mod task;
mod task_cell;
mod waker;

use core::marker::PhantomData;
use core::mem;
use core::ptr::NonNull;

use super::scope::Scope;
use crate::sync::Ordering::{Acquire, Relaxed};
use memory::{Block, Header, Ledger, Reference};

/// Inputs per block.
const BLOCK_LEN: usize = crate::bit_set::WORD;

/// The poller's handle. It is neither `Send` nor `Sync`, and is kept in a [`TableCell`].
pub(super) struct Table(NonNull<Header>);

/// A table that is made when it is first needed, and that is reached only through `&mut`.
pub(super) struct TableCell(Option<Table>);

// SAFETY: LIVE, TASK and POLLER. All that the pointer leads to is atomic, or goes with the owner.
unsafe impl Send for TableCell {}
// SAFETY: POLLER. A shared reference gives access to nothing.
unsafe impl Sync for TableCell {}
// A panic leaves the shared state whole, as no code of the user's runs in the middle of an update.
impl core::panic::UnwindSafe for TableCell {}
impl core::panic::RefUnwindSafe for TableCell {}

impl TableCell {
    #[inline]
    pub(super) const fn new() -> Self {
        Self(None)
    }

    /// The table. A new one gets room for `len` inputs in one allocation.
    #[inline]
    pub(super) fn get_or_make(&mut self, len: usize) -> &mut Table {
        self.0.get_or_insert_with(|| Table::new(len))
    }

    pub(super) fn get(&mut self) -> Option<&mut Table> {
        self.0.as_mut()
    }
}

/// One block of a table, in the poller's hands.
#[derive(Clone, Copy)]
pub(super) struct BlockRef<'table>(NonNull<Block>, PhantomData<&'table Table>);

impl<'table> BlockRef<'table> {
    #[inline(always)]
    fn get(self) -> &'table Block {
        // SAFETY: LIVE. The table lets go of a block only while it is borrowed mutably.
        unsafe { self.0.as_ref() }
    }

    /// The index of the input that bit 0 stands for.
    #[inline(always)]
    fn first(self) -> usize {
        self.get().number * BLOCK_LEN
    }

    /// Gives up all of the table's references but one, and gives the caller that.
    fn let_go(self) -> Reference {
        let block = self.get();
        let spare = block.held.load(Relaxed) - 1;
        block.held.store(0, Relaxed);
        if spare > 0 {
            block.refs.fetch_sub(spare, Relaxed);
        }
        Reference(self.0)
    }
}

impl Header {
    /// # Safety
    ///
    /// The caller keeps POLLER.
    #[inline(always)]
    unsafe fn with_ledger<R>(&self, access: impl FnOnce(&mut Ledger) -> R) -> R {
        // SAFETY: POLLER, by the caller's promise.
        self.ledger.with_mut(|ledger| access(unsafe { &mut *ledger }))
    }
}

impl Table {
    fn new(len: usize) -> Self {
        Self(memory::allocate(len))
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: LIVE. The table holds a reference to the root.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    fn with_ledger<R>(&self, access: impl FnOnce(&mut Ledger) -> R) -> R {
        // SAFETY: POLLER. A `&Table` comes only from a `&mut TableCell`, and stays on its thread.
        unsafe { self.header().with_ledger(access) }
    }

    #[inline(always)]
    fn root(&self) -> BlockRef<'_> {
        BlockRef(self.0.cast(), PhantomData)
    }

    /// Whether it has had any block but the root.
    fn is_large(&self) -> bool {
        self.header().inline_blocks > 0 || self.with_ledger(|ledger| ledger.grown.capacity() > 0)
    }

    /// Until this is dropped, wakes from this thread only make their input due, and wake no task.
    #[inline]
    pub(super) fn enter(&self) -> Scope {
        Scope::enter(self.0.addr().get())
    }

    /// The block of input `index`, which is made if need be. Blocks never move.
    #[inline(always)]
    pub(super) fn block_of(&self, index: usize) -> BlockRef<'_> {
        if index < BLOCK_LEN { self.root() } else { self.later_block(index / BLOCK_LEN) }
    }

    #[inline]
    fn later_block(&self, number: usize) -> BlockRef<'_> {
        assert!(number > 0);
        let block = match (number - 1).checked_sub(self.header().inline_blocks as usize) {
            // SAFETY: LIVE, and `number` is from 1 to `inline_blocks`.
            None => unsafe { memory::inline_block(self.0, number) },
            Some(place) => self
                .with_ledger(|ledger| ledger.grown.get(place).copied().flatten())
                .unwrap_or_else(|| self.grow(place, number)),
        };
        BlockRef(block, PhantomData)
    }

    #[cold]
    fn grow(&self, place: usize, number: usize) -> NonNull<Block> {
        let mut grown = self.with_ledger(|ledger| mem::take(&mut ledger.grown));
        grown.resize(grown.len().max(place + 1), None);
        // SAFETY: LIVE, and `number` is above `inline_blocks`.
        let block = unsafe { memory::allocate_block(self.0, number) };
        grown[place] = Some(block);
        self.with_ledger(|ledger| ledger.grown = grown);
        block
    }

    /// Lets go of the grown blocks whose inputs are all gone, given the first index of each.
    pub(super) fn trim(&mut self, is_unused: &dyn Fn(usize) -> bool) {
        self.collect();
        let mut grown = self.with_ledger(|ledger| mem::take(&mut ledger.grown));
        for place in &mut grown {
            let retired = place.take_if(|block| {
                let block = BlockRef(*block, PhantomData);
                is_unused(block.first()) && self.retire(block)
            });
            drop(retired.map(|block| BlockRef(block, PhantomData).let_go()));
        }
        grown.truncate(grown.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        grown.shrink_to(2 * grown.len() + 1);
        self.with_ledger(|ledger| ledger.grown = grown);
    }

    /// Makes a block look woken and listed, so that late wakes leave it be. A block that has just
    /// been woken may be on the stack, and must stay.
    fn retire(&self, block: BlockRef<'_>) -> bool {
        let block = block.get();
        let is_idle = block.woken.compare_exchange(0, usize::MAX, Relaxed, Relaxed).is_ok();
        if is_idle {
            block.is_listed.store(true, Relaxed);
            self.with_ledger(|ledger| ledger.listed.remove(block.number));
        }
        is_idle
    }

    /// # Safety
    ///
    /// As for [`memory::recycle`], but for the task's waker.
    #[inline(never)]
    unsafe fn recycle_armed(&mut self) {
        // SAFETY: TASK and LIVE, by the caller's promise. The waker is dropped last, as that may panic.
        unsafe {
            let _task = self.header().task.replace(None);
            memory::recycle(self.0);
        }
    }

    /// Lets go of the task and of every block, while wakers may live on.
    #[inline(never)]
    fn abandon(&mut self) {
        let root = self.root().let_go();
        // SAFETY: TASK, as `disarm` says. Otherwise the waker goes with the last reference.
        let task = self.disarm().then(|| unsafe { self.header().task.replace(None) });
        let ledger = self.with_ledger(mem::take);
        for number in 1..=self.header().inline_blocks as usize {
            drop(self.later_block(number).let_go());
        }
        ledger
            .grown
            .into_iter()
            .flatten()
            .for_each(|block| drop(BlockRef(block, PhantomData).let_go()));
        drop((root, task));
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        let header = self.header();
        // Acquire: LIVE, every waker is through with the header.
        if self.is_large() || header.root.refs.load(Acquire) > header.root.held.load(Relaxed) {
            return self.abandon();
        }
        let is_armed = header.armed.load(Relaxed);
        // SAFETY: TASK and LIVE. There is no waker, and so no messenger.
        unsafe { if is_armed { self.recycle_armed() } else { memory::recycle(self.0) } }
    }
}
