//! The trait that puts the maps on every stream.

use futures_core::Stream;

use super::{MapOrdered, MapUnordered, MergeMap, TryMapOrdered, TryMapUnordered};
use crate::returned::pipeline_link;

/// Runs a job for each item of a stream, a bounded number at a time.
///
/// Memory grows with the limit, not with the length of the stream. A job counts against the limit
/// until its output has been taken, unless the map may [run ahead](MapOrdered::run_ahead). Every job
/// that has room is started before an output is handed out, unless about a thousand outputs are waiting.
/// A limit of 0 acts as 1.
///
/// # Keeping jobs running
///
/// To keep the jobs from [standing still](crate::manual::limits) while you await something between
/// items, use [`alongside`](crate::stream::Progress::alongside) or
/// [`consume`](MapUnordered::consume), which keep them going.
///
/// # More than one stage
///
#[doc = concat!("For more than one stage, use a ", pipeline_link!(), ",")]
/// which keeps them all running however it is written.
///
/// These maps do that only when one is called directly on another. **Anything else between two
/// stages hides the earlier one**: an adapter such as `map` or `filter`, this crate's `merge` and
/// `zip`, `boxed()`, `pin!`, `&mut`, or an `impl Stream` type, even with `+ Progress`. Its jobs then
/// stand still whenever the later stage is full, and can time out or hold a lock for ever. Without
/// `std`, move such a step into a job, or make it a stage:
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::stream::ConcurrentExt;
/// use futures::stream::{StreamExt, iter};
///
/// async fn fetch(id: u32) -> Option<u32> { (id != 2).then_some(id) }
/// async fn store(row: u32) -> u32 { row * 10 }
///
/// // Not `.map_ordered(8, fetch).filter_map(ready).map_ordered(2, store)`.
/// let stored = iter(1..=3).map_ordered(8, fetch).merge_map(1, iter).map_ordered(2, store);
/// assert_eq!(stored.collect::<Vec<_>>().await, [10, 30]);
/// # });
/// ```
///
/// An error is an item. It waits its turn at a later stage that is full, so behind a store that takes
/// 5 s it arrives after 5 s.
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing. Dropping the map drops the jobs in flight.
///
/// # Panics
///
/// A job's panic passes to the caller. If it is caught, the map carries on without that job.
// The blanket impl seals it: there is no stream left to implement it for.
pub trait ConcurrentExt: Stream + Sized {
    /// Gives the jobs' outputs as they finish, with at most `limit` in flight.
    ///
    /// ```text
    /// job a          |=======a
    /// job b          |==b
    /// job c             |==c
    /// map_unordered  ---b--c-a|      (limit 2)
    /// ```
    ///
    /// It ends when the source has ended and every output has been given.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::stream::ConcurrentExt;
    /// use futures::stream::{StreamExt, iter};
    /// use tokio::time::{Duration, sleep};
    ///
    /// let naps = iter([50, 10, 20]).map_unordered(2, |millis| async move {
    ///     sleep(Duration::from_millis(millis)).await;
    ///     millis
    /// });
    /// assert_eq!(naps.collect::<Vec<_>>().await, [10, 20, 50]);
    /// # }
    /// ```
    #[doc(alias = "buffer_unordered")]
    fn map_unordered<F, A>(
        self,
        limit: usize,
        make_job: F,
    ) -> MapUnordered<Self, F, A::IntoFuture, A::Output>
    where
        F: FnMut(Self::Item) -> A,
        A: IntoFuture,
    {
        MapUnordered::new(self, None, limit, make_job)
    }

    /// Gives the jobs' outputs in the order of their items, with at most `limit` in flight.
    ///
    /// ```text
    /// job a        |=======a
    /// job b        |==b
    /// job c                |==c
    /// map_ordered  --------ab-c|     (limit 2)
    /// ```
    ///
    /// An output that waits for a slower job before it still counts against the limit, which is
    /// what bounds the memory. So if some jobs take several times as long as most, add
    /// [`run_ahead`](MapOrdered::run_ahead), or most slots will stand idle. It ends when the source has ended
    /// and every output has been given.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::stream::ConcurrentExt;
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let squares = iter(1..=4).map_ordered(2, |n| async move { n * n });
    /// assert_eq!(squares.collect::<Vec<_>>().await, [1, 4, 9, 16]);
    /// # });
    /// ```
    #[doc(alias = "buffered")]
    fn map_ordered<F, A>(
        self,
        limit: usize,
        make_job: F,
    ) -> MapOrdered<Self, F, A::IntoFuture, A::Output>
    where
        F: FnMut(Self::Item) -> A,
        A: IntoFuture,
    {
        MapOrdered::new(self, None, limit, make_job)
    }

