//! Joins of futures.

#[cfg(feature = "alloc")]
pub(crate) mod collection;
pub(crate) mod fixed;
#[cfg(feature = "alloc")]
pub(crate) mod future_set;
#[cfg(feature = "alloc")]
pub(crate) mod next_output;
