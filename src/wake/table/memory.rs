//! The table's memory, and the count of references that keeps it alive.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;
use core::ptr::{self, NonNull};

use super::BLOCK_LEN;
use crate::sync::Ordering::{Acquire, Relaxed, Release};
use crate::sync::{AtomicPtr, AtomicUsize, UnsafeCell, fence};
use crate::wake::parent::Parent;

#[repr(align(64))]
pub(super) struct Block {
    pub(super) woken: AtomicUsize,
    pub(super) next: AtomicPtr<Block>,
    pub(super) due: AtomicUsize,
    pub(super) next_due: AtomicPtr<Block>,
    pub(super) header: NonNull<Header>,
    /// The index of the input that bit 0 stands for.
    pub(super) first: usize,
}

const _: () = assert!(BLOCK_LEN <= align_of::<Block>());

/// The start of the allocation. The blocks that the table was made with follow it.
#[repr(align(64))]
pub(super) struct Header {
    pub(super) refs: AtomicUsize,
    pub(super) parent: Parent<Block>,
    pub(super) first_due: AtomicPtr<Block>,
    inline_blocks: usize,
    /// Where the table leaves the blocks that it grew by, for the last reference to free.
    pub(super) grown_blocks: UnsafeCell<Vec<NonNull<Block>>>,
}

impl Header {
    /// # Safety
    ///
    /// `pointer` is a block of this header's table, and the caller keeps DUE.
    #[inline]
    pub(super) unsafe fn make_due(&self, pointer: NonNull<Block>, bits: usize) {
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

impl Block {
    pub(super) fn new(header: NonNull<Header>, number: usize) -> Self {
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
pub(super) unsafe fn inline_block(header: NonNull<Header>, number: usize) -> NonNull<Block> {
    // SAFETY: the caller's promise keeps the offset inside the allocation.
    unsafe { header.add(1).cast::<Block>().add(number) }
}

/// One count of `Header::refs`.
pub(super) struct Reference(pub(super) NonNull<Header>);

impl Reference {
    /// Allocates a header with blocks after it, and gives the first reference.
    pub(super) fn allocate(inline_blocks: usize) -> Self {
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
        Self(header)
    }

    #[inline]
    pub(super) fn get(&self) -> &Header {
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
