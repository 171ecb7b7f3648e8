//! How much one poll of a task may do.
//!
//! Once a tokio task has spent its budget, every tokio resource answers `Pending` and is woken only
//! some time after the task has yielded. Such a *refused* input looks just like an idle one.

use core::task::Context;

use super::tuning::PATIENCE;

/// Whether tokio says that the budget is spent. A no proves nothing: `io::copy` holds a unit while it
/// asks for another and gives it back if refused, so the budget can stick at one.
#[inline]
pub(super) fn is_spent() -> bool {
    #[cfg(feature = "tokio")]
    return !tokio::task::coop::has_budget_remaining();
    #[cfg(not(feature = "tokio"))]
    false
}

/// Whether tokio shows that too few units are left to rule out a refusal. This is slow to ask.
#[cfg(feature = "alloc")]
pub(super) fn is_low() -> bool {
    is_below(super::tuning::BUDGET_MARGIN)
}

/// Whether tokio shows that so many units are left that nothing has been refused.
#[cfg(feature = "alloc")]
pub(super) fn is_ample() -> bool {
    cfg!(feature = "tokio") && !is_low()
}

#[cfg(feature = "alloc")]
fn is_below(units: u32) -> bool {
    // Each call holds one unit, which goes back as it returns.
    #[cfg(feature = "tokio")]
    if units > 1 && !is_spent() {
        let cx = &mut Context::from_waker(core::task::Waker::noop());
        let _held = tokio::task::coop::poll_proceed(cx);
        return is_below(units - 1);
    }
    units > 0 && is_spent()
}

/// The steps that a loop over items takes in one poll, so that it lets other tasks run even if it
/// never has to wait.
pub(crate) struct Stint(u32);

/// The yield that a stage owes once it has given an item that it held, though the stages before it
/// were pending. Their `Pending` may have been meant for the executor.
#[cfg(feature = "std")]
#[derive(Default)]
pub(crate) struct OwedYield(Option<Stint>);

#[cfg(feature = "std")]
impl OwedYield {
    /// Call before each item. If it says so, it has woken the task, and the caller must return `Pending`.
    #[inline]
    pub(crate) fn is_due(&mut self, cx: &Context<'_>) -> bool {
        self.0.take_if(|stint| stint.is_over(cx)).is_some()
    }

    /// Call when the earlier stages have been pending.
    #[inline]
    pub(crate) fn note_pending(&mut self, is_passed_on: bool) {
        self.0 = if is_passed_on { None } else { self.0.take().or(Some(Stint::new())) };
    }
}

impl Stint {
    pub(crate) const fn new() -> Self {
        Self(PATIENCE)
    }

    /// Counts a step. After the last it wakes the task, and the caller must return `Pending`.
    pub(crate) fn is_over(&mut self, cx: &Context<'_>) -> bool {
        self.0 -= 1;
        if self.0 == 0 {
            cx.waker().wake_by_ref();
        }
        self.0 == 0
    }
}
