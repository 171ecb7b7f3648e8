//! Every number that steers scheduling. `docs/design.md` gives the reason for each.

/// For this many laps, inputs that stay pending keep their order, so that ties go to the first.
pub(super) const LAPS_IN_ORDER: u8 = 16;

/// How many times a combinator goes on while something waits, before it yields.
pub(super) const PATIENCE: u32 = 128;

/// Where tokio cannot be asked, this many woken inputs that stay pending stand for a spent budget.
#[cfg(feature = "alloc")]
pub(super) const STALLS_PER_POLL: u32 = 32;

/// Where tokio cannot be asked, this many finishes at a deadline may have spent the budget.
#[cfg(feature = "alloc")]
pub(super) const FINISHES_PER_POLL: usize = 16;

/// A source that never runs dry gets this many jobs started in one poll.
#[cfg(feature = "alloc")]
pub(super) const STARTS_PER_POLL: usize = 16_384;

/// A source is asked for only one more item while this many outputs wait for a caller who is taking them.
#[cfg(feature = "alloc")]
pub(super) const BACKLOG: usize = 1024;
