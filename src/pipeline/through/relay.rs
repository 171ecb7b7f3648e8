//! The waker of the stages before an adapter.
//!
//! The adapter polls them for items, perhaps under a waker of its own, and the pipeline polls them
//! to keep them going. They remember only the latest waker, so both use one that wakes both.

use core::mem;
use core::sync::atomic::{AtomicBool, Ordering};
use core::task::Waker;
use std::sync::{Arc, Mutex};
use std::task::Wake;

use crate::pipeline::lock::lock;

#[derive(Clone, Copy)]
pub(super) enum Party {
    Pipeline,
    Adapter,
}

pub(super) struct Relay {
    /// That of each [`Party`].
    wakers: Mutex<[Waker; 2]>,
    /// The stages have woken it since their latest poll began, and it has woken both parties.
    is_woken: AtomicBool,
    /// The adapter has polled the stages since the pipeline's latest poll began.
    pub(super) was_pulled: AtomicBool,
    /// The pipeline will see to the stages before its task sleeps.
    pub(super) is_attended: AtomicBool,
}

impl Relay {
    pub(super) fn new() -> Arc<Self> {
        Arc::new(Self {
            wakers: Mutex::new([Waker::noop().clone(), Waker::noop().clone()]),
            is_woken: AtomicBool::new(false),
            was_pulled: AtomicBool::new(false),
            is_attended: AtomicBool::new(false),
        })
    }

    pub(super) fn is_woken(&self) -> bool {
        self.is_woken.load(Ordering::Relaxed)
    }

    /// Whether it was woken since the last call. If so, the caller must poll the stages.
    #[inline]
    pub(super) fn take_wake(&self) -> bool {
        self.is_woken() && self.is_woken.swap(false, Ordering::Acquire)
    }

    pub(super) fn wake_pipeline(&self) {
        let waker = lock(&self.wakers)[Party::Pipeline as usize].clone();
        waker.wake();
    }
}

impl Wake for Relay {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        // The adapter's waker may lead to the pipeline's, and a later relay then gets each wake twice.
        if self.is_woken.swap(true, Ordering::Release) {
            return;
        }
        let [pipeline, adapter] = lock(&self.wakers).clone();
        if !adapter.will_wake(&pipeline) {
            adapter.wake();
        }
        pipeline.wake();
    }
}

/// One party's end of a relay.
pub(super) struct Listener {
    pub(super) relay: Arc<Relay>,
    party: Party,
    /// A copy of what the relay has, so that an unchanged waker takes no lock.
    waker: Waker,
}

impl Listener {
    pub(super) fn new(relay: Arc<Relay>, party: Party) -> Self {
        Self { relay, party, waker: Waker::noop().clone() }
    }

    /// Call before the stages may be polled.
    #[inline]
    pub(super) fn register(&mut self, waker: &Waker) {
        if !self.waker.will_wake(waker) {
            self.replace(waker);
        }
    }

    fn replace(&mut self, waker: &Waker) {
        let mut other = waker.clone();
        // The old waker is dropped outside the lock.
        mem::swap(&mut lock(&self.relay.wakers)[self.party as usize], &mut other);
        self.waker = waker.clone();
    }
}
