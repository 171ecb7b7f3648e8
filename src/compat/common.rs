//! What the three sets share: a pool that holds no outputs, and futures' rules for wakes and panics.

use core::convert::Infallible;
use core::fmt::DebugStruct;
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};

use super::iterators::Listed;
use crate::engine::pool::{Change, Driver, Key, Order, Pool, WatchedPool};
use crate::pinned::slot::Slot;

pub(super) type Place<M> = Slot<M, Infallible>;

/// What the members are.
#[derive(Clone, Copy)]
pub(super) enum Sort {
    Futures,
    Streams,
}

pub(super) struct Set<M> {
    /// It keeps only a task that was given `Pending`. futures wakes that at once if it has polled
    /// every member, and so often comes to see a change that follows. Here the change wakes it.
    watched: WatchedPool<Place<M>>,
}

impl<M> Set<M> {
    pub(super) fn new() -> Self {
        Self { watched: WatchedPool::new(Order::Completion) }
    }

    pub(super) fn len(&self) -> usize {
        self.watched.pool.len()
    }

    pub(super) fn is_terminated(&self) -> bool {
        self.watched.is_terminated()
    }

    #[inline]
    pub(super) fn push(&mut self, make: impl FnOnce() -> M) {
        self.watched.push(|| Slot::new(make()));
    }

    pub(super) fn clear(&mut self) {
        self.watched.wake();
        *self = Self::new();
    }

    /// Polls what is due until the driver stops at an item. [`Self::answer`] must follow.
    pub(super) fn run(&mut self, driver: impl Driver<Place<M>>, cx: &mut Context<'_>) {
        if self.len() > 0 {
            let on_panic = OnPanic { pool: &mut self.watched.pool, task: cx.waker() };
            let _ = on_panic.pool.run(Alone(driver), cx);
            mem::forget(on_panic);
        }
    }

    /// Ends a poll, with the item that it has found.
    ///
    /// In futures, the other members can still wake a task that takes an item and then sleeps
    /// without polling again. There are programs that work only by that.
    pub(super) fn answer<T>(
        &mut self,
        item: Option<T>,
        of: Sort,
        cx: &Context<'_>,
    ) -> Poll<Option<T>> {
        let pool = &mut self.watched.pool;
        let running = pool.members.running();
        match (&item, of) {
            (None, _) if pool.len() == 0 => self.watched.terminate(),
            (None, _) => {
                self.watched.pend(cx);
                return Poll::Pending;
            }
            (Some(_), Sort::Futures) if running > 0 => pool.scheduler.pend_after_stop(cx),
            // This set never yields beside an item, but must change who is first as often as if it did.
            (Some(_), Sort::Streams) if running > 1 && pool.scheduler.must_yield() => pool.pend(cx),
            // The stream that gave the item is due, so `pend` would do this too, and upset the turns.
            (Some(_), Sort::Streams) if running > 1 => cx.waker().wake_by_ref(),
            (Some(_), _) => {}
        }
        self.watched.pool.fit();
        Poll::Ready(item)
    }

    /// A member is named by the number of pushes before its own, since the set was made or cleared.
    pub(super) fn describe(&self, fields: &mut DebugStruct<'_, '_>) {
        self.watched.describe(fields, Key::serial);
    }

    pub(super) fn iter(&self) -> Listed<Pin<&M>> {
        let members = self.watched.pool.members.iter();
        Listed::new(self.len(), members.filter_map(|(key, place)| Some((key, place.input_ref()?))))
    }

    pub(super) fn iter_mut(&mut self) -> Listed<Pin<&mut M>> {
        let (len, members) = (self.len(), self.watched.pool.members.iter_mut());
        Listed::new(len, members.filter_map(|(key, place)| Some((key, place.input()?))))
    }

    pub(super) fn into_members(mut self) -> Listed<M>
    where
        M: Unpin,
    {
        self.watched.wake();
        let (len, members) = (self.len(), self.watched.pool.members.iter_mut());
        let taken = members.filter_map(|(key, place)| {
            let Slot::Running { input, .. } = mem::replace(place.get_mut(), Slot::Empty) else {
                return None;
            };
            Some((key, input))
        });
        Listed::new(len, taken)
    }
}

/// Polls as another driver does, for a caller that takes `Pending` to mean that no member is ready.
struct Alone<D>(D);

impl<M, D: Driver<Place<M>>> Driver<Place<M>> for Alone<D> {
    const ARE_STREAMS: bool = D::ARE_STREAMS;
    const STAND_ALONE: bool = true;

    #[inline(always)]
    fn poll(&mut self, key: Key, place: Pin<&mut Place<M>>, cx: &mut Context<'_>) -> Change {
        self.0.poll(key, place, cx)
    }
}

/// Drops a member as its panic unwinds, so that what it holds is free by the time that is caught.
struct OnPanic<'a, M> {
    pool: &'a mut Pool<M>,
    /// The run may have left members due, and no waker for the rest.
    task: &'a Waker,
}

impl<M> Drop for OnPanic<'_, M> {
    fn drop(&mut self) {
        self.pool.members.evict_panicked();
        self.task.wake_by_ref();
    }
}

/// Defines the methods of a set that is no more than its field `set`.
macro_rules! unordered_methods {
    ($Set:ident<$M:ident>) => {
        impl<$M> $Set<$M> {
            /// Makes an empty set, without allocating.
            pub fn new() -> Self {
                Self { set: Set::new() }
            }

            /// The number of members that have not been seen to end.
            pub fn len(&self) -> usize {
                self.set.len()
            }

            /// Whether the set has no members.
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// Adds a member. It starts only when the set is polled again.
            #[inline]
            pub fn push(&mut self, member: $M) {
                self.set.push(|| member);
            }

            /// Drops every member.
            pub fn clear(&mut self) {
                self.set.clear();
            }
        }
    };
}
pub(super) use unordered_methods;

/// Implements the traits that each set has, given `new`, `len`, a field `set` and a way to push.
macro_rules! set_traits {
    ($Set:ident<$M:ident $(: $bound:ident)?>, $Polled:ident, $push:ident) => {
        /// The set is terminated from when it gives `None` until it is pushed to or cleared.
        impl<$M: $Polled> futures_core::FusedStream for $Set<$M> {
            fn is_terminated(&self) -> bool {
                self.set.is_terminated()
            }
        }

        impl<$M $(: $bound)?> Default for $Set<$M> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<$M $(: $bound)?> Extend<$M> for $Set<$M> {
            fn extend<I: IntoIterator<Item = $M>>(&mut self, members: I) {
                members.into_iter().for_each(|member| self.$push(member));
            }
        }

        impl<$M $(: $bound)?> FromIterator<$M> for $Set<$M> {
            fn from_iter<I: IntoIterator<Item = $M>>(members: I) -> Self {
                let mut set = Self::new();
                set.extend(members);
                set
            }
        }

        impl<$M $(: $bound)?> core::fmt::Debug for $Set<$M> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let mut fields = f.debug_struct(stringify!($Set));
                self.set.describe(fields.field("len", &self.len()));
                fields.finish_non_exhaustive()
            }
        }
    };
}
pub(super) use set_traits;
