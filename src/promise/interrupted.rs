//! The failures that are not the work's own, as an error that other error types can absorb.

use alloc::string::String;
use core::fmt;
use std::io;

/// Why some work ended without giving either a value or an error of its own.
///
/// It has no type parameter, so your error type can hold it. `anyhow::Error`, `Box<dyn Error>` and
/// [`io::Error`] already convert from it, and an enum needs one `From` impl. That conversion is all
/// that [`Failure::into_error`](crate::Failure::into_error) and `TimeoutExt::within` ask for.
///
/// ```
/// use conjoin::Interrupted;
///
/// #[derive(Debug, thiserror::Error)]
/// enum AppError {
///     #[error("no such user")]
///     NoUser,
///     #[error(transparent)]
///     Interrupted(#[from] Interrupted),
/// }
///
/// let error = conjoin::Failure::<AppError>::TimedOut.into_error();
/// assert!(matches!(error, AppError::Interrupted(Interrupted::TimedOut)));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interrupted {
    /// The promise was cancelled, the task was aborted, or its runtime shut down.
    Cancelled,
    /// Every completer was dropped without completing the promise.
    Abandoned,
    /// The task panicked, with this message.
    Panicked(String),
    /// The time allowed ran out.
    TimedOut,
}

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("cancelled"),
            Self::Abandoned => f.write_str("abandoned: every completer was dropped"),
            Self::Panicked(message) => write!(f, "panicked: {message}"),
            Self::TimedOut => f.write_str("timed out"),
        }
    }
}

impl core::error::Error for Interrupted {}

/// A time-out has the kind `TimedOut`, an abandoned promise `BrokenPipe`, and the rest `Other`. None
/// has the kind `Interrupted`, because that tells I/O loops to try again.
/// [`io::Error::downcast`] gives the `Interrupted` back.
impl From<Interrupted> for io::Error {
    fn from(interrupted: Interrupted) -> Self {
        let kind = match interrupted {
            Interrupted::TimedOut => io::ErrorKind::TimedOut,
            Interrupted::Abandoned => io::ErrorKind::BrokenPipe,
            Interrupted::Cancelled | Interrupted::Panicked(_) => io::ErrorKind::Other,
        };
        Self::new(kind, interrupted)
    }
}
