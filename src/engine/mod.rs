//! What joins and streams both stand on: where inputs are kept, and what becomes of their outputs.

#[cfg(feature = "std")]
pub(crate) mod inquiry;
#[cfg(feature = "alloc")]
pub(crate) mod pool;
pub(crate) mod progress;
pub(crate) mod rule;
pub(crate) mod stream_slot;
