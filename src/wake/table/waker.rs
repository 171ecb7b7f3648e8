//! An input's waker.

use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::NonNull;
use core::task::{RawWaker, RawWakerVTable, Waker};

use super::memory::{Block, Header, Reference};
use super::{BLOCK_LEN, BlockRef, Table, bit_of};
use crate::sync::AtomicUsize;
use crate::sync::Ordering::{AcqRel, Acquire, Relaxed, Release};
use crate::wake::scope::Scope;

impl<'table> BlockRef<'table> {
    /// Lends the waker of an input of this block, without touching the count of references.
    #[inline(always)]
    pub(in crate::wake) fn lend(self, index: usize) -> LentWaker<'table> {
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

/// The block that a waker's data pointer leads to.
///
/// # Safety
///
/// For this and the four functions of the vtable: `data` belongs to a live waker of a table.
#[inline]
unsafe fn block_of(data: *const ()) -> NonNull<Block> {
    let block = data.wrapping_byte_sub(data.addr() % BLOCK_LEN);
    // SAFETY: ADDRESS. What is left is the address of a block.
    unsafe { NonNull::new_unchecked(block.cast_mut()) }.cast()
}

unsafe fn clone(data: *const ()) -> RawWaker {
    // SAFETY: LIVE. The waker keeps its block alive.
    let refs = unsafe { &block_of(data).as_ref().refs };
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
    let _reference = Reference(unsafe { block_of(data) });
    // SAFETY: LIVE, through `_reference`.
    unsafe { wake_by_ref(data) }
}

#[inline]
unsafe fn wake_by_ref(data: *const ()) {
    // First, since to the compiler this is a call, which nothing else should have to outlive.
    let current = Scope::current();
    let bit = bit_of(data.addr());
    // SAFETY: LIVE, through the waker. POLLER: only the poller's thread is inside the table's scope.
    unsafe {
        let block = block_of(data);
        if current == block.as_ref().header.addr().get() {
            BlockRef(block, PhantomData).make_each_due(bit);
        } else {
            wake_from_outside(block, bit);
        }
    }
}

/// # Safety
///
/// A live waker keeps the block alive.
#[inline(never)]
unsafe fn wake_from_outside(pointer: NonNull<Block>, bit: usize) {
    // SAFETY: LIVE. The header lives as long as any block.
    let (block, header) = unsafe { (pointer.as_ref(), pointer.as_ref().header.as_ref()) };
    // Acquire: STACK, the poller has read `next`; and TASK, `armed` is as the poller left it.
    if block.woken.fetch_or(bit, AcqRel) == 0 && (block.number == 0 || push(header, block, pointer))
    {
        Messenger(header).deliver();
    }
}

/// Pushes a block, and says whether the stack was empty.
#[inline]
fn push(header: &Header, block: &Block, pointer: NonNull<Block>) -> bool {
    let mut top = header.root.next.load(Relaxed);
    loop {
        block.next.store(top, Relaxed);
        match header.root.next.compare_exchange_weak(top, pointer.as_ptr(), AcqRel, Relaxed) {
            Ok(_) => return top.is_null(),
            Err(newer) => top = newer,
        }
    }
}

/// The wake that is first to reach the root's word or the stack, and so must wake the task.
struct Messenger<'a>(&'a Header);

impl Messenger<'_> {
    #[inline]
    fn deliver(self) {
        if self.0.armed.load(Acquire) {
            // SAFETY: TASK. The table is armed, and this messenger has not returned.
            unsafe { self.0.task.with(|task| task.map(Waker::wake_by_ref)) };
        }
    }
}

impl Drop for Messenger<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.returned.fetch_add(1, Release);
    }
}

unsafe fn release(data: *const ()) {
    // SAFETY: LIVE. The waker is dropped, so its reference is ours.
    drop(Reference(unsafe { block_of(data) }));
}
