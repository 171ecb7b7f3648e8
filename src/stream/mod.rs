//! Combining streams, and running bounded concurrent work on one.
//!
//! | You want | Call |
//! |---|---|
//! | One item of each, as a row | [`zip`], or [`combine!`](crate::combine) for a constructor |
//! | The same, past the end of the shorter ones | [`zip_longest`] |
//! | The latest item of each, whenever one changes | [`combine_latest`] |
//! | Every item of all | [`merge`] |
//! | Every item of streams that come and go | [`StreamSet`], or [`StreamMap`] under your own keys |
//! | A job for each item, n at a time | [`ConcurrentExt`] |
//! | Several stages of such jobs | The crate's `pipeline` module |
//! | To await something while those jobs keep running | [`Progress::alongside`] |
//!
//! The inputs of a zip or a merge are a tuple of up to 26 streams, an array, or a `Vec`. Tuples and arrays allocate
//! nothing, and poll every input at each wake. A `Vec` polls only those that were woken.
//!
//! An input is dropped as it ends. If one panics and the panic is caught, the combined stream has
//! ended.

mod bounds;
mod combine;
mod fold;
mod group;
pub(crate) mod hint;
#[cfg(feature = "std")]
mod keyed_set;
mod latest;
mod merge;
#[cfg(feature = "alloc")]
pub(crate) mod pipeline;
mod progress;
mod rows;
#[cfg(feature = "alloc")]
mod set;
#[cfg(feature = "alloc")]
mod vec_group;
mod zip;

/// A link to `Pipeline` for the docs, or just its name in a build that lacks it.
#[cfg(feature = "std")]
macro_rules! pipeline_link {
    () => {
        "[`Pipeline`](crate::pipeline)"
    };
}
#[cfg(not(feature = "std"))]
macro_rules! pipeline_link {
    () => {
        "`Pipeline`, which needs the `std` feature"
    };
}
use pipeline_link;

pub use bounds::{MergeInputs, ZipInputs};
pub use combine::{Combine, TryCombine};
pub use fold::Folding;
#[cfg(feature = "std")]
pub use keyed_set::StreamMap;
pub use latest::{CombineLatest, combine_latest};
pub use merge::{Merge, merge};
pub use progress::{Alongside, Progress};
pub use zip::{Zip, ZipLongest, zip, zip_longest};
#[cfg(feature = "alloc")]
pub use {
    pipeline::{
        ConcurrentExt, Consume, MapOrdered, MapUnordered, MergeMap, TryConsume, TryMapOrdered,
        TryMapUnordered,
    },
    set::StreamSet,
};
