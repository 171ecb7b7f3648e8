//! What a case can find wrong.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Broken {
    /// The runtime went idle while something could have made progress.
    Hang,
    /// The task went to sleep on a future that had been woken.
    LostWake,
    /// The task went to sleep with a slot free, and an item to be had that could take it.
    IdleSlot,
    /// Something that could have made progress was not served within the bound.
    Starvation,
    /// The task keeps running, and nothing comes of it.
    Spin,
    /// One poll of the task does not end.
    EndlessPoll,
    TooManyPolls,
    /// A leaf was polled again and again in one poll of the task, while nothing happened.
    RepeatedPolls,
    /// A set of `compat` was pending, and had passed over a member for no reason that its page gives.
    EarlyYield,
    /// A result, or the start of an input, is not one that the plain model allows.
    Model,
    SizeHint,
    StartOrder,
    PollAfterEnd,
    LateDrop,
    Leak,
    /// A panic that no leaf raised.
    Panic,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub broken: Broken,
    /// The kind of node that is nearest to the failure. The cause may lie in one above it.
    pub culprit: &'static str,
    pub detail: String,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} in {}: {}", self.broken, self.culprit, self.detail)
    }
}
