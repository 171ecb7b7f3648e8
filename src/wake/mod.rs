//! Which inputs to poll, and in what order. Nothing here knows what an input is.

mod allowance;
mod dice;
#[cfg(feature = "alloc")]
mod parent;
#[cfg(feature = "alloc")]
mod polling;
mod rotation;
#[cfg(feature = "alloc")]
mod round;
#[cfg(feature = "alloc")]
mod scheduler;
#[cfg(feature = "alloc")]
mod table;

#[cfg(feature = "alloc")]
pub(crate) use allowance::budget_is_known_spent;
pub(crate) use rotation::Rotation;
#[cfg(feature = "alloc")]
pub(crate) use scheduler::{Inputs, Pace, Pass, Scheduler};

/// What came of offering one input a poll.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The input was polled and now waits for its waker.
    Pending,
    /// The input gave its result, now or earlier, and waits for nothing.
    Settled,
    /// The combinator has something to return: poll no further input.
    Stop,
}

/// How many items a loop takes from sources that are always ready before it lets other tasks run.
pub(crate) const ITEMS_BETWEEN_YIELDS: usize = 128;
