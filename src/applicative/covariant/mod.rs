//! The stock kinds for `combine!`, other than futures and streams.

#[cfg(feature = "alloc")]
mod collections;
mod fallible;
pub(crate) mod fold;
mod functions;
mod iterators;

pub use fold::Fold;
pub use functions::{Generator, Query};
pub use iterators::{ByPosition, by_position};
