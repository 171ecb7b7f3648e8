//! Concurrent work on a stream, in bounded memory.

mod chain;
mod consume;
mod ext;
mod jobs;
mod maps;
mod window;

pub use consume::{Consume, TryConsume};
pub use ext::ConcurrentExt;
pub use maps::{MapOrdered, MapUnordered, MergeMap, TryMapOrdered, TryMapUnordered};
