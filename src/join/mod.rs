//! Joins of futures.

#[cfg(feature = "alloc")]
pub(crate) mod collection;
pub(crate) mod fixed;
#[cfg(feature = "alloc")]
pub(crate) mod pool;
pub(crate) mod rule;
#[cfg(feature = "alloc")]
pub(crate) mod set;
pub(crate) mod slot;
