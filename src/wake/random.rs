//! A cheap, repeatable source of variation.
//!
//! Nested combinators that all rotate at the same pace can stay in step for ever, so that one input
//! is never first. Drawing from one shared sequence gives each level a pace of its own.

/// A number below `bound`, or 0.
pub(crate) fn below(bound: usize) -> usize {
    let state = advance(|state| state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    // The low bits of a linear congruential generator have short periods, so use the high ones.
    (u64::from(state).wrapping_mul(bound as u64) >> 32) as usize
}

/// Whether an input that has just been first is first once more, which it is one time in four.
pub(super) fn leads_again() -> bool {
    below(4) == 0
}

#[cfg(feature = "std")]
fn advance(step: impl FnOnce(u32) -> u32) -> u32 {
    std::thread_local! {
        static STATE: core::cell::Cell<u32> = const { core::cell::Cell::new(0) };
    }
    STATE.with(|state| {
        state.set(step(state.get()));
        state.get()
    })
}

#[cfg(not(feature = "std"))]
fn advance(step: impl FnOnce(u32) -> u32) -> u32 {
    use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

    // A plain load and store: an update lost to another thread only repeats a draw.
    static STATE: AtomicU32 = AtomicU32::new(0);
    let next = step(STATE.load(Relaxed));
    STATE.store(next, Relaxed);
    next
}
