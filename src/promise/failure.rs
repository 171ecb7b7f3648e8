//! The ways in which a promise or a task can end without a value.

use alloc::string::String;
use core::fmt;

use super::Interrupted;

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
///
/// # Keeping an error's causes
///
/// To pass a failure on, write `.map_err(Failure::into_error)?`. That gives you the work's own
/// error, untouched.
///
/// A bare `?` into `anyhow::Error` or `Box<dyn Error>` also compiles, but it wraps the `Failure`,
/// which cannot see inside `E`. Its [`source`](core::error::Error::source) is `None`, so the chain of
/// causes ends there, and you can no longer downcast to `E` or to a cause. What survives is the text
/// of `E` in the alternate form, `{:#}`. For `anyhow::Error` that text lists the causes; for most
/// other error types it does not.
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

impl<E: From<Interrupted>> Failure<E> {
    /// Gives the work's own error with all of its causes, or else converts an [`Interrupted`] that
    /// says why there is none.
    ///
    /// ```
    /// use conjoin::Failure;
    /// use std::io::{Error, ErrorKind};
    ///
    /// let refused = Failure::Failed(Error::from(ErrorKind::ConnectionRefused));
    /// assert_eq!(refused.into_error().kind(), ErrorKind::ConnectionRefused);
    /// assert_eq!(Failure::<Error>::TimedOut.into_error().kind(), ErrorKind::TimedOut);
    /// ```
    pub fn into_error(self) -> E {
        self.into_error_by(E::from)
    }
}

impl<E> Failure<E> {
    pub(crate) fn into_error_by(self, convert: impl FnOnce(Interrupted) -> E) -> E {
        convert(match self {
            Self::Failed(error) => return error,
            Self::Cancelled => Interrupted::Cancelled,
            Self::Abandoned => Interrupted::Abandoned,
            Self::Panicked(message) => Interrupted::Panicked(message),
            Self::TimedOut => Interrupted::TimedOut,
        })
    }
}

impl<E> From<E> for Failure<E> {
    fn from(error: E) -> Self {
        Self::Failed(error)
    }
}

impl<E: fmt::Display> fmt::Display for Failure<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Padding and truncation cannot be passed on through `write!`.
            Self::Failed(error) if f.width().or(f.precision()).is_some() => error.fmt(f),
            // A report prints each link without `#`, and this link has to speak for those below it.
            Self::Failed(error) => write!(f, "{error:#}"),
            Self::Cancelled => Interrupted::Cancelled.fmt(f),
            Self::Abandoned => Interrupted::Abandoned.fmt(f),
            Self::Panicked(message) => Interrupted::Panicked(message.clone()).fmt(f),
            Self::TimedOut => Interrupted::TimedOut.fmt(f),
        }
    }
}

/// It has no `source`, because `E` need not be an `Error`. [`Failure::into_error`] keeps the causes.
impl<E: fmt::Debug + fmt::Display> core::error::Error for Failure<E> {}
