//! Concurrent work on a stream, in bounded memory.

mod consume;
mod map;
mod window;

pub use consume::{Consume, TryConsume};
pub use map::{ConcurrentExt, MapOrdered, MapUnordered};
