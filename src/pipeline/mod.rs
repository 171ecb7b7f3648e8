//! Several stages of concurrent work, in which no stage can freeze another and no slot need stand idle.
//!
//! ```
//! # futures::executor::block_on(async {
//! # type Error = std::io::Error;
//! # async fn fetch(page: u32) -> Result<Vec<u32>, Error> { Ok(vec![page; 30]) }
//! # async fn store(batch: Vec<u32>) -> Result<usize, Error> { Ok(batch.len()) }
//! use conjoin::pipeline::{Pipeline, Stages};
//!
//! fn rows(pages: u32) -> Pipeline<impl Stages<Item = Result<u32, Error>>> {
//!     Pipeline::iter(0..pages).map_ordered(8, fetch).run_ahead(64).try_flatten()
//! }
//!
//! let stored = rows(10)
//!     .try_batches(50)
//!     .try_map_unordered(4, store)
//!     .graceful() // If a page fails, the rows before it are still stored.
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
//! | To begin with a collection, or with a stream such as a channel or pages | [`iter`], [`new`] |
//! | To run a job for each item, n at a time | [`map_ordered`], [`map_unordered`] and their `try_` forms |
//! | To keep those jobs starting behind a slow one | [`run_ahead`] after the map |
//! | A limit for each host, or order within each key | [`per_key`] after the map |
//! | To write in batches, by count, by bytes or by time | [`batches`] or [`try_batches`], with [`max_weight`] and [`max_wait`] |
//! | To load the next page while this one is handled | [`buffer`] |
//! | To change or drop items without waiting | [`map`], [`filter`], [`filter_map`]; for `Result`s [`map_ok`], [`try_filter`], [`map_err`], [`err_into`] |
//! | The rows of each page | [`flatten`], [`try_flatten`] |
//! | The items of a stream for each item, or of two pipelines | [`merge_map`], [`try_merge_map`], [`merge`] |
//! | To run it | [`collect`], [`for_each`], [`fold`] and their `try_` forms |
//! | To hand a `Stream` to other code | [`spawn`] |
//! | To return or store a pipeline | `Pipeline<impl Stages<Item = T>>`, or [`BoxPipeline`] |
//! | To stop it, or to know what an error drops | [Errors, time-outs and stopping](crate::manual::errors) |
//!
//! The rest are for exceptions. [`through`] takes an adapter of another crate, [`chunks`] is for items that
//! must not be taken early, [`into_stream`] is for a stream that borrows or has no tokio, and [`from_stages`]
//! begins with a set. The manual has [recipes](crate::manual::pipelines).
//!
//! # Making it faster
//!
//! Put a [`watch`] after the source and after each map, run it, and print the [`Monitor`].
//!
//! ```text
//! stage   items  running  busy  blocked
//! source   5000        0   20%       0%
//! fetch    5000        0   62%      34%
//! store     500        0  100%       0%
//! ```
//!
//! The stage that is busy nearly all the time is the slow one, here the store. Give it a higher limit or
//! larger batches, since nothing that you do to the others will help. If no stage is that busy, slots are
//! standing idle. An ordered map that is mostly blocked then wants [`run_ahead`], and [`Monitor`] lists the
//! other cases.
//!
//! # Finding where it is stuck
//!
//! Pin the future that runs it, lend that to a time-out, and print it with `{:?}`. It lists each stage that has
//! work: the jobs of a map by the indexes of their items, a source that is waited for, and the items in a batch.
//! A map counts the items that have reached it from 0. An inner pipeline of a `merge_map` shows as one job. An
//! `async` block around the run hides all this, so use `tracing` there. The text is for people, and may change.
//!
//! ```text
//! Collect { stages: [MapOrdered { finished: 199, waiting: [137], .. } at src/main.rs:12:10, Batches { holding: 37 }], .. }
//! ```
//!
//! With the feature `tracing`, a run that is dropped while it waits logs the same at the level `DEBUG`.
//! While that level is on for the target `conjoin`, each wait costs time in proportion to the items held.
//!
//! # What to know
//!
//! - **Only the pipeline's own stages are known to it.** A `buffered` or a map of
//!   [`ConcurrentExt`](crate::stream::ConcurrentExt) that is given to [`new`], made inside
//!   [`through`] or returned to [`merge_map`] is a plain stream, and its jobs can stand still.
//! - **An item that waits keeps what it owns.** If that is a lock that a later stage needs, no amount
//!   of polling helps.
//! - **Memory is bounded** by the limits, `run_ahead`, buffers and batch sizes, however many items there are.
//! - **Running it yields now and then**, even if nothing is ever pending, so that other tasks and timers run.
//!   A loop over [`into_stream`] need not.
//! - **Dropping it drops every job**, and every item on its way. A panic in a job, a closure or an
//!   adapter passes to the caller.
//!
//! [`iter`]: Pipeline::iter
//! [`new`]: Pipeline::new
//! [`from_stages`]: Pipeline::from_stages
//! [`map_ordered`]: Pipeline::map_ordered
//! [`map_unordered`]: Pipeline::map_unordered
//! [`run_ahead`]: Pipeline::run_ahead
//! [`per_key`]: Pipeline::per_key
//! [`batches`]: Pipeline::batches
//! [`try_batches`]: Pipeline::try_batches
//! [`max_weight`]: Pipeline::max_weight
//! [`max_wait`]: Pipeline::max_wait
//! [`buffer`]: Pipeline::buffer
//! [`chunks`]: Pipeline::chunks
//! [`map`]: Pipeline::map
//! [`filter`]: Pipeline::filter
//! [`filter_map`]: Pipeline::filter_map
//! [`map_ok`]: Pipeline::map_ok
//! [`try_filter`]: Pipeline::try_filter
//! [`map_err`]: Pipeline::map_err
//! [`err_into`]: Pipeline::err_into
//! [`flatten`]: Pipeline::flatten
//! [`try_flatten`]: Pipeline::try_flatten
//! [`merge`]: Pipeline::merge
//! [`merge_map`]: Pipeline::merge_map
//! [`try_merge_map`]: Pipeline::try_merge_map
//! [`through`]: Pipeline::through
//! [`watch`]: Pipeline::watch
//! [`collect`]: Pipeline::collect
//! [`for_each`]: Pipeline::for_each
//! [`fold`]: Pipeline::fold
//! [`spawn`]: Pipeline::spawn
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
