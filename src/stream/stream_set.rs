//! A set of streams that can grow and shrink while it is polled.

use core::convert::Infallible;
use core::fmt;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::{FusedStream, Stream};

use crate::engine::pool::{Key, Order, UntilItem, WatchedPool};
use crate::pinned::slot::Slot;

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
/// The set has no `alongside`. To keep its streams going while you await something, give that to a
/// [`FutureSet`](crate::FutureSet) in another arm, or use a pipeline's `merge_map`.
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
        self.watched.push(|| Slot::new(stream))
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

    /// The key's stream, if it is still in the set.
    pub fn get(&self, key: Key) -> Option<&S> {
        Some(self.watched.pool.members.get(key)?.input_ref()?.get_ref())
    }

    /// The key's stream, to change or to replace.
    ///
    /// The stream is then polled again without waiting for a wake, and the task that last polled the
    /// set is woken. So a task that calls this at every one of its polls never sleeps.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::stream::StreamSet;
    /// use futures::{FutureExt, StreamExt, stream};
    ///
    /// let mut feeds = StreamSet::new();
    /// let key = feeds.push(stream::pending().boxed());
    /// assert_eq!(feeds.next().now_or_never(), None);
    ///
    /// *feeds.get_mut(key).unwrap() = stream::iter([7]).boxed();
    /// assert_eq!(feeds.next().await, Some((key, 7)));
    /// # });
    /// ```
    pub fn get_mut(&mut self, key: Key) -> Option<&mut S>
    where
        S: Unpin,
    {
        Some(self.watched.get_mut(key)?.input()?.get_mut())
    }

    /// The streams with their keys, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Key, &S)> {
        let members = self.watched.pool.members.iter();
        members.filter_map(|(key, slot)| Some((key, slot.input_ref()?.get_ref())))
    }

    /// Like [`iter`](Self::iter), but it treats each stream that it gives as
    /// [`get_mut`](Self::get_mut) does.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Key, &mut S)>
    where
        S: Unpin,
    {
        self.watched.iter_mut().filter_map(|(key, slot)| Some((key, slot.input()?.get_mut())))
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
            let _ = self.watched.pool.run(UntilItem { item: &mut item, pull }, cx);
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

impl<S: Stream> Stream for StreamSet<S> {
    type Item = (Key, S::Item);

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
        self.watched.describe(fields.field("len", &self.len()), |key| key);
        fields.finish_non_exhaustive()
    }
}
