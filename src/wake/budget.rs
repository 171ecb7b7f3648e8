//! How much one poll of a task may do.
//!
//! Once a tokio task has spent its budget, every tokio resource answers `Pending` and is woken only
//! some time after the task has yielded. Such a *refused* input looks just like an idle one.

use core::task::Context;

use super::tuning::PATIENCE;

/// Whether the task's budget is spent, or `None` where tokio cannot be asked.
#[inline]
pub(super) fn is_spent() -> Option<bool> {
    #[cfg(feature = "tokio")]
    return Some(!tokio::task::coop::has_budget_remaining());
    #[cfg(not(feature = "tokio"))]
    None
}

/// Whether tokio cannot be asked.
#[cfg(feature = "alloc")]
#[inline]
pub(super) const fn is_guessed() -> bool {
    !cfg!(feature = "tokio")
}

#[inline]
pub(super) fn is_known_spent() -> bool {
    is_spent() == Some(true)
}

/// Whether so many outputs are waiting that it is better to hand one out than to start more work.
#[cfg(feature = "alloc")]
#[inline]
pub(crate) fn is_backlog(outputs: usize) -> bool {
    outputs >= super::tuning::BACKLOG
}

/// The steps that a loop over items takes in one poll, so that it lets other tasks run even if it
/// never has to wait.
pub(crate) struct Stint(u32);

impl Stint {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self(PATIENCE)
    }

    /// Counts a step. After the last it wakes the task, and the caller must return `Pending`.
    #[inline]
    pub(crate) fn is_over(&mut self, cx: &Context<'_>) -> bool {
        self.0 -= 1;
        if self.0 == 0 {
            cx.waker().wake_by_ref();
        }
        self.0 == 0
    }
}
