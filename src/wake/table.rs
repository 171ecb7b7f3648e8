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

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop};
use core::ops::Deref;
use core::ptr::{self, NonNull};
use core::task::{RawWaker, RawWakerVTable, Waker};

use super::parent::{Parent, WakerId};
use super::polling::Polling;
use crate::sync::Ordering::{AcqRel, Acquire, Relaxed, Release};
use crate::sync::{AtomicPtr, AtomicUsize, UnsafeCell, fence};

/// Inputs per block.
pub(super) const BLOCK_LEN: usize = usize::BITS as usize;

/// Inputs of one block: input `first + n` for each bit `n` that is set.
#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    pub(super) first: usize,
    pub(super) bits: usize,
}

#[repr(align(64))]
struct Block {
    woken: AtomicUsize,
    next: AtomicPtr<Block>,
    due: AtomicUsize,
    next_due: AtomicPtr<Block>,
    header: NonNull<Header>,
    /// The index of the input that bit 0 stands for.
    first: usize,
}

const _: () = assert!(BLOCK_LEN <= align_of::<Block>());

/// The start of the allocation. The blocks that the table was made with follow it.
#[repr(align(64))]
struct Header {
    refs: AtomicUsize,
    parent: Parent<Block>,
    first_due: AtomicPtr<Block>,
    inline_blocks: usize,
    /// Where the table leaves the blocks that it grew by, for the last reference to free.
    grown_blocks: UnsafeCell<Vec<NonNull<Block>>>,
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
// SAFETY: through `&Table` one can only get at wakers, which are `Sync`.
unsafe impl Sync for Table {}
// A panic leaves the shared state whole: no user code runs in the middle of an update.
impl core::panic::UnwindSafe for Table {}
impl core::panic::RefUnwindSafe for Table {}

impl Table {
    /// Makes a table for at least `len` inputs, in one allocation.
    pub(super) fn new(len: usize) -> Self {
        let inline_blocks = len.div_ceil(BLOCK_LEN);
        let layout = layout(inline_blocks);
        // SAFETY: the layout includes the header, so its size is not zero.
        let memory = unsafe { alloc(layout) }.cast::<Header>();
        let header = NonNull::new(memory).unwrap_or_else(|| handle_alloc_error(layout));
        // SAFETY: the allocation has room for the header and `inline_blocks` blocks after it.
        unsafe {
            header.write(Header {
                refs: AtomicUsize::new(1),
                parent: Parent::new(),
                first_due: AtomicPtr::new(ptr::null_mut()),
                inline_blocks,
                grown_blocks: UnsafeCell::new(Vec::new()),
            });
            for number in 0..inline_blocks {
                inline_block(header, number).write(Block::new(header, number));
            }
        }
        Self {
            header: Reference(header),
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
    pub(super) fn polling(&self) -> Polling {
        Polling::enter(self.header.0.addr().get())
    }

    /// The wakers of input `index` and of the others in its block.
    #[inline(always)]
    pub(super) fn wakers(&self, index: usize) -> BlockWakers<'_> {
        BlockWakers(self.block(index / BLOCK_LEN), PhantomData)
    }

    /// Makes input `index` due, as a wake would.
    #[inline]
    pub(super) fn make_due(&mut self, index: usize) {
        // SAFETY: LIVE, and the block is this table's.
        unsafe {
            self.header.get().make_due(self.block(index / BLOCK_LEN), 1 << (index % BLOCK_LEN))
        }
    }

    #[inline]
    pub(super) fn has_due(&self) -> bool {
        !self.header.get().first_due.load(Relaxed).is_null()
    }

    /// Makes every woken input due. A wake from outside that this call misses wakes `task`.
    #[inline]
    pub(super) fn collect_wakes(&mut self, task: &Waker) {
        let header = self.header.get();
        // SAFETY: CELL. There is one `Table`, and it is borrowed mutably.
        let mut next = unsafe { header.parent.take(task, &mut self.armed_with) };
        while let Some(pointer) = NonNull::new(next) {
            // SAFETY: LIVE. Only this table's blocks are pushed on its stack.
            unsafe {
                let block = pointer.as_ref();
                next = block.next.load(Relaxed);
                // Release: STACK, the read of `next` comes before a later push overwrites it.
                header.make_due(pointer, block.woken.swap(0, AcqRel));
            }
        }
    }

    /// Appends the inputs that are due to `groups`, the last block first.
    #[inline]
    pub(super) fn take_due(&mut self, groups: &mut Vec<Group>) {
        let first_due = &self.header.get().first_due;
        let mut next = first_due.load(Relaxed);
        first_due.store(ptr::null_mut(), Relaxed);
        // SAFETY: LIVE. Only this table's blocks are on its due list.
        while let Some(block) = unsafe { next.as_ref() } {
            // Where many blocks are due, to look at them all is faster than to sort.
            if groups.len() > 2 + self.blocks() / 32 {
                return self.take_due_in_order(groups);
            }
            groups.push(Group { first: block.first, bits: block.due.load(Relaxed) });
            next = block.next_due.load(Relaxed);
        }
        for group in groups.iter() {
            self.take_bits(group.first / BLOCK_LEN);
        }
        if groups.len() > 1 {
            groups.sort_unstable_by_key(|group| core::cmp::Reverse(group.first));
        }
    }

    fn take_due_in_order(&self, groups: &mut Vec<Group>) {
        groups.resize(self.blocks(), Group::default());
        let mut len = 0;
        for number in (0..self.blocks()).rev() {
            let bits = self.take_bits(number);
            // No branch, as which blocks are due cannot be predicted.
            groups[len] = Group { first: number * BLOCK_LEN, bits };
            len += usize::from(bits != 0);
        }
        groups.truncate(len);
    }

    #[inline]
    fn take_bits(&self, number: usize) -> usize {
        // SAFETY: LIVE. The block is this table's.
        let due = unsafe { &self.block(number).as_ref().due };
        let bits = due.load(Relaxed);
        due.store(0, Relaxed);
        bits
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

pub(super) struct BlockWakers<'table>(NonNull<Block>, PhantomData<&'table Table>);

impl<'table> BlockWakers<'table> {
    /// Lends input `index`'s waker, without touching the reference count.
    #[inline(always)]
    pub(super) fn lend(&self, index: usize) -> LentWaker<'table> {
        let data = self.0.as_ptr().cast::<()>().wrapping_byte_add(index % BLOCK_LEN);
        // SAFETY: ADDRESS holds for `data`. LIVE: the waker is never dropped, and does not outlive
        // the borrow of the table.
        LentWaker(ManuallyDrop::new(unsafe { Waker::new(data, &VTABLE) }), PhantomData)
    }
}

pub(super) struct LentWaker<'table>(ManuallyDrop<Waker>, PhantomData<&'table Table>);

impl Deref for LentWaker<'_> {
    type Target = Waker;

