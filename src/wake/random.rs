//! A cheap, repeatable source of variation.
//!
//! Nested combinators that all rotate at the same pace can stay in step for ever, so that one input
//! is never first. Drawing from one shared sequence gives each level a pace of its own.

/// A number below `bound`, or 0.
#[inline]
pub(crate) fn below(bound: usize) -> usize {
    let state = advance(|state| state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    // The low bits of a linear congruential generator have short periods, so use the high ones.
    (u64::from(state).wrapping_mul(bound as u64) >> 32) as usize
}

/// Picks one of the indexes that are entered, each with the same chance, without keeping them.
#[derive(Default)]
pub(super) struct Draw {
    entries: usize,
    winner: usize,
}

impl Draw {
    #[inline]
    pub(super) fn enter(&mut self, index: usize) {
        self.entries += 1;
        self.winner = if below(self.entries) == 0 { index } else { self.winner };
    }

    /// Takes the place of all earlier entries.
    pub(super) fn enter_alone(&mut self, index: usize) {
        *self = Self { entries: 1, winner: index };
    }

    /// Enters `first + n` for each bit `n` of `bits`.
    #[cfg(feature = "alloc")]
    pub(super) fn enter_each(&mut self, first: usize, bits: usize) {
        let count = bits.count_ones() as usize;
        self.entries += count;
        let drawn = below(self.entries);
        if drawn < count {
            let rest = (0..drawn).fold(bits, |bits, _| bits & (bits - 1));
            self.winner = first + rest.trailing_zeros() as usize;
        }
    }

    /// Gives the winner, and begins anew.
    pub(super) fn take(&mut self) -> Option<usize> {
        (core::mem::take(&mut self.entries) > 0).then_some(self.winner)
    }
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
