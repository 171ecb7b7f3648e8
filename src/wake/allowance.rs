//! When to stop polling inputs and hand the thread back to the executor.
//!
//! Once a tokio task has spent its budget, every tokio resource answers `Pending` and is woken
//! later. A join that carried on would poll all of its woken inputs in vain, at every poll of the
//! task. With the `tokio` feature we ask tokio. Without it we count stalls: inputs that were woken
//! and yet stayed pending.

/// Stalls that are always let pass. A few more are, at random, so that passes vary in length.
#[cfg(feature = "alloc")]
const STALLS_ALLOWED: u32 = 24;

/// One poll's share of a stall count that, with `std`, all nested joins have in common.
pub(crate) struct Allowance {
    outermost: bool,
    #[cfg(all(feature = "alloc", not(feature = "std")))]
    stalls: u32,
}

#[cfg(feature = "std")]
std::thread_local! {
    /// `None` while no join is being polled on this thread.
    static STALLS: core::cell::Cell<Option<u32>> = const { core::cell::Cell::new(None) };
}

#[cfg(feature = "std")]
impl Allowance {
    #[inline]
    pub(crate) fn enter() -> Self {
        let outermost = STALLS.get().is_none();
        if outermost {
            STALLS.set(Some(0));
        }
        Self { outermost }
    }

    #[inline]
    fn count_stall(&mut self) -> u32 {
        let stalls = STALLS.get().unwrap_or(0).saturating_add(1);
        STALLS.set(Some(stalls));
        stalls
    }
}

#[cfg(not(feature = "std"))]
impl Allowance {
    #[inline]
    pub(crate) fn enter() -> Self {
        Self {
            outermost: true,
            #[cfg(feature = "alloc")]
            stalls: 0,
        }
    }

    #[cfg(feature = "alloc")]
    #[inline]
    fn count_stall(&mut self) -> u32 {
        self.stalls = self.stalls.saturating_add(1);
        self.stalls
    }
}

#[cfg(feature = "alloc")]
impl Allowance {
    /// Whether no other join is polling this one, as far as can be known.
    #[inline]
    pub(super) fn is_outermost(&self) -> bool {
        self.outermost
    }

    /// Call when a woken input has stayed pending.
    #[inline]
    pub(super) fn is_spent_after_stall(&mut self) -> bool {
        if let Some(remains) = tokio_budget_remains() {
            return !remains;
        }
        let stalls = self.count_stall();
        stalls > STALLS_ALLOWED && (stalls > 2 * STALLS_ALLOWED || super::dice::one_in(8))
    }

    /// Call when an input's first poll was pending. That is the usual answer, and no stall.
    #[inline]
    pub(super) fn is_spent_after_start(&self) -> bool {
        tokio_budget_remains() == Some(false)
    }
}

impl Drop for Allowance {
    #[inline]
    fn drop(&mut self) {
        if self.outermost {
            #[cfg(feature = "std")]
            STALLS.set(None);
        }
    }
}

/// `None` where tokio cannot be asked.
#[cfg(feature = "alloc")]
#[inline]
fn tokio_budget_remains() -> Option<bool> {
    #[cfg(feature = "tokio")]
    return Some(tokio::task::coop::has_budget_remaining());
    #[cfg(not(feature = "tokio"))]
    None
}
