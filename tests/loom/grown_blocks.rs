//! Counts the blocks that have an allocation of their own, since loom does not see into a `Box`.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Nothing else in a model asks the allocator for this.
const BLOCK_ALIGNMENT: usize = 64;

thread_local! {
    // All of a model's threads run on the thread of its test.
    static LIVE: Cell<isize> = const { Cell::new(0) };
}

pub fn live() -> isize {
    LIVE.get()
}

fn count(layout: Layout, change: isize) {
    if layout.align() == BLOCK_ALIGNMENT {
        LIVE.set(LIVE.get() + change);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout, 1);
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        count(layout, -1);
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.dealloc(memory, layout) }
    }
}
