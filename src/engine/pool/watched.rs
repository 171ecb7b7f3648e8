//! A pool that the user changes between polls, and the task that must hear of it. The sets are this.

use core::pin::Pin;
use core::task::{Context, Poll, Waker};

use super::{Key, Member, Order, Pool};

pub(crate) struct WatchedPool<M> {
    pub(crate) pool: Pool<M>,
    watcher: Watcher,
    /// How many members the user has taken out, which `Debug` does not count as finished.
    pub(super) removed: u64,
    is_terminated: bool,
}

impl<M> WatchedPool<M> {
    /// Wakes the task that last polled the pool, unless that has been done since.
    #[inline]
    pub(crate) fn wake(&mut self) {
        self.watcher.wake();
    }

    pub(crate) fn clear(&mut self) {
        if self.pool.len() != 0 {
            self.wake();
        }
        self.removed += self.pool.len() as u64;
        self.pool.clear();
    }

    /// Whether `None` has been given since the last push.
    pub(crate) fn is_terminated(&self) -> bool {
        self.is_terminated
    }

    /// Ends a poll with an item. The task is kept even so, since it may push and then return `Pending`.
    #[inline]
    pub(crate) fn give<T>(&mut self, item: T, cx: &Context<'_>) -> Poll<Option<T>> {
        self.watcher.note_poll(cx.waker());
        Poll::Ready(Some(item))
    }

    /// Ends a poll that found the pool empty. A later push wakes the task.
    pub(crate) fn give_none<T>(&mut self, cx: &Context<'_>) -> Poll<Option<T>> {
        self.terminate();
        self.watcher.note_poll(cx.waker());
        Poll::Ready(None)
    }

    /// Like [`Self::give_none`], but it does not keep the task.
    pub(crate) fn terminate(&mut self) {
        self.pool.rest();
        self.is_terminated = true;
    }

    /// Ends a poll that has nothing to give yet.
    #[inline]
    pub(crate) fn pend(&mut self, cx: &Context<'_>) {
        self.pool.pend(cx);
        self.watcher.note_poll(cx.waker());
    }
}

impl<M: Member> WatchedPool<M> {
    pub(crate) fn new(order: Order) -> Self {
        Self {
            pool: Pool::new(order),
            watcher: Watcher::default(),
            removed: 0,
            is_terminated: false,
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, make: impl FnOnce() -> M) -> Key {
        let key = self.pool.members.enqueue(make);
        self.is_terminated = false;
        self.wake();
        key
    }

    /// Drops a member. The task is woken if the pool becomes empty, or if `may_unblock` says that it
    /// may then have work to do. It is woken first, as the drop may panic.
    pub(crate) fn remove(&mut self, key: Key, may_unblock: bool) -> bool {
        let is_member = self.pool.members.contains(key);
        if is_member && (self.pool.len() == 1 || may_unblock) {
            self.wake();
        }
        self.removed += u64::from(is_member);
        self.pool.remove(key)
    }

    /// The member is made due and the task is woken, as the user may change what it waits for.
    pub(crate) fn get_mut(&mut self, key: Key) -> Option<Pin<&mut M>> {
        let member = self.pool.members.get_mut(key)?;
        self.pool.scheduler.make_due(key.index());
        self.watcher.wake();
        Some(member)
    }

    /// Treats each member that it gives as [`Self::get_mut`] does.
    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (Key, Pin<&mut M>)> {
        self.pool.members.iter_mut().inspect(|(key, _)| {
            self.pool.scheduler.make_due(key.index());
            self.watcher.wake();
        })
    }
}

/// The task that last polled a pool, which is woken at most once for each poll.
#[derive(Default)]
struct Watcher {
    task: Option<Waker>,
    is_wake_owed: bool,
}

impl Watcher {
    #[inline]
    fn note_poll(&mut self, task: &Waker) {
        self.is_wake_owed = true;
        match &mut self.task {
            Some(kept) => kept.clone_from(task),
            None => self.task = Some(task.clone()),
        }
    }

    #[inline]
    fn wake(&mut self) {
        if core::mem::take(&mut self.is_wake_owed) {
            self.task.iter().for_each(Waker::wake_by_ref);
        }
    }
}
