//! Who is polled next, and when a combinator yields. Nothing here knows what an input is.
//!
//! `docs/design.md` states the rule. [`Scheduler`] applies it to inputs that have wakers of their
//! own, and [`Rotation`] and [`Turns`] to those that share the task's waker.

mod budget;
#[cfg(feature = "alloc")]
mod lap;
#[cfg(feature = "alloc")]
mod last_call;
#[cfg(feature = "alloc")]
mod polling;
mod random;
mod rotation;
#[cfg(feature = "alloc")]
mod scheduler;
mod scope;
#[cfg(feature = "alloc")]
mod table;
mod tuning;
mod turns;

pub(crate) use budget::Stint;
pub(crate) use rotation::Rotation;
pub(crate) use turns::Turns;
#[cfg(feature = "alloc")]
pub(crate) use {
    budget::is_backlog,
    last_call::LastCall,
    random::below as random_below,
    scheduler::{Inputs, Scheduler, Supply},
};

/// What came of offering one input a poll.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The input was polled, and now waits for its waker.
    Pending,
    /// Like `Pending`, after the first poll of an input of a list.
    #[cfg(feature = "alloc")]
    Started,
    /// The input was polled, and waits for nothing.
    Settled,
    /// There was nothing to poll.
    Absent,
    /// The combinator has something to return, so no further input is polled.
    Stop,
}
