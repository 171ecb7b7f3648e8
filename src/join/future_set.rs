//! A set of futures that can grow and shrink while it is polled.

use core::pin::Pin;
use core::task::{Context, Poll};
use core::{fmt, mem};

use futures_core::{FusedStream, Stream};

use crate::engine::pool::{Change, Driver, Key, Members, Order, WatchedPool, poll_future};
use crate::engine::progress::Progress;
use crate::pinned::slot::Slot;
use crate::pinned::{Nudge, Nudged, nudge_at};

/// A growable set of futures, and a stream of their outputs as they finish.
///
/// Futures start in the order in which they were pushed. The stream gives `None` while the set is
/// empty, and works again after a push. The set's memory follows its size up and down.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::FutureSet;
///
/// async fn links_on(page: u32) -> Vec<u32> {
///     if page < 4 { vec![page * 2, page * 2 + 1] } else { vec![] }
/// }
///
/// let mut crawl = FutureSet::new().limit(16);
/// crawl.push(links_on(1));
///
/// let mut pages = 0;
/// while let Some((_key, links)) = crawl.join_next().await {
///     crawl.extend(links.into_iter().map(links_on));
///     pages += 1;
/// }
/// assert_eq!(pages, 7);
/// # });
/// ```
///
/// The futures run only while the set is polled. To await something slow between two outputs, use
/// [`alongside`](Progress::alongside). In an arm of `select!`, write `Some((key, output)) = set.join_next()`,
/// and await nothing in the arms' bodies, as in [this loop](crate::manual::loops).
///
/// # Cancel safety
///
/// Dropping a `join_next()`, `wait_next()` or `next()` loses nothing.
///
/// # Panics
///
/// A future's panic passes to the caller, and the future leaves the set. If the panic is caught,
/// the next poll drops the future and the set carries on.
#[must_use = "streams do nothing unless polled"]
pub struct FutureSet<F, T = <F as Future>::Output> {
    watched: WatchedPool<Slot<F, T>>,
    limit: usize,
    is_nudged: bool,
}

impl<F: Future<Output = T>, T> FutureSet<F, T> {
    /// Makes an empty set, without allocating.
    pub fn new() -> Self {
        Self::with_order(Order::Completion)
    }

    /// Makes an empty set that gives outputs in the order in which their futures were pushed.
    ///
    /// A future that is removed leaves no gap.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// async fn after(yields: u8) -> u8 {
    ///     for _ in 0..yields { futures_lite::future::yield_now().await }
    ///     yields
    /// }
    ///
    /// let mut set = conjoin::FutureSet::ordered();
    /// let slow = set.push(after(5));
    /// set.push(after(0));
    /// assert_eq!(set.join_next().await, Some((slow, 5)));
    /// # });
    /// ```
    pub fn ordered() -> Self {
        Self::with_order(Order::Insertion)
    }

    fn with_order(order: Order) -> Self {
        Self { watched: WatchedPool::new(order), limit: usize::MAX, is_nudged: false }
    }

    /// Adds a future, which starts at the next poll, and wakes the task that last polled the set.
    #[inline]
    pub fn push(&mut self, future: impl IntoFuture<IntoFuture = F>) -> Key {
        self.watched.push(|| Slot::of(future))
    }

    #[inline]
    fn run(&mut self, cx: &mut Context<'_>) {
        let _ = self.watched.pool.run(Limited(self.limit), cx);
    }
}

impl<F, T> FutureSet<F, T> {
    /// Lets at most `limit` futures be started and unfinished. A limit of 0 acts as 1.
    ///
    /// The rest wait in the order in which they were pushed. The example on the type shows the call.
    pub fn limit(mut self, limit: usize) -> Self {
        self.limit = limit.max(1);
        self.watched.wake();
        self
    }

