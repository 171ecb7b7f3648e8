//! Containers whose members stay where they are, behind a safe interface.
//!
//! # Invariant PIN
//!
//! A member of a pinned container is only ever handed out as `Pin<&mut _>` or `&_`, and is dropped
//! in place before its memory is freed or used again.

#![allow(unsafe_code)]

#[cfg(feature = "alloc")]
mod arena;
mod row;
#[cfg(feature = "alloc")]
mod vec;

#[cfg(feature = "alloc")]
pub(crate) use arena::Arena;
pub(crate) use row::{Extract, ExtractRow, Inspect, InspectRow, Row, Visit, sweep};
#[cfg(feature = "alloc")]
pub(crate) use vec::{PinnedSlice, PinnedVec};
