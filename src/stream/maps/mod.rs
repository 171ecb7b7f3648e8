//! The maps: a job for each item of a stream, in bounded memory.

pub(crate) mod consume;
mod ext;
mod inherent;
pub(crate) mod jobs;
mod types;
pub(crate) mod upstream;
pub(crate) mod window;

pub use consume::{Consume, TryConsume};
pub use ext::ConcurrentExt;
pub use types::{MapOrdered, MapUnordered, MergeMap, TryMapOrdered, TryMapUnordered};