    /// Like [`map_unordered`](Self::map_unordered) for a stream of `Result`s and jobs that can fail.
    ///
    /// At the first error, of the source or of a job, nothing more is pulled or started and the
    /// running jobs are dropped. Outputs that have already arrived come first, then the error, and
    /// then the end. To let the running jobs finish, use [`graceful`](TryMapUnordered::graceful).
    /// The source is pulled only when there is room, so its error waits its turn while the map is full.
    ///
    /// For a plain source that cannot fail, write `.map(Ok)` first. **After another map that can
    /// hang**, as it hides that map's jobs. There, use a
    #[doc = concat!(pipeline_link!(), ".")]
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::stream::ConcurrentExt;
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let numbers = iter(["1", "x", "3"]).map(Ok).try_map_unordered(2, |text| async { text.parse::<u8>() });
    /// assert!(matches!(numbers.collect::<Vec<_>>().await[..], [Ok(1), Err(_)]));
    /// # });
    /// ```
    fn try_map_unordered<F, A, T, U, E>(
        self,
        limit: usize,
        make_job: F,
    ) -> TryMapUnordered<Self, F, A::IntoFuture, U, E>
    where
        Self: Stream<Item = Result<T, E>>,
        F: FnMut(T) -> A,
        A: IntoFuture<Output = Result<U, E>>,
    {
        TryMapUnordered::new(self, None, limit, make_job)
    }

    /// Like [`try_map_unordered`](Self::try_map_unordered), with outputs in the order of their items.
    ///
    /// An error does not wait for slower jobs before it. Only the outputs up to the first job that
    /// is unfinished or has failed come before the error, so they have no gap. With
    /// [`graceful`](TryMapOrdered::graceful) they can, as successes after the failed item come too.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::stream::ConcurrentExt;
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let rows = iter([Ok(1), Ok(2), Err("lost"), Ok(4)]);
    /// let tens = rows.try_map_ordered(8, |n| async move { Ok(n * 10) });
    /// assert_eq!(tens.collect::<Vec<_>>().await, [Ok(10), Ok(20), Err("lost")]);
    /// # });
    /// ```
    fn try_map_ordered<F, A, T, U, E>(
        self,
        limit: usize,
        make_job: F,
    ) -> TryMapOrdered<Self, F, A::IntoFuture, U, E>
    where
        Self: Stream<Item = Result<T, E>>,
        F: FnMut(T) -> A,
        A: IntoFuture<Output = Result<U, E>>,
    {
        TryMapOrdered::new(self, None, limit, make_job)
    }

    /// Makes a stream of each item, and merges at most `limit` of those at a time.
    ///
    /// Busy streams take turns. Each is polled for at most one item ahead of the caller, and counts
    /// against the limit until it has ended. A stream is not polled while its item waits, so if it is
    /// itself a map, its jobs then stand still. They keep running in the `merge_map` of a
    #[doc = concat!(pipeline_link!(), ".")]
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::stream::ConcurrentExt;
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let letters = iter(["ab", "xyz"]).merge_map(2, |word| iter(word.chars()));
    /// assert_eq!(letters.collect::<String>().await, "axbyz");
    /// # });
    /// ```
    #[doc(alias = "flat_map", alias = "flat_map_unordered", alias = "filter_map")]
    fn merge_map<F, A>(self, limit: usize, make_stream: F) -> MergeMap<Self, F, A, A::Item>
    where
        F: FnMut(Self::Item) -> A,
        A: Stream,
    {
        MergeMap::new(self, None, limit, make_stream)
    }
}

impl<S: Stream> ConcurrentExt for S {}
