//! A set of streams that can grow and shrink while it is polled.

use core::convert::Infallible;
use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::{FusedStream, Stream};

use crate::engine::pool::{Change, Driver, Key, Order, WatchedPool};
use crate::engine::slot::Slot;

/// A growable set of streams, and a stream of their items, each with the key of its stream.
///
/// Busy streams get equal turns, also one that joins late, and an idle stream costs no polls. A
/// stream that ends leaves the set. The set gives `None` while it is empty, and works again after a
/// push. Its memory follows its size up and down. To choose the keys yourself, use
/// [`StreamMap`](super::StreamMap).
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::stream::StreamSet;
/// use futures::stream::{StreamExt, iter};
///
/// let mut feeds = StreamSet::new();
/// let (low, high) = (feeds.push(iter(1..3)), feeds.push(iter(10..20)));
/// assert_eq!(feeds.next().await, Some((low, 1)));
/// assert_eq!(feeds.next().await, Some((high, 10)));
///
/// feeds.remove(high);
/// assert_eq!(feeds.collect::<Vec<_>>().await, [(low, 2)]);
/// # });
/// ```
///
/// In an arm of `select!`, write `Some((key, item)) = feeds.next()`, which is skipped while the set is
/// empty. A stream leaves without notice, so to learn of its end, `chain` a last item to it.
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing. No item is taken from a stream ahead of time, so a removal
/// loses none either.
///
/// # Panics
///
/// A stream's panic passes to the caller, and the stream leaves the set. If the panic is caught,
/// the next poll drops the stream and the set carries on.
#[must_use = "streams do nothing unless polled"]
pub struct StreamSet<S> {
    pub(super) watched: WatchedPool<Slot<S, Infallible>>,
}

impl<S> StreamSet<S> {
    /// Makes an empty set, without allocating.
    pub fn new() -> Self {
        Self { watched: WatchedPool::new(Order::Completion) }
    }

    /// Adds a stream, and wakes the task that last polled the set.
    pub fn push(&mut self, stream: S) -> Key {
        self.watched.push(Slot::new(stream))
    }

    /// Drops a stream. Returns `false`, and does nothing, if it has already left the set.
    pub fn remove(&mut self, key: Key) -> bool {
        // No stream waits for another.
        self.watched.remove(key, false)
    }

    /// Whether the key's stream is still in the set.
    pub fn contains(&self, key: Key) -> bool {
        self.watched.pool.members.contains(key)
    }

    /// Drops every stream. Later keys still differ from all earlier ones.
    pub fn clear(&mut self) {
        self.watched.clear();
    }

    /// The number of streams that have not been seen to end.
    pub fn len(&self) -> usize {
        self.watched.pool.len()
    }

    /// Whether the set has no streams.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Gives the next item, where `pull` is what polls one stream.
    #[inline]
    pub(super) fn poll_with<T>(
        &mut self,
        cx: &mut Context<'_>,
        pull: impl FnMut(Key, Pin<&mut S>, &mut Context<'_>) -> Poll<Option<T>>,
    ) -> Poll<Option<T>> {
        let mut item = None;
        if !self.is_empty() && !self.watched.pool.scheduler.must_yield() {
            let _ = self.watched.pool.run(FirstItem { item: &mut item, pull }, cx);
            self.watched.pool.fit();
        }
        if let Some(item) = item {
            return self.watched.give(item, cx);
        }
        if self.is_empty() {
            return self.watched.give_none(cx);
        }
        self.watched.pend(cx);
        Poll::Pending
    }

    pub(super) fn has_given_none(&self) -> bool {
        self.watched.is_terminated()
    }
}

/// Stops a run at the first item.
struct FirstItem<'a, T, P> {
    item: &'a mut Option<T>,
    pull: P,
}

impl<S, T, P> Driver<Slot<S, Infallible>> for FirstItem<'_, T, P>
where
    P: FnMut(Key, Pin<&mut S>, &mut Context<'_>) -> Poll<Option<T>>,
{
    const ARE_STREAMS: bool = true;

    #[inline(always)]
    fn poll(
        &mut self,
        key: Key,
        slot: Pin<&mut Slot<S, Infallible>>,
        cx: &mut Context<'_>,
    ) -> Change {
        match slot.input().map(|stream| (self.pull)(key, stream, cx)) {
            Some(Poll::Pending) => Change::Pending,
            Some(Poll::Ready(None)) | None => Change::Ended,
            Some(Poll::Ready(item)) => {
                *self.item = item;
                Change::Stop
            }
        }
    }
}

impl<S: Stream> Stream for StreamSet<S> {
    type Item = (Key, S::Item);

    #[inline]
    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.poll_with(cx, |key, stream, cx| stream.poll_next(cx).map(|item| Some((key, item?))))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.is_empty().then_some(0))
    }
}

/// The set is terminated from when it gives `None` until the next push.
impl<S: Stream> FusedStream for StreamSet<S> {
    fn is_terminated(&self) -> bool {
        self.has_given_none()
    }
}

impl<S> Default for StreamSet<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S> Extend<S> for StreamSet<S> {
    fn extend<I: IntoIterator<Item = S>>(&mut self, streams: I) {
        for stream in streams {
            self.push(stream);
        }
    }
}

impl<S> FromIterator<S> for StreamSet<S> {
    fn from_iter<I: IntoIterator<Item = S>>(streams: I) -> Self {
        let mut set = Self::new();
        set.extend(streams);
        set
    }
}

impl<S> fmt::Debug for StreamSet<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = &mut f.debug_struct("StreamSet");
        self.watched.describe(fields, |key| key);
        fields.finish_non_exhaustive()
    }
}