    #[inline(always)]
    fn deref(&self) -> &Waker {
        &self.0
    }
}

impl Header {
    /// # Safety
    ///
    /// `pointer` is a block of this header's table, and the caller keeps DUE.
    #[inline]
    unsafe fn make_due(&self, pointer: NonNull<Block>, bits: usize) {
        // SAFETY: LIVE. The blocks live as long as the header.
        let block = unsafe { pointer.as_ref() };
        let due = block.due.load(Relaxed);
        block.due.store(due | bits, Relaxed);
        if due == 0 {
            block.next_due.store(self.first_due.load(Relaxed), Relaxed);
            self.first_due.store(pointer.as_ptr(), Relaxed);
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

impl Block {
    fn new(header: NonNull<Header>, number: usize) -> Self {
        Self {
            woken: AtomicUsize::new(0),
            next: AtomicPtr::new(ptr::null_mut()),
            due: AtomicUsize::new(0),
            next_due: AtomicPtr::new(ptr::null_mut()),
            header,
            first: number * BLOCK_LEN,
        }
    }
}

fn layout(inline_blocks: usize) -> Layout {
    // Both types have the same alignment, so there is no padding between them.
    Layout::array::<Block>(inline_blocks)
        .and_then(|blocks| Layout::new::<Header>().extend(blocks))
        .expect("too many inputs for the address space")
        .0
}

/// # Safety
///
/// `header` starts a live allocation with more than `number` inline blocks.
#[inline]
unsafe fn inline_block(header: NonNull<Header>, number: usize) -> NonNull<Block> {
    // SAFETY: the caller's promise keeps the offset inside the allocation.
    unsafe { header.add(1).cast::<Block>().add(number) }
}

/// One count of `Header::refs`.
struct Reference(NonNull<Header>);

impl Reference {
    #[inline]
    fn get(&self) -> &Header {
        // SAFETY: LIVE. `self` is a reference.
        unsafe { self.0.as_ref() }
    }

    #[cold]
    fn free(&mut self) {
        fence(Acquire);
        let inline_blocks = self.get().inline_blocks;
        // SAFETY: LIVE. This was the last reference, so nothing else can reach the header or the
        // blocks. Grown blocks came from `Box::leak`, and the rest from `alloc` with this layout.
        unsafe {
            for block in self.get().grown_blocks.with_mut(|cell| mem::take(&mut *cell)) {
                drop(Box::from_raw(block.as_ptr()));
            }
            self.0.drop_in_place();
            dealloc(self.0.as_ptr().cast(), layout(inline_blocks));
        }
    }
}

impl Drop for Reference {
    #[inline]
    fn drop(&mut self) {
        // Only the counter is borrowed: another thread may free the header as soon as it falls.
        if self.get().refs.fetch_sub(1, Release) == 1 {
            self.free();
        }
    }
}

// A static has one address, which `Waker::will_wake` relies on.
static VTABLE: RawWakerVTable = RawWakerVTable::new(clone, wake, wake_by_ref, release);

/// Splits a waker's data pointer into its block and the mask of its bit.
///
/// # Safety
///
/// For this and the four functions of the vtable: `data` belongs to a live waker of a table.
#[inline]
unsafe fn locate(data: *const ()) -> (NonNull<Block>, usize) {
    let bit = data.addr() % BLOCK_LEN;
    // SAFETY: ADDRESS. What is left is the address of a block.
    let block = unsafe { NonNull::new_unchecked(data.wrapping_byte_sub(bit).cast_mut()) };
    (block.cast(), 1 << bit)
}

#[inline]
unsafe fn header_of(data: *const ()) -> NonNull<Header> {
    // SAFETY: LIVE. The waker keeps its block alive.
    unsafe { locate(data).0.as_ref().header }
}

unsafe fn clone(data: *const ()) -> RawWaker {
    // SAFETY: LIVE. The waker keeps the header alive.
    let refs = unsafe { &header_of(data).as_ref().refs };
    if refs.fetch_add(1, Relaxed) > isize::MAX as usize {
        refuse_clone(refs);
    }
    RawWaker::new(data, &VTABLE)
}

/// Forgotten wakers must not wrap the count around to zero.
#[cold]
fn refuse_clone(refs: &AtomicUsize) -> ! {
    refs.fetch_sub(1, Relaxed);
    panic!("too many clones of a conjoin waker");
}

unsafe fn wake(data: *const ()) {
    // SAFETY: LIVE. The waker is consumed, so its reference is ours, also if the task's waker panics.
    let _reference = Reference(unsafe { header_of(data) });
    // SAFETY: LIVE, through `_reference`.
    unsafe { wake_by_ref(data) }
}

#[inline]
unsafe fn wake_by_ref(data: *const ()) {
    // SAFETY: LIVE. The waker keeps its block and the header alive.
    let ((block, bit), header) = unsafe { (locate(data), header_of(data).as_ref()) };
    if Polling::is_current(ptr::from_ref(header).addr()) {
        // SAFETY: DUE. This thread is inside the table's polling scope.
        unsafe { header.make_due(block, bit) }
    } else {
        // SAFETY: LIVE, as above.
        unsafe { wake_from_outside(block, bit) }
    }
}

/// # Safety
///
/// A live waker keeps the block alive.
#[inline(never)]
unsafe fn wake_from_outside(pointer: NonNull<Block>, bit: usize) {
    // SAFETY: LIVE. The header lives as long as its blocks.
    let (block, header) = unsafe { (pointer.as_ref(), pointer.as_ref().header.as_ref()) };
    // Acquire: STACK, the poller has read `next` before the push overwrites it.
    if block.woken.fetch_or(bit, AcqRel) != 0 {
        return;
    }
    if let Some(task) = header.parent.push(pointer, &block.next) {
        task.wake();
    }
}

unsafe fn release(data: *const ()) {
    // SAFETY: LIVE. The waker is dropped, so its reference is ours.
    drop(Reference(unsafe { header_of(data) }));
}
