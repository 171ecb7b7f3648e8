//! The ways in which a promise or a task can end without a value.

use alloc::string::String;
use core::fmt;

/// Why a [`Promise`](super::Promise), a spawned task or a timed future has no value.
///
/// ```
/// use conjoin::Failure;
///
/// let (completer, promise) = conjoin::promise::<u8, std::fmt::Error>();
/// drop(completer);
///
/// assert_eq!(promise.wait(), Err(Failure::Abandoned));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Failure<E> {
    /// The work itself gave this error.
    Failed(E),
    /// The promise was cancelled, the task was aborted, or its runtime shut down.
    Cancelled,
    /// Every completer was dropped without completing the promise.
    Abandoned,
    /// The task panicked, with this message.
    Panicked(String),
    /// The time allowed ran out.
    TimedOut,
}

impl<E> From<E> for Failure<E> {
    fn from(error: E) -> Self {
        Self::Failed(error)
    }
}

impl<E: fmt::Display> fmt::Display for Failure<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(error) => error.fmt(f),
            Self::Cancelled => f.write_str("cancelled"),
            Self::Abandoned => f.write_str("abandoned: every completer was dropped"),
            Self::Panicked(message) => write!(f, "panicked: {message}"),
            Self::TimedOut => f.write_str("timed out"),
        }
    }
}

/// `Failed` displays as its error, so it has no `source`: a report would say the same thing twice.
impl<E: fmt::Debug + fmt::Display> core::error::Error for Failure<E> {}