    /// Drops a future, or its output if it has finished but the stream has not given that yet.
    ///
    /// Returns `false`, and does nothing, if the key's future has already left the set.
    ///
    /// ```
    /// let mut set = conjoin::FutureSet::new();
    /// let key = set.push(std::future::pending::<()>());
    /// assert!(set.contains(key));
    ///
    /// assert!(set.remove(key));
    /// assert!(set.is_empty());
    /// ```
    pub fn remove(&mut self, key: Key) -> bool {
        // The waiting task may then have a future to start, or an output to take.
        let may_unblock = self.watched.pool.members.running() < self.len();
        self.watched.remove(key, may_unblock)
    }

    /// Whether the key's future, or its output, is still in the set.
    pub fn contains(&self, key: Key) -> bool {
        self.watched.pool.members.contains(key)
    }

    /// Drops every future and every waiting output. Later keys still differ from all earlier ones.
    pub fn clear(&mut self) {
        self.watched.clear();
    }

    /// The number of outputs that the stream has yet to give.
    pub fn len(&self) -> usize {
        self.watched.pool.len()
    }

    /// Whether the stream would give `None`.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Starts futures in order, as long as fewer than this many are running.
struct Limited(usize);

impl<F: Future<Output = T>, T> Driver<Slot<F, T>> for Limited {
    #[inline(always)]
    fn start_next(
        &mut self,
        members: &mut Members<Slot<F, T>>,
        _: &mut Context<'_>,
    ) -> Poll<Option<usize>> {
        Poll::Ready(if members.running_in_run() < self.0 { members.start_next() } else { None })
    }

    #[inline(always)]
    fn poll(&mut self, _: Key, slot: Pin<&mut Slot<F, T>>, cx: &mut Context<'_>) -> Change {
        poll_future(slot, cx)
    }
}

impl<F: Future<Output = T>, T> Stream for FutureSet<F, T> {
    type Item = (Key, T);

    #[inline]
    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<(Key, T)>> {
        let set = self.get_mut();
        if mem::take(&mut set.is_nudged) {
            Pin::new(set).poll_progress(cx);
            return Poll::Pending;
        }
        if set.is_empty() {
            return set.watched.give_none(cx);
        }
        if !set.watched.pool.scheduler.must_yield() {
            set.run(cx);
            if let Some(output) = set.watched.pool.take_output() {
                return set.watched.give(output, cx);
            }
        }
        set.watched.pend(cx);
        Poll::Pending
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len(), Some(self.len()))
    }
}

/// The set is terminated from when it gives `None` until the next push.
impl<F: Future<Output = T>, T> FusedStream for FutureSet<F, T> {
    fn is_terminated(&self) -> bool {
        self.watched.is_terminated()
    }
}

impl<F: Future<Output = T>, T> Progress for FutureSet<F, T> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let set = self.get_mut();
        set.run(cx);
        set.watched.pend(cx);
    }

    #[cfg(feature = "std")]
    fn __survey(&self, survey: &mut crate::stuck::Survey) {
        self.add_to(survey);
    }
}

#[cfg(feature = "std")]
impl<F, T> FutureSet<F, T> {
    pub(crate) fn add_to(&self, survey: &mut crate::stuck::Survey) {
        if !self.is_empty() {
            survey.add(format_args!("{self:?}"));
        }
    }
}

impl<F, T> Nudged for FutureSet<F, T> {
    const NUDGE: Nudge<Self> = nudge_at!(is_nudged);
}

impl<F: Future<Output = T>, T> Default for FutureSet<F, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: IntoFuture<IntoFuture = F>, F: Future<Output = T>, T> Extend<A> for FutureSet<F, T> {
    fn extend<I: IntoIterator<Item = A>>(&mut self, futures: I) {
        for future in futures {
            self.push(future);
        }
    }
}

impl<A: IntoFuture<IntoFuture = F>, F: Future<Output = T>, T> FromIterator<A> for FutureSet<F, T> {
    fn from_iter<I: IntoIterator<Item = A>>(futures: I) -> Self {
        let mut set = Self::new();
        set.extend(futures);
        set
    }
}

impl<F, T> fmt::Debug for FutureSet<F, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = &mut f.debug_struct("FutureSet");
        self.watched.describe(fields.field("len", &self.len()), |key| key);
        fields.finish_non_exhaustive()
    }
}
