//! A task to poll with. A lost wake leaves it asleep, which loom reports as a deadlock.

use std::sync::Arc;
use std::task::{Wake, Waker};

use loom::alloc::Track;
use loom::sync::Notify;

/// The count of references is `std`'s, so that cloning and dropping a waker orders nothing in loom.
struct Bell(Track<Notify>);

impl Wake for Bell {
    fn wake(self: Arc<Self>) {
        self.0.get_ref().notify();
    }
}

pub struct Task {
    bell: Arc<Bell>,
    pub waker: Waker,
}

impl Task {
    pub fn new() -> Self {
        let bell = Arc::new(Bell(Track::new(Notify::new())));
        Self { waker: Waker::from(bell.clone()), bell }
    }

    /// Calls `is_done` now and after each wake, until it holds.
    pub fn block_on(&self, mut is_done: impl FnMut(&Waker) -> bool) {
        while !is_done(&self.waker) {
            self.bell.0.get_ref().wait();
        }
    }
}
