//! Combining streams, and running bounded concurrent work on one.
//!
//! | You want | Call |
//! |---|---|
//! | One item of each, as a row | [`zip`], or [`combine!`](crate::combine) for a constructor |
//! | The same, past the end of the shorter ones | [`zip_longest`] |
//! | The latest item of each, whenever one changes | [`combine_latest`] |
//! | Every item of all | [`merge`] |
//! | A job for each item, n at a time | [`ConcurrentExt`] |
//!
//! The inputs are a tuple of up to 26 streams, an array, or a `Vec`. Tuples and arrays allocate
//! nothing, and poll every input at each wake. A `Vec` polls only those that were woken.
//!
//! An input is dropped as it ends. If one panics and the panic is caught, the combined stream has
//! ended.

#[cfg(feature = "alloc")]
mod bounded;
mod combine;
mod fold;
mod hint;
mod lane;
mod lanes;
mod latest;
#[cfg(feature = "alloc")]
mod listed;
mod merge;
mod rows;
mod zip;

#[cfg(feature = "alloc")]
pub use bounded::{ConcurrentExt, Consume, MapOrdered, MapUnordered, TryConsume};
pub use combine::{Combine, TryCombine};
pub use fold::Folding;
pub use latest::{CombineLatest, combine_latest};
pub use merge::{Merge, merge};
pub use zip::{Zip, ZipLongest, zip, zip_longest};
