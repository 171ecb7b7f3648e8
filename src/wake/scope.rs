//! What the combinators that are nested in one poll share: which table is being polled, how many more
//! inputs may stall, and whether one has asked for a yield. Without `std` they share nothing.
//!
//! Many wakes come from inside the poll of the very join that they wake: an input yields, or sends
//! to a sibling. Those need no synchronisation.

use core::cell::Cell;
use core::task::Context;

use super::tuning::STALLS_PER_POLL;

/// No scope is open. This is always a safe value, since a wake from outside is right anywhere.
const NONE: usize = 0;

struct Shared {
    current: Cell<usize>,
    stalls_left: Cell<u32>,
    has_request: Cell<bool>,
}

impl Shared {
    const fn new() -> Self {
        Self {
            current: Cell::new(NONE),
            stalls_left: Cell::new(STALLS_PER_POLL),
            has_request: Cell::new(false),
        }
    }
}

#[cfg(feature = "std")]
crate::sync::thread_local! {
    static SHARED: Shared = const { Shared::new() };
}

fn shared<R>(access: impl FnOnce(&Shared) -> R) -> R {
    // Unlike `with`, this is always inlined. It cannot fail, as there is nothing to destroy.
    #[cfg(feature = "std")]
    return SHARED.try_with(access).unwrap_or_else(|_| unreachable!());
    #[cfg(not(feature = "std"))]
    access(&Shared::new())
}

/// A stretch of a poll in which the table at some address is the current one.
pub(super) struct Scope {
    own: usize,
    outer: usize,
    #[cfg(all(feature = "alloc", not(feature = "std")))]
    unshared: Shared,
}

impl Scope {
    #[inline]
    pub(super) fn enter(table: usize) -> Self {
        let outer = shared(|shared| shared.current.replace(table));
        Self::forget_request();
        if outer == NONE {
            shared(|shared| shared.stalls_left.set(STALLS_PER_POLL));
        }
        Self {
            own: table,
            outer,
            #[cfg(all(feature = "alloc", not(feature = "std")))]
            unshared: Shared::new(),
        }
    }

    /// Opens a scope that is no table's, unless one is open, so that collections in it share a count.
    #[inline]
    pub(super) fn share() -> Option<Self> {
        (!Self::is_open()).then(|| Self::enter(usize::MAX))
    }

    #[inline]
    pub(super) fn is_open() -> bool {
        Self::current() != NONE
    }

    #[inline]
    pub(super) fn current() -> usize {
        shared(|shared| shared.current.get())
    }

    /// Counts a stall, and says whether the poll should end: there have been enough, or the input has
    /// asked for a yield. Where tokio shows that nobody can have been refused, the count begins anew.
    #[inline]
    #[cfg(feature = "alloc")]
    pub(super) fn count_stall(&self) -> bool {
        let count = |Shared { stalls_left, has_request, .. }: &Shared| {
            let is_last = stalls_left.replace(stalls_left.get().saturating_sub(1)) <= 1;
            let is_over = is_last || has_request.take();
            if is_over && super::budget::is_ample() {
                stalls_left.set(STALLS_PER_POLL);
                return false;
            }
            is_over
        };
        #[cfg(feature = "std")]
        return shared(count);
        #[cfg(not(feature = "std"))]
        count(&self.unshared)
    }

    /// Wakes the task, and has the enclosing combinators pass the `Pending` on, as only a yield that
    /// reaches the executor renews the budget.
    pub(super) fn ask_for_yield(cx: &Context<'_>) {
        Self::request_yield();
        cx.waker().wake_by_ref();
    }

    /// Like [`Self::ask_for_yield`], for one that gives an item. It says whether an input had asked.
    pub(super) fn request_yield() -> bool {
        shared(|shared| shared.has_request.replace(true))
    }

    #[inline]
    pub(super) fn has_request() -> bool {
        shared(|shared| shared.has_request.get())
    }

    /// Call before polling inputs, so that only their own requests are seen.
    #[inline]
    pub(super) fn forget_request() {
        shared(|shared| shared.has_request.set(false));
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        // Stackful coroutines can leave scopes out of order, and then `outer` may be over already.
        shared(|Shared { current, .. }| {
            current.set(if current.get() == self.own { self.outer } else { NONE });
        });
    }
}
