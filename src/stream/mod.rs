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

mod combine;
mod fold;
mod group;
pub(crate) mod hint;
mod latest;
#[cfg(feature = "alloc")]
pub(crate) mod maps;
mod merge;
mod rows;
#[cfg(feature = "std")]
mod stream_map;
#[cfg(feature = "alloc")]
mod stream_set;
#[cfg(feature = "alloc")]
mod vec_group;
mod zip;
mod zip_inputs;

pub use combine::{Combine, TryCombine};
pub use fold::Folding;
pub use latest::{CombineLatest, combine_latest};
pub use merge::{Merge, MergeInputs, merge};
#[cfg(feature = "std")]
pub use stream_map::StreamMap;
pub use zip::{Zip, ZipLongest, zip, zip_longest};
pub use zip_inputs::ZipInputs;
#[cfg(feature = "alloc")]
pub use {
    maps::{
        ConcurrentExt, Consume, MapOrdered, MapUnordered, MergeMap, TryConsume, TryMapOrdered,
        TryMapUnordered,
    },
    stream_set::StreamSet,
};

pub use crate::engine::progress::{Alongside, Progress};
