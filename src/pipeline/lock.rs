//! The way that a pipeline takes its own locks.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A job's panic passes through the locks, and leaves what they guard in order.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
