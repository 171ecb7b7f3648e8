//! A set of streams under the user's own keys.

use core::borrow::Borrow;
use core::fmt;
use core::hash::Hash;
use core::pin::Pin;
use core::task::{Context, Poll};
use std::collections::HashMap;

use futures_core::{FusedStream, Stream};
use pin_project_lite::pin_project;

use super::StreamSet;
use crate::Key;

/// A map's table may have room for this many keys more than four times those that it holds.
const SPARE_KEYS: usize = 1024;

pin_project! {
    struct Named<K, S> {
        name: K,
        #[pin]
        stream: S,
    }
}

/// A [`StreamSet`] under keys of your own. Each item comes with a clone of its stream's key.
///
/// Turns, `select!`, cancel safety and panics are as for [`StreamSet`]. The streams need not be `Unpin`.
/// A [recipe](crate::manual::loops#learning-that-a-stream-in-a-streammap-has-ended) shows how to learn of a stream's end.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::stream::StreamMap;
/// use futures::stream::{StreamExt, iter};
///
/// let mut clients = StreamMap::new();
/// clients.insert("ada".to_string(), iter(vec!["hello", "bye"]));
/// clients.insert("bob".to_string(), iter(vec!["spam"]));
/// assert!(clients.remove("bob"));
///
/// assert_eq!(clients.next().await, Some(("ada".to_string(), "hello")));
/// assert!(clients.keys().eq(["ada"]));
/// # });
/// ```
#[must_use = "streams do nothing unless polled"]
pub struct StreamMap<K, S> {
    set: StreamSet<Named<K, S>>,
    keys: HashMap<K, Key>,
}

// The streams are pinned on the heap, and nothing else is pinned at all.
impl<K, S> Unpin for StreamMap<K, S> {}

impl<K, S> StreamMap<K, S> {
    /// Makes an empty map, without allocating.
    pub fn new() -> Self {
        Self { set: StreamSet::new(), keys: HashMap::new() }
    }

    /// The keys of the streams in the map, in no particular order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &K> {
        self.keys.keys()
    }

    /// The streams with their keys, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &S)> {
        self.set.iter().map(|(_, named)| (&named.name, &named.stream))
    }

    /// Like [`iter`](Self::iter), but it treats each stream that it gives as
    /// [`get_mut`](Self::get_mut) does.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&K, &mut S)>
    where
        S: Unpin,
    {
        self.set.iter_mut().map(|(_, named)| (&named.name, &mut named.stream))
    }

    /// Drops every stream.
    pub fn clear(&mut self) {
        let _keys = core::mem::take(&mut self.keys);
        self.set.clear();
    }

    /// The number of streams that have not been seen to end.
    pub fn len(&self) -> usize {
        self.set.len()
    }

    /// Whether the map has no streams.
    pub fn is_empty(&self) -> bool {
        self.set.is_empty()
    }
}

impl<K: Hash + Eq, S> StreamMap<K, S> {
    /// Adds a stream, and wakes the task that last polled the map.
    ///
    /// If the key had a stream, that one is dropped and the result is `true`.
    pub fn insert(&mut self, key: K, stream: S) -> bool
    where
        K: Clone,
    {
        let member = self.set.push(Named { name: key.clone(), stream });
        self.keys.insert(key, member).is_some_and(|replaced| self.set.remove(replaced))
    }

    /// Drops the key's stream. Returns `false`, and does nothing, if it has none.
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        forget(&mut self.keys, key).is_some_and(|member| self.set.remove(member))
    }

    /// Whether the key has a stream.
    pub fn contains_key<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains_key(key)
    }

    /// The key's stream, if it has one.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&S>
    where
        K: Borrow<Q>,
    {
        Some(&self.set.get(*self.keys.get(key)?)?.stream)
    }

    /// The key's stream, to change or to replace.
    ///
    /// The stream is then polled again without waiting for a wake, and the task that last polled the
    /// map is woken. To call this for each message is fine, but a hand-written `poll` that always
    /// calls it never sleeps.
    pub fn get_mut<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<&mut S>
    where
        K: Borrow<Q>,
        S: Unpin,
    {
        Some(&mut self.set.get_mut(*self.keys.get(key)?)?.stream)
    }
}

fn forget<K: Hash + Eq + Borrow<Q>, Q: Hash + Eq + ?Sized>(
    keys: &mut HashMap<K, Key>,
    key: &Q,
) -> Option<Key> {
    let member = keys.remove(key);
    if keys.capacity() > 4 * keys.len() + SPARE_KEYS {
        keys.shrink_to(2 * keys.len());
    }
    member
}

/// Forgets the key of a stream that ends or panics.
struct Leaving<'a, K: Hash + Eq> {
    keys: &'a mut HashMap<K, Key>,
    name: Option<&'a K>,
}

impl<K: Hash + Eq> Drop for Leaving<'_, K> {
    fn drop(&mut self) {
        if let Some(name) = self.name {
            forget(self.keys, name);
        }
    }
}

impl<K: Hash + Eq + Clone, S: Stream> Stream for StreamMap<K, S> {
    type Item = (K, S::Item);

    #[inline]
    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Self { set, keys } = self.get_mut();
        set.poll_with(cx, |_, named, cx| {
            let named = named.project();
            let mut leaving = Leaving { keys, name: Some(named.name) };
            let polled =
                named.stream.poll_next(cx).map(|item| item.map(|item| (named.name.clone(), item)));
            if !matches!(polled, Poll::Ready(None)) {
                leaving.name = None;
            }
            polled
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.is_empty().then_some(0))
    }
}

/// The map is terminated from when it gives `None` until the next insertion.
impl<K: Hash + Eq + Clone, S: Stream> FusedStream for StreamMap<K, S> {
    fn is_terminated(&self) -> bool {
        self.set.has_given_none()
    }
}

impl<K, S> Default for StreamMap<K, S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Hash + Eq + Clone, S> Extend<(K, S)> for StreamMap<K, S> {
    fn extend<I: IntoIterator<Item = (K, S)>>(&mut self, streams: I) {
        for (key, stream) in streams {
            self.insert(key, stream);
        }
    }
}

impl<K: Hash + Eq + Clone, S> FromIterator<(K, S)> for StreamMap<K, S> {
    fn from_iter<I: IntoIterator<Item = (K, S)>>(streams: I) -> Self {
        let mut map = Self::new();
        map.extend(streams);
        map
    }
}

impl<K, S> fmt::Debug for StreamMap<K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = &mut f.debug_struct("StreamMap");
        self.set.watched.describe(fields.field("len", &self.len()), Key::serial);
        fields.finish_non_exhaustive()
    }
}
