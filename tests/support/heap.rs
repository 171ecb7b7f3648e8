//! An allocator that keeps count, for each thread on its own.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What a piece of code did to the heap.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// Calls to allocate or reallocate.
    pub allocations: usize,
    /// Bytes allocated and not freed.
    pub live: isize,
    /// The most that `live` has been.
    pub peak: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { allocations: 0, live: 0, peak: 0 }) };
}

fn record(allocations: usize, bytes: isize) {
    let usage = USAGE.get();
    let live = usage.live + bytes;
    USAGE.set(Usage {
        allocations: usage.allocations + allocations,
        live,
        peak: usage.peak.max(live),
    });
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call is passed on to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        let memory = unsafe { System.alloc(layout) };
        if !memory.is_null() {
            record(1, layout.size() as isize);
        }
        memory
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        record(0, -(layout.size() as isize));
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.dealloc(memory, layout) }
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(1, size as isize - layout.size() as isize);
        // SAFETY: the caller keeps `GlobalAlloc`'s contract.
        unsafe { System.realloc(memory, layout, size) }
    }
}

/// Runs `work`, and says what it did to the heap from this thread.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.take();
    let output = work();
    (output, USAGE.take())
}
