//! Containers whose members stay where they are, behind a safe interface.
//!
//! # Invariant PIN
//!
//! A member of a pinned container is only ever handed out as `Pin<&mut _>`, and is dropped in place
//! before its memory is freed or used again. No shared reference covers it, as that would
//! invalidate the pointers of a suspended `async` block into itself. The exceptions are what
//! the caller asks for through a shared reference: a stream's `size_hint`, a look at a set's members,
//! and `Debug` of a join or a pipeline whose members are inline, and so are under that reference already.
//! The event of a pipeline, if the user has turned it on, takes that look as the run gives `Pending`.

#![allow(unsafe_code)]

#[cfg(feature = "alloc")]
mod arena;
mod drain;
mod lens;
#[cfg(feature = "alloc")]
mod nudge;
#[cfg(feature = "alloc")]
mod occupancy;
#[cfg(feature = "alloc")]
mod pages;
mod row;
pub(crate) mod slot;
#[cfg(feature = "alloc")]
mod vec;

#[cfg(feature = "alloc")]
pub(crate) use arena::{Arena, Seat, Untyped, Vacant};
pub(crate) use drain::Drainable;
pub(crate) use lens::Lens;
#[cfg(feature = "std")]
pub(crate) use lens::Sight;
#[cfg(feature = "alloc")]
pub(crate) use nudge::{Nudge, Nudged, nudge_at};
pub(crate) use row::{Extract, ExtractRow, Inspect, InspectRow, Row, Visit, sweep};
#[cfg(feature = "alloc")]
pub(crate) use vec::{PinnedSlice, PinnedVec};
