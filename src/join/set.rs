//! A set of futures that can grow and shrink while it is polled.

use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};

use futures_core::Stream;

use crate::engine::pool::{Key, Order, Pool};

/// A growable set of futures, and a stream of their outputs as they finish.
///
/// The stream gives `None` while the set is empty, and works again after a push. Futures start in
/// the order they were pushed, and never move. Their slots are used again, so the set keeps the
/// memory of its largest size until it is dropped.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::FutureSet;
/// use futures::StreamExt;
///
/// async fn links_on(page: u32) -> Vec<u32> {
///     if page < 4 { vec![page * 2, page * 2 + 1] } else { vec![] }
/// }
///
/// let mut crawl = FutureSet::new();
/// crawl.push(links_on(1));
///
/// let mut pages = 0;
/// while let Some((_key, links)) = crawl.next().await {
///     crawl.extend(links.into_iter().map(links_on));
///     pages += 1;
/// }
/// assert_eq!(pages, 7);
/// # });
/// ```
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing.
///
/// # Panics
///
/// A future's panic passes to the caller. If that is caught, the next poll drops the future and the
/// set carries on.
#[must_use = "streams do nothing unless polled"]
pub struct FutureSet<F, T = <F as Future>::Output> {
    pool: Pool<F, T>,
    last_poller: Option<Waker>,
    /// No push has woken `last_poller` since it polled.
    wake_owed: bool,
}

impl<F: Future<Output = T>, T> FutureSet<F, T> {
    /// Makes an empty set, without allocating.
    pub fn new() -> Self {
        Self { pool: Pool::new(Order::Completion), last_poller: None, wake_owed: false }
    }

    /// Adds a future, which starts at the next poll, and wakes the task that last polled the set.
    #[inline]
    pub fn push(&mut self, future: impl IntoFuture<IntoFuture = F>) -> Key {
        let key = self.pool.insert(future.into_future());
        self.wake_last_poller();
        key
    }
}

impl<F, T> FutureSet<F, T> {
    /// Drops a future, or its output if it has finished but the stream has not given that yet.
    ///
    /// Returns `false`, and does nothing, if the key's future has already left the set.
    ///
    /// ```
    /// let mut set = conjoin::FutureSet::new();
    /// let key = set.push(std::future::pending::<()>());
    /// assert_eq!(set.len(), 1);
    ///
    /// assert!(set.remove(key));
    /// assert!(set.is_empty());
    /// ```
    pub fn remove(&mut self, key: Key) -> bool {
        let removed = self.pool.remove(key);
        // A task that waits for the last future must learn that there is none.
        if removed && self.is_empty() {
            self.wake_last_poller();
        }
        removed
    }

    /// The number of outputs that the stream has yet to give.
    pub fn len(&self) -> usize {
        self.pool.len()
    }

    /// Whether the stream would give `None`.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    fn wake_last_poller(&mut self) {
        if let (true, Some(task)) = (self.wake_owed, &self.last_poller) {
            self.wake_owed = false;
            task.wake_by_ref();
        }
    }
}

impl<F: Future<Output = T>, T> Stream for FutureSet<F, T> {
    type Item = (Key, T);

    #[inline(always)]
    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<(Key, T)>> {
        match &mut self.last_poller {
            Some(task) => task.clone_from(cx.waker()),
            None => self.last_poller = Some(cx.waker().clone()),
        }
        self.wake_owed = true;
        match self.pool.next_output(cx) {
            None if !self.is_empty() => Poll::Pending,
            output => Poll::Ready(output),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len(), Some(self.len()))
    }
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
        f.debug_struct("FutureSet").field("len", &self.len()).finish_non_exhaustive()
    }
}
