//! An input's waker.

use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::NonNull;
use core::task::{RawWaker, RawWakerVTable, Waker};

use super::memory::{Block, Header, Reference};
use super::{BLOCK_LEN, BlockRef, Table};
use crate::bit_set::bit_of;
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
unsafe fn block_of(data: *const ()) -> NonNull<Block> {
    let block = data.wrapping_byte_sub(data.addr() % BLOCK_LEN);
    // SAFETY: ADDRESS. What is left is the address of a block.
    unsafe { NonNull::new_unchecked(block.cast_mut()) }.cast()
}

/// How many references the table holds to a block, or 0 if this is not inside the table's own poll.
fn held_by_poller(block: &Block) -> usize {
    if Scope::current() == block.header.addr().get() { block.held.load(Relaxed) } else { 0 }
}

/// Nearly all clones are made inside the table's poll. Those take one of the table's references,
/// which it adds in bulk, and so need no atomic operation of their own.
unsafe fn clone(data: *const ()) -> RawWaker {
    // SAFETY: LIVE. The waker keeps its block alive.
    let block = unsafe { block_of(data).as_ref() };
    match held_by_poller(block) {
        0 => add_references(&block.refs, 1),
        1 => {
            add_references(&block.refs, BLOCK_LEN);
            block.held.store(BLOCK_LEN, Relaxed);
        }
        held => block.held.store(held - 1, Relaxed),
    }
    RawWaker::new(data, &VTABLE)
}

/// Forgotten wakers must not wrap the count around to zero.
fn add_references(refs: &AtomicUsize, count: usize) {
    if refs.fetch_add(count, Relaxed) > isize::MAX as usize {
        refs.fetch_sub(count, Relaxed);
        panic!("too many clones of a conjoin waker");
    }
}

unsafe fn wake(data: *const ()) {
    /// Drops the waker, also if the task's waker panics.
    struct Consumed(*const ());

    impl Drop for Consumed {
        #[inline]
        fn drop(&mut self) {
            // SAFETY: LIVE. The waker is consumed, so its reference is ours.
            unsafe { release(self.0) }
        }
    }

    let _waker = Consumed(data);
    // SAFETY: LIVE, through `_waker`.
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

/// Inside the table's poll the reference goes back to the table, unless that has plenty.
#[inline]
unsafe fn release(data: *const ()) {
    // SAFETY: LIVE. The waker is dropped, so its reference is ours.
    let (pointer, block) = unsafe { (block_of(data), block_of(data).as_ref()) };
    match held_by_poller(block) {
        held @ 1..=BLOCK_LEN => block.held.store(held + 1, Relaxed),
        _ => drop(Reference(pointer)),
    }
}
