//! Joins of futures.

#[cfg(feature = "alloc")]
pub(crate) mod collection;
pub(crate) mod fixed;
#[cfg(feature = "alloc")]
pub(crate) mod set;
#[cfg(feature = "alloc")]
pub(crate) mod set_next;
