//! Several stages of concurrent work, in which no stage can freeze another.
//!
//! ```
//! # futures::executor::block_on(async {
//! # type Error = std::io::Error;
//! # async fn fetch(page: u32) -> Result<Vec<u32>, Error> { Ok(vec![page; 30]) }
//! # async fn store(batch: Vec<u32>) -> Result<usize, Error> { Ok(batch.len()) }
//! use conjoin::pipeline::{Pipeline, Stages};
//! use futures::{TryStreamExt, stream};
//!
//! fn rows(pages: u32) -> Pipeline<impl Stages<Item = Result<u32, Error>>> {
//!     Pipeline::iter(0..pages)
//!         .map_ordered(8, fetch)
//!         .through(|pages| pages.map_ok(|rows| stream::iter(rows.into_iter().map(Ok))).try_flatten())
//! }
//!
//! let stored = rows(10)
//!     .try_chunks(50)
//!     .try_map_unordered(4, store)
//!     .try_fold(0, |total, count| async move { Ok(total + count) })
//!     .await?;
//! assert_eq!(stored, 300);
//! # Ok::<(), Error>(()) }).unwrap();
//! ```
//!
//! A stream is polled only when the next one wants an item. If the code above were made of streams,
//! the fetches would stand still whenever four stores were running. They would miss their time-outs,
//! and if they held the connections that the stores were waiting for, the program would hang.
//!
//! A [`Pipeline`] promises this: **while it is being awaited, every job that one of its stages has
//! started keeps being polled.** It is not a `Stream`, so no adapter can hide a stage by accident.
//!
//! | You want | Call |
//! |---|---|
//! | To begin | [`iter`], [`new`] for a stream, or [`from_stages`] for one with work in flight |
//! | A job for each item, n at a time | [`map_ordered`], [`map_unordered`] and their `try_` forms |
//! | A step that does not wait | [`map`], [`filter`], [`filter_map`] |
//! | Batches | [`chunks`], [`try_chunks`] |
//! | Any stream adapter of any crate | [`through`] |
//! | To filter or flatten `Ok` values | [`through`], with futures' `try_filter` or `try_flatten` |
//! | Another error type, as a `try_` map does not convert | [`through`], with futures' `err_into` |
//! | The items of several pipelines | [`merge`], [`merge_map`] |
//! | To return or store one | `Pipeline<impl Stages<Item = T>>`, or [`BoxPipeline`] |
//! | To run it | [`collect`], [`for_each`], [`fold`] and their `try_` forms, or [`into_stream`] |
//!
//! # What to know
//!
//! - **An error is an item.** It travels behind the items before it, so it waits its turn at a stage
//!   that is full: behind a store that takes 5 s, it arrives after 5 s. The stage that failed has
//!   stopped by then, if it is one of the `try_` maps.
//! - **Only the pipeline's own stages are known to it.** A `buffered` or a map of
//!   [`ConcurrentExt`](crate::stream::ConcurrentExt) that is given to [`new`], made inside
//!   [`through`] or returned to [`merge_map`] is a plain stream, and its jobs can stand still.
//! - **An item that waits keeps what it owns.** If that is a lock that a later stage needs, no amount
//!   of polling helps.
//! - **Memory is bounded** by the limits and batch sizes, however many items there are.
//! - **Running it yields now and then**, even if nothing is ever pending, so that other tasks and timers run.
//!   A loop over [`into_stream`] need not.
//! - **Printing it shows nothing of its jobs.** To find one that hangs, give each job a time-out.
//! - **Dropping it drops every job**, and every item on its way. A panic in a job, a closure or an
//!   adapter passes to the caller.
//!
//! [`iter`]: Pipeline::iter
//! [`new`]: Pipeline::new
//! [`from_stages`]: Pipeline::from_stages
//! [`map_ordered`]: Pipeline::map_ordered
//! [`map_unordered`]: Pipeline::map_unordered
//! [`map`]: Pipeline::map
//! [`filter`]: Pipeline::filter
//! [`filter_map`]: Pipeline::filter_map
//! [`chunks`]: Pipeline::chunks
//! [`try_chunks`]: Pipeline::try_chunks
//! [`through`]: Pipeline::through
//! [`merge`]: Pipeline::merge
//! [`merge_map`]: Pipeline::merge_map
//! [`collect`]: Pipeline::collect
//! [`for_each`]: Pipeline::for_each
//! [`fold`]: Pipeline::fold
//! [`into_stream`]: Pipeline::into_stream

mod batches;
mod bounds;
mod buffer;
mod chained;
mod fuse;
mod into_stream;
mod lock;
mod merge;
mod merge_map;
mod methods;
mod monitor;
mod per_key;
mod runners;
mod sources;
#[cfg(feature = "tokio")]
mod spawned;
mod steps;
mod through;

pub use bounds::Stages;
pub(crate) use combinators::*;
pub use methods::{BoxPipeline, Pipeline};
pub use monitor::{Monitor, StageReport};

/// The types that a [`Pipeline`]'s methods return or take. A program seldom needs to name them.
pub mod combinators {
    pub use super::batches::{Batches, Chunks, MaxWait, MaxWeight, TryBatches, TryChunks};
    pub use super::bounds::IntoStages;
    pub use super::buffer::Buffer;
    pub use super::chained::Chained;
    pub use super::into_stream::IntoStream;
    pub use super::merge::Merge;
    pub use super::merge_map::{MergeMap, TryMergeMap};
    pub use super::monitor::Watch;
    pub use super::per_key::{PerKey, TryPerKey};
    pub use super::runners::{Collect, Fold, ForEach, TryCollect, TryFold, TryForEach};
    pub use super::sources::{Iter, Source};
    #[cfg(feature = "tokio")]
    pub use super::spawned::Spawned;
    pub use super::steps::{
        ErrInto, Filter, FilterMap, Flatten, Iterable, Map, MapErr, MapOk, TryFilter, TryFlatten,
    };
    pub use super::through::{Items, Through};
}
