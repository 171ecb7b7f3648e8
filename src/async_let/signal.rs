//! A flag that is raised once, and the futures that wait for it.
//!
//! The waiters are linked through their own pinned memory, so waiting never allocates, and a waiter
//! that is dropped leaves nothing behind.

#![allow(unsafe_code)]

use core::cell::Cell;
use core::hint::spin_loop;
use core::marker::PhantomPinned;
use core::pin::Pin;
use core::ptr::{self, NonNull};
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Release};
use core::task::{Poll, Waker};

type Link = Option<NonNull<Node>>;

/// Says when a cell has been filled.
///
/// # Invariants
///
/// 1. `first`, `last` and the nodes of this signal's waiters are used only while `locked` is held.
/// 2. A node is in the list exactly when it has a waker.
/// 3. A node in the list is alive and in place: its waiter is pinned, and unlinks it when dropped.
pub struct Signal {
    raised: AtomicBool,
    /// Held for a few stores, and never while a waker's code runs. It is contended only if a handle
    /// has been lent to a scoped thread.
    locked: AtomicBool,
    first: Cell<Link>,
    last: Cell<Link>,
}

// SAFETY: the list is behind the lock (invariant 1), and holds only wakers, which are `Send`.
unsafe impl Send for Signal {}
// SAFETY: as for `Send`.
unsafe impl Sync for Signal {}

struct Node {
    waker: Cell<Option<Waker>>,
    previous: Cell<Link>,
    next: Cell<Link>,
}

impl Signal {
    pub(super) const fn new() -> Self {
        Self {
            raised: AtomicBool::new(false),
            locked: AtomicBool::new(false),
            first: Cell::new(None),
            last: Cell::new(None),
        }
    }

    /// Wakes nobody: [`wake_waiters`](Self::wake_waiters) must follow.
    #[inline]
    pub(super) fn raise(&self) {
        self.raised.store(true, Release);
    }

    #[inline]
    pub(super) fn is_raised(&self) -> bool {
        self.raised.load(Acquire)
    }

    /// Wakes, oldest first, those that have not yet seen the raised flag for themselves.
    pub(super) fn wake_waiters(&self) {
        loop {
            let Some(waker) = self.lock().pop() else { return };
            waker.wake();
        }
    }

    #[inline]
    fn lock(&self) -> List<'_> {
        while self.locked.swap(true, Acquire) {
            spin_loop();
        }
        List(self)
    }
}

/// The waiters of a signal whose lock is held.
struct List<'a>(&'a Signal);

impl List<'_> {
    fn node(&self, link: Link) -> Option<&Node> {
        // SAFETY: every link here was read from the list under this lock, so its node is alive
        // (invariant 3), and its waiter's drop cannot finish before the lock is released.
        link.map(|node| unsafe { node.as_ref() })
    }

    /// Gives `node` a waker, and returns the one that it had.
    ///
    /// # Safety
    ///
    /// `node` must be that of a pinned waiter for this signal.
    unsafe fn insert(&self, node: &Node, waker: Waker) -> Option<Waker> {
        let replaced = node.waker.replace(Some(waker));
        if replaced.is_none() {
            let link = Some(NonNull::from(node));
            let previous = self.0.last.replace(link);
            node.previous.set(previous);
            node.next.set(None);
            self.node(previous).map_or(&self.0.first, |previous| &previous.next).set(link);
        }
        replaced
    }

    /// `node` is of this signal, as `insert` demands, or has never been in a list.
    #[inline]
    fn remove(&self, node: &Node) -> Option<Waker> {
        let waker = node.waker.take()?;
        let (previous, next) = (node.previous.get(), node.next.get());
        self.node(previous).map_or(&self.0.first, |previous| &previous.next).set(next);
        self.node(next).map_or(&self.0.last, |next| &next.previous).set(previous);
        Some(waker)
    }

    fn pop(&self) -> Option<Waker> {
        self.remove(self.node(self.0.first.get())?)
    }
}

impl Drop for List<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.locked.store(false, Release);
    }
}

/// One wait for a signal.
pub(super) struct Waiter<'a> {
    signal: &'a Signal,
    /// The addresses in the waker that the node was last given, until the waiter leaves the list.
    /// Only the waiter uses it, so a poll that changes nothing takes no lock.
    registered: Cell<Option<[usize; 2]>>,
    node: Node,
    _pinned: PhantomPinned,
}

// SAFETY: the node is behind the signal's lock (invariant 1), and its waker is `Send`.
unsafe impl Send for Waiter<'_> {}
// SAFETY: a waiter is used only through exclusive references.
unsafe impl Sync for Waiter<'_> {}

fn addresses(waker: &Waker) -> [usize; 2] {
    [waker.data().addr(), ptr::from_ref(waker.vtable()).addr()]
}

impl<'a> Waiter<'a> {
    pub(super) const fn new(signal: &'a Signal) -> Self {
        let node =
            Node { waker: Cell::new(None), previous: Cell::new(None), next: Cell::new(None) };
        Self { signal, registered: Cell::new(None), node, _pinned: PhantomPinned }
    }

    /// Ready once the signal is raised.
    #[inline]
    pub(super) fn poll(self: Pin<&mut Self>, waker: &Waker) -> Poll<()> {
        let this = self.into_ref();
        if !this.signal.is_raised()
            && (this.registered.get() == Some(addresses(waker)) || this.register(waker))
        {
            return Poll::Pending;
        }
        this.leave();
        Poll::Ready(())
    }

    /// Returns `false` if the signal was raised in the meantime.
    fn register(self: Pin<&Self>, waker: &Waker) -> bool {
        // Declared before the lock is taken, so that a waker left here is dropped after its release.
        let waker = waker.clone();
        let list = self.signal.lock();
        if self.signal.is_raised() {
            return false;
        }
        self.registered.set(Some(addresses(&waker)));
        // SAFETY: this waiter is pinned, and `list` is its signal's.
        let replaced = unsafe { list.insert(&self.get_ref().node, waker) };
        drop(list);
        drop(replaced);
        true
    }

    #[inline]
    fn leave(&self) {
        if self.registered.take().is_some() {
            let waker = self.signal.lock().remove(&self.node);
            drop(waker);
        }
    }
}

impl Drop for Waiter<'_> {
    #[inline]
    fn drop(&mut self) {
        self.leave();
    }
}
