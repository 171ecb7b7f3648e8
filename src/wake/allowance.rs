//! When to stop polling inputs and hand the thread back to the executor.
//!
//! Once a tokio task has spent its budget, every tokio resource answers `Pending` and is woken
//! later. A join that carried on would poll all of its woken inputs in vain, at every poll of the
//! task. With the `tokio` feature we ask tokio. Without it we count stalls: inputs that were woken
//! and yet stayed pending.

/// A pass is cut after a random number of stalls between these two, so that passes vary in length.
#[cfg(feature = "alloc")]
const FEWEST_STALLS: u32 = 24;
#[cfg(feature = "alloc")]
const MOST_STALLS: u32 = 40;

/// One poll's share of a stall count that, with `std`, all nested joins have in common.
pub(crate) struct Allowance {
    outermost: bool,
    #[cfg(not(feature = "std"))]
    count: u32,
}

#[cfg(feature = "std")]
std::thread_local! {
    /// 0 while no join is being polled on this thread, and otherwise the number of the next stall.
    static COUNT: core::cell::Cell<u32> = const { core::cell::Cell::new(0) };
}

#[cfg(feature = "std")]
impl Allowance {
    #[inline]
    pub(crate) fn enter() -> Self {
        // Not `LocalKey::set`, which is not inlined.
        Self { outermost: COUNT.with(|count| count.replace(count.get().max(1))) == 0 }
    }

    #[inline]
    fn update(&mut self, change: impl FnOnce(u32) -> u32) -> u32 {
        COUNT.with(|count| {
            count.set(change(count.get()));
            count.get()
        })
    }
}

#[cfg(not(feature = "std"))]
impl Allowance {
    #[inline]
    pub(crate) fn enter() -> Self {
        Self { outermost: true, count: 1 }
    }

    #[inline]
    fn update(&mut self, change: impl FnOnce(u32) -> u32) -> u32 {
        self.count = change(self.count);
        self.count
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
        let next = self.update(|stall| match stall {
            ..FEWEST_STALLS => stall + 1,
            FEWEST_STALLS => stall + 1 + super::dice::roll(MOST_STALLS - FEWEST_STALLS),
            _ => stall.min(MOST_STALLS) + 1,
        });
        next > MOST_STALLS
    }
}

impl Drop for Allowance {
    #[inline]
    fn drop(&mut self) {
        if self.outermost {
            self.update(|_| 0);
        }
    }
}

/// Whether tokio says that the task's budget is spent. An input that is pending at its first poll
/// is no stall, so this is all there is to go by when starting inputs.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn budget_is_known_spent() -> bool {
    tokio_budget_remains() == Some(false)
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
