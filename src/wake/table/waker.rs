//! An input's waker.

use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::{self, NonNull};
use core::task::{RawWaker, RawWakerVTable, Waker};

use super::memory::{Block, Header, Reference};
use super::{BLOCK_LEN, Table};
use crate::sync::AtomicUsize;
use crate::sync::Ordering::{AcqRel, Relaxed};
use crate::wake::polling::Polling;

pub(in crate::wake) struct BlockWakers<'table>(NonNull<Block>, PhantomData<&'table Table>);

impl<'table> BlockWakers<'table> {
    /// # Safety
    ///
    /// `block` stays alive for `'table`.
    #[inline(always)]
    pub(super) unsafe fn new(block: NonNull<Block>) -> Self {
        Self(block, PhantomData)
    }

    /// Lends input `index`'s waker, without touching the reference count.
    #[inline(always)]
    pub(in crate::wake) fn lend(&self, index: usize) -> LentWaker<'table> {
        let data = self.0.as_ptr().cast::<()>().wrapping_byte_add(index % BLOCK_LEN);
        // SAFETY: ADDRESS holds for `data`. LIVE: the waker is never dropped, and does not outlive
        // the borrow of the table.
        LentWaker(ManuallyDrop::new(unsafe { Waker::new(data, &VTABLE) }), PhantomData)
    }
}

pub(in crate::wake) struct LentWaker<'table>(ManuallyDrop<Waker>, PhantomData<&'table Table>);

impl Deref for LentWaker<'_> {
    type Target = Waker;

    #[inline(always)]
    fn deref(&self) -> &Waker {
        &self.0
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
