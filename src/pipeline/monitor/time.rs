//! The time of a watched stage, which can be read from any thread.

#[cfg(not(feature = "tokio"))]
pub(super) use std::time::Instant;

#[cfg(feature = "tokio")]
use tokio::runtime::Handle;
#[cfg(feature = "tokio")]
pub(super) use tokio::time::Instant;

/// A paused clock is its runtime's own, so a thread outside that runtime has to enter it.
#[derive(Default)]
pub(super) struct Clock {
    #[cfg(feature = "tokio")]
    runtime: Option<Handle>,
}

impl Clock {
    pub(super) fn of_this_thread() -> Self {
        Self {
            #[cfg(feature = "tokio")]
            runtime: Handle::try_current().ok(),
        }
    }

    pub(super) fn now(&self) -> Instant {
        #[cfg(feature = "tokio")]
        let _inside = {
            // A thread that is ending cannot enter.
            let is_ending =
                Handle::try_current().is_err_and(|error| error.is_thread_local_destroyed());
            self.runtime.as_ref().filter(|_| !is_ending).map(Handle::enter)
        };
        Instant::now()
    }
}
