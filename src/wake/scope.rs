//! What the combinators that are nested in one poll share: which table is being polled, and how many
//! woken inputs have stayed pending. Without `std` they share nothing.
//!
//! Many wakes come from inside the poll of the very join that they wake: an input yields, or sends
//! to a sibling. Those need no synchronisation.

#[cfg(feature = "alloc")]
use super::tuning::STALLS_PER_POLL;

/// No scope is open. This is always a safe value, since a wake from outside is right anywhere.
#[cfg(feature = "std")]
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
        if outer == NONE && super::budget::is_guessed() {
            STALLS_LEFT.with(|stalls| stalls.set(STALLS_PER_POLL - 1));
        }
        Self { own: table, outer }
    }

    /// Opens a scope that is no table's, unless one is open, so that collections in it share a count.
    #[inline]
    pub(super) fn share() -> Option<Self> {
        (Self::current() == NONE).then(|| Self::enter(usize::MAX))
    }

    #[inline]
    pub(super) fn current() -> usize {
        CURRENT.with(core::cell::Cell::get)
    }

    /// Counts a stall, and says whether there have been enough to end the poll.
    #[inline]
    pub(super) fn count_stall(&mut self) -> bool {
        STALLS_LEFT.with(|stalls| {
            let (left, is_last) = stalls.get().overflowing_sub(1);
            stalls.set(left);
            if is_last {
                keep_exhausted();
            }
            is_last
        })
    }
}

#[cfg(feature = "std")]
#[cold]
fn keep_exhausted() {
    STALLS_LEFT.with(|stalls| stalls.set(0));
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
    #[cfg(feature = "alloc")]
    stalls: u32,
}

#[cfg(not(feature = "std"))]
impl Scope {
    pub(super) fn share() -> Option<Self> {
        None
    }
}

#[cfg(all(feature = "alloc", not(feature = "std")))]
impl Scope {
    pub(super) fn enter(_: usize) -> Self {
        Self { stalls: 0 }
    }

    pub(super) fn current() -> usize {
        0
    }

    pub(super) fn count_stall(&mut self) -> bool {
        self.stalls += 1;
        self.stalls >= STALLS_PER_POLL
    }
}
