//! A task to poll with. A lost wake leaves it asleep, which loom reports as a deadlock.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Wake, Waker};

use loom::alloc::Track;
use loom::sync::Notify;

/// The flag and the count of references are `std`'s, so that they order nothing in loom.
struct Bell {
    notify: Track<Notify>,
    has_rung: AtomicBool,
}

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        self.has_rung.store(true, Relaxed);
        self.notify.get_ref().notify();
    }
}

pub struct Task {
    bell: Arc<Bell>,
    pub waker: Waker,
}

impl Task {
    pub fn new() -> Self {
        let bell = Arc::new(Bell { notify: Track::new(Notify::new()), has_rung: false.into() });
        Self { waker: Waker::from(bell.clone()), bell }
    }

    /// Whether it was woken since this was last asked.
    pub fn take_wake(&self) -> bool {
        self.bell.has_rung.swap(false, Relaxed)
    }

    /// Whether a clone of its waker is held elsewhere.
    pub fn is_held(&self) -> bool {
        Arc::strong_count(&self.bell) > 2
    }

    /// Calls `is_done` now and after each wake, until it holds.
    pub fn block_on(&self, mut is_done: impl FnMut(&Waker) -> bool) {
        while !is_done(&self.waker) {
            self.bell.notify.get_ref().wait();
        }
    }
}
