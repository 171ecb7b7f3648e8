//! Where the task's waker is kept for the messengers.

use alloc::boxed::Box;
use core::ptr::{self, NonNull};
use core::task::Waker;

use crate::sync::Ordering::{Acquire, Relaxed, Release};
use crate::sync::{AtomicPtr, UnsafeCell};

/// A waker that came while a messenger may have been using an older one. Waiting for that messenger
/// could take for ever, as it may be further down the poller's own stack.
struct Newer {
    waker: UnsafeCell<Waker>,
    older: *mut Newer,
}

pub(super) struct TaskCell {
    first: UnsafeCell<Option<Waker>>,
    newest: AtomicPtr<Newer>,
}

impl TaskCell {
    pub(super) fn new() -> Self {
        Self { first: UnsafeCell::new(None), newest: AtomicPtr::new(ptr::null_mut()) }
    }

    /// Lets `look` at the latest waker.
    ///
    /// # Safety
    ///
    /// The caller is the poller, or a messenger that has seen `armed` and has not returned.
    pub(super) unsafe fn with<R>(&self, look: impl FnOnce(Option<&Waker>) -> R) -> R {
        // SAFETY: TASK. Nothing is written or freed while such a caller looks.
        unsafe {
            match self.newest.load(Acquire).as_ref() {
                None => self.first.with(|first| look((*first).as_ref())),
                Some(newer) => newer.waker.with(|waker| look(Some(&*waker))),
            }
        }
    }

    /// Adds a waker, and leaves the older ones as they are. Only the poller calls it.
    #[cold]
    pub(super) fn supersede(&self, waker: Waker) {
        let newer = Newer { waker: UnsafeCell::new(waker), older: self.newest.load(Relaxed) };
        self.newest.swap(Box::into_raw(Box::new(newer)), Release);
    }

    /// Makes `waker` the only one. The others are dropped with the result.
    ///
    /// # Safety
    ///
    /// No messenger is using the cell, and none will until it is armed again.
    pub(super) unsafe fn replace(&self, waker: Option<Waker>) -> impl Sized + use<> {
        let newer = Chain(self.newest.load(Relaxed));
        self.newest.store(ptr::null_mut(), Relaxed);
        // SAFETY: TASK, by the caller's promise.
        (self.first.with_mut(|first| unsafe { first.replace(waker) }), newer)
    }
}

impl Drop for TaskCell {
    fn drop(&mut self) {
        drop(Chain(self.newest.load(Relaxed)));
    }
}

/// Owns a list of wakers.
struct Chain(*mut Newer);

impl Drop for Chain {
    #[inline]
    fn drop(&mut self) {
        while let Some(newer) = NonNull::new(self.0) {
            // SAFETY: TASK. It came from `Box::into_raw`, and nothing else can reach it any more.
            self.0 = unsafe { Box::from_raw(newer.as_ptr()) }.older;
        }
    }
}
