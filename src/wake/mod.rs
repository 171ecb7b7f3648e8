//! Who is polled next, and when a combinator yields. Nothing here knows what an input is.
//!
//! `docs/design.md` states the rule. [`Scheduler`] applies it to inputs that have wakers of their
//! own, and [`Rotation`] and [`Turns`] to those that share the task's waker.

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
#[cfg(feature = "alloc")]
mod walk;

#[cfg(feature = "alloc")]
use core::task::{Context, Poll};

#[cfg(feature = "std")]
pub(crate) use budget::OwedYield;
pub(crate) use budget::Stint;
pub(crate) use rotation::{Rotation, in_order};
pub(crate) use turns::Turns;
#[cfg(feature = "alloc")]
pub(crate) use {
    last_call::LastCall, random::below as random_below, scheduler::Scheduler, short_list::ShortList,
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

/// What a [`Scheduler`] polls. Each input is known by its index.
#[cfg(feature = "alloc")]
pub(crate) trait Inputs {
    /// An input that says to stop has given an item, and is due again.
    fn are_streams(&self) -> bool {
        false
    }

    /// The caller takes `Pending` to mean that no input is ready, as with futures' sets. So neither a
    /// spent budget nor what other combinators have polled may cut a lap.
    fn stand_alone(&self) -> bool {
        false
    }

    /// How many inputs there will ever be, or 0 if that is not known.
    fn len(&self) -> usize {
        0
    }

    /// How many starts the newcomers may claim before a lap that was interrupted moves on.
    fn newcomers(&self) -> usize;

    /// The next input to get its first poll, or `Pending` from a source of inputs. `cx` is the task's own.
    fn start_next(&mut self, cx: &mut Context<'_>) -> Poll<Option<usize>>;

    /// Polls an input, unless it has not started or is gone.
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step;
}
