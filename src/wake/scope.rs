//! What the combinators that are nested in one poll share: which table is being polled, and how many
//! more inputs may stall before the task yields. Without `std` they share nothing.
//!
//! Many wakes come from inside the poll of the very join that they wake: an input yields, or sends
//! to a sibling. Those need no synchronisation.

use core::task::Context;

use super::tuning::STALLS_PER_POLL;

/// No scope is open. This is always a safe value, since a wake from outside is right anywhere.
const NONE: usize = 0;

#[cfg(feature = "std")]
crate::sync::thread_local! {
    static CURRENT: core::cell::Cell<usize> = const { core::cell::Cell::new(NONE) };
}

#[cfg(feature = "std")]
crate::sync::thread_local! {
    static STALLS_LEFT: core::cell::Cell<u32> = const { core::cell::Cell::new(0) };
}

/// A stretch of a poll in which the table at some address is the current one.
#[cfg(feature = "std")]
pub(super) struct Scope {
    own: usize,
    outer: usize,
}

#[cfg(feature = "std")]
impl Scope {
    #[inline]
    pub(super) fn enter(table: usize) -> Self {
        let outer = CURRENT.with(|current| current.replace(table));
        if outer == NONE {
            STALLS_LEFT.with(|stalls| stalls.set(STALLS_PER_POLL));
        }
        Self { own: table, outer }
    }

    #[inline]
    pub(super) fn current() -> usize {
        CURRENT.with(core::cell::Cell::get)
    }

    /// Counts a stall, and says whether there have been enough to end the poll.
    #[inline]
    pub(super) fn count_stall(&mut self) -> bool {
        STALLS_LEFT.with(|stalls| stalls.replace(stalls.get().saturating_sub(1)) <= 1)
    }

    #[inline]
    pub(super) fn wants_yield() -> bool {
        STALLS_LEFT.with(|stalls| stalls.get() == 0) && Self::current() != NONE
    }
}

#[cfg(feature = "std")]
impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        // Stackful coroutines can leave scopes out of order, and then `outer` may be over already.
        CURRENT.with(|current| {
            current.set(if current.get() == self.own { self.outer } else { NONE });
        });
    }
}

#[cfg(not(feature = "std"))]
pub(super) struct Scope {
    stalls_left: u32,
}

#[cfg(not(feature = "std"))]
impl Scope {
    pub(super) fn enter(_: usize) -> Self {
        Self { stalls_left: STALLS_PER_POLL }
    }

    pub(super) fn current() -> usize {
        NONE
    }

    pub(super) fn count_stall(&mut self) -> bool {
        self.stalls_left = self.stalls_left.saturating_sub(1);
        self.stalls_left == 0
    }

    pub(super) fn wants_yield() -> bool {
        false
    }
}

impl Scope {
    /// Opens a scope that is no table's, unless one is open, so that collections in it share a count.
    #[inline]
    pub(super) fn share() -> Option<Self> {
        (Self::current() == NONE).then(|| Self::enter(usize::MAX))
    }

    /// Wakes the task, and has the enclosing combinators pass the `Pending` on, as only a yield that
    /// reaches the executor renews the budget.
    pub(super) fn ask_for_yield(cx: &Context<'_>) {
        #[cfg(feature = "std")]
        STALLS_LEFT.with(|stalls| stalls.set(0));
        cx.waker().wake_by_ref();
    }
}
