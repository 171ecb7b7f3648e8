//! Concurrent work on a stream, in bounded memory.

mod chain;
pub(crate) mod consume;
mod ext;
mod jobs;
mod maps;
#[cfg(feature = "std")]
pub(crate) mod nested;
mod window;

pub use consume::{Consume, TryConsume};
pub use ext::ConcurrentExt;
pub use maps::{MapOrdered, MapUnordered, MergeMap, TryMapOrdered, TryMapUnordered};
