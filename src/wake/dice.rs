//! A cheap, repeatable source of variation.
//!
//! Nested combinators that all rotate at the same pace can stay in step for ever, so that one input
//! is never first. Drawing from one shared sequence gives each level a pace of its own.

/// Returns `true` about once in `sides` calls.
pub(super) fn one_in(sides: u32) -> bool {
    // The low bits of a linear congruential generator have short periods.
    (advance(|state| state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)) >> 16) % sides == 0
}

#[cfg(feature = "std")]
fn advance(step: impl FnOnce(u32) -> u32) -> u32 {
    std::thread_local! {
        static STATE: core::cell::Cell<u32> = const { core::cell::Cell::new(0) };
    }
    let next = step(STATE.get());
    STATE.set(next);
    next
}

#[cfg(not(feature = "std"))]
fn advance(step: impl FnOnce(u32) -> u32) -> u32 {
    use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

    // A plain load and store: an update lost to another thread only repeats a roll.
    static STATE: AtomicU32 = AtomicU32::new(0);
    let next = step(STATE.load(Relaxed));
    STATE.store(next, Relaxed);
    next
}
