//! Who is polled next, and when a combinator yields. Nothing here knows what an input is.
//!
//! `docs/design.md` states the rule. [`Scheduler`] applies it to inputs that have wakers of their
//! own, and [`Rotation`] and [`Turns`] to those that share the task's waker.

#![cfg_attr(not(feature = "alloc"), allow(dead_code, reason = "tuples use only a part"))]

mod budget;
#[cfg(feature = "alloc")]
mod lap;
#[cfg(feature = "alloc")]
mod last_call;
mod pace;
mod random;
mod rotation;
#[cfg(feature = "alloc")]
mod scheduler;
mod scope;
#[cfg(feature = "alloc")]
mod short_list;
#[cfg(feature = "alloc")]
mod table;
pub(crate) mod tuning;
mod turns;

pub(crate) use budget::Stint;
pub(crate) use rotation::{Rotation, in_order};
pub(crate) use turns::Turns;
#[cfg(feature = "alloc")]
pub(crate) use {
    lap::Inputs, last_call::LastCall, random::below as random_below, scheduler::Scheduler,
    short_list::ShortList,
};

/// What came of offering one input a poll.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The input was polled, and now waits for its waker.
    Pending,
    /// The input was polled, and waits for nothing.
    Settled,
    /// There was nothing to poll.
    Absent,
    /// The combinator has something to return, so no further input is polled.
    Stop,
}
