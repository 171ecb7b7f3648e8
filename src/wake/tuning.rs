//! Every number that steers scheduling. `docs/design.md` gives the reason for each.

/// For this many polls, inputs that stay pending keep their order, so that ties go to the first.
pub(super) const POLLS_IN_ORDER: u8 = 16;

/// How many items a combinator gives while something waits, before it yields.
pub(super) const PATIENCE: u32 = 128;

/// This many woken inputs that stay pending stand for a spent budget.
pub(super) const STALLS_PER_POLL: u32 = 32;

/// A list of at most this many inputs begins by sharing the task's waker among them.
#[cfg(feature = "alloc")]
pub(super) const SHORT_LIST: usize = 8;

/// No operation holds this many units of budget while it asks for another.
#[cfg(feature = "alloc")]
pub(super) const BUDGET_MARGIN: u32 = 16;

/// At a deadline, this many inputs that finish stand for a spent budget.
#[cfg(feature = "alloc")]
pub(super) const FINISHES_PER_POLL: usize = 16;

/// A source that never runs dry gets this many jobs started in one poll.
#[cfg(feature = "alloc")]
pub(crate) const STARTS_PER_POLL: usize = 16_384;

/// A source is asked for only one more item while this many outputs wait for a caller who is taking them.
#[cfg(feature = "alloc")]
pub(crate) const BACKLOG: usize = 1024;
