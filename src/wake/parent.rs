//! The meeting point of one poller and many wakers: a stack of woken nodes, and the waker of the
//! task to notify when the stack stops being empty. One word guards both.

#![allow(unsafe_code)]

use core::ptr::{self, NonNull};
use core::task::Waker;

use crate::sync::Ordering::{AcqRel, Acquire, Relaxed, Release};
use crate::sync::{AtomicBool, AtomicPtr, UnsafeCell, spin_loop};

/// # Invariant CELL
///
/// `waker` has one owner at a time. It is the poller while `lent` is false. The poller lends it by
/// setting `lent` and then making `head` armed. Whoever replaces the armed `head` owns it from then
/// on. If that is a pusher, it hands the cell back by clearing `lent`.
pub(super) struct Parent<Node> {
    /// The top of the stack; null if it is empty; [`Self::ARMED`] if it is empty and the next push
    /// is to wake the task.
    head: AtomicPtr<Node>,
    lent: AtomicBool,
    waker: UnsafeCell<Option<Waker>>,
}

/// The addresses that identify the waker in the cell, which the poller may not read while it is lent.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct WakerId(usize, usize);

impl WakerId {
    #[inline]
    fn of(waker: &Waker) -> Self {
        Self(waker.data().addr(), ptr::from_ref(waker.vtable()).addr())
    }
}

impl<Node> Parent<Node> {
    /// No node has this address, as nodes are aligned to more than a byte.
    const ARMED: *mut Node = ptr::without_provenance_mut(1);

    pub(super) fn new() -> Self {
        Self {
            head: AtomicPtr::new(ptr::null_mut()),
            lent: AtomicBool::new(false),
            waker: UnsafeCell::new(None),
        }
    }

    /// Pushes `node`, whose link is `next`, and returns the task's waker if it is to be woken.
    #[inline]
    pub(super) fn push(&self, node: NonNull<Node>, next: &AtomicPtr<Node>) -> Option<Waker> {
        let mut head = self.head.load(Relaxed);
        loop {
            next.store(Self::top(head), Relaxed);
            match self.head.compare_exchange_weak(head, node.as_ptr(), AcqRel, Relaxed) {
                Ok(_) => break,
                Err(newer) => head = newer,
            }
        }
        if head != Self::ARMED {
            return None;
        }
        // SAFETY: CELL. This call replaced the armed head, so it owns the cell.
        let waker = self.waker.with_mut(|cell| unsafe { (*cell).take() });
        self.lent.store(false, Release);
        waker
    }

    /// Takes the stack, and sees to it that `waker` is woken by the next push at the latest.
    ///
    /// # Safety
    ///
    /// The caller is the one poller: this and [`Self::disarm`] never run at the same time.
    #[inline]
    pub(super) unsafe fn take(&self, waker: &Waker, armed_with: &mut WakerId) -> *mut Node {
        if self.head.load(Relaxed) == Self::ARMED && *armed_with == WakerId::of(waker) {
            return ptr::null_mut();
        }
        let waker = waker.clone();
        if !self.reclaim_cell() {
            // A pusher is in the act of taking the old waker. Come back rather than wait for it.
            waker.wake();
            spin_loop();
            return self.head.swap(ptr::null_mut(), AcqRel);
        }
        *armed_with = WakerId::of(&waker);
        // SAFETY: CELL. The poller has just reclaimed the cell.
        let old = self.waker.with_mut(|cell| unsafe { (*cell).replace(waker) });
        // Dropped before the stack is taken, so that a panic here loses no wake.
        drop(old);
        self.lent.store(true, Relaxed);
        self.head.swap(Self::ARMED, AcqRel)
    }

    /// Lets go of the task's waker, so that late wakes neither wake the task nor keep it alive.
    ///
    /// # Safety
    ///
    /// As for [`Self::take`].
    pub(super) unsafe fn disarm(&self) -> Option<Waker> {
        if !self.reclaim_cell() {
            return None;
        }
        // SAFETY: CELL. The poller has just reclaimed the cell.
        self.waker.with_mut(|cell| unsafe { (*cell).take() })
    }

    /// Makes the poller the owner of the cell, unless a pusher has it.
    #[inline]
    fn reclaim_cell(&self) -> bool {
        if !self.lent.load(Acquire) {
            return true;
        }
        let disarmed = self.head.compare_exchange(Self::ARMED, ptr::null_mut(), Acquire, Relaxed);
        if disarmed.is_ok() {
            self.lent.store(false, Relaxed);
        }
        disarmed.is_ok()
    }

    #[inline]
    fn top(head: *mut Node) -> *mut Node {
        if head == Self::ARMED { ptr::null_mut() } else { head }
    }
}
