//! A task that is polled by hand.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::task::{Context, Poll, Wake, Waker};

use futures::{Stream, StreamExt};

#[derive(Default)]
struct Wakes(AtomicUsize);

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, SeqCst);
    }
}

pub struct Task {
    wakes: Arc<Wakes>,
    waker: Waker,
}

impl Task {
    pub fn new() -> Self {
        let wakes = Arc::new(Wakes::default());
        Self { waker: Waker::from(wakes.clone()), wakes }
    }

    /// Whether it was woken since its last poll began.
    pub fn is_woken(&self) -> bool {
        self.wakes.0.load(SeqCst) > 0
    }

    /// How many clones of its waker are held elsewhere.
    pub fn wakers_held(&self) -> usize {
        Arc::strong_count(&self.wakes) - 2
    }

    pub fn poll<F: Future + Unpin + ?Sized>(&self, future: &mut F) -> Poll<F::Output> {
        self.wakes.0.store(0, SeqCst);
        Pin::new(future).poll(&mut Context::from_waker(&self.waker))
    }

    /// Polls once, and again for as long as that wakes the task.
    pub fn settle<F: Future + Unpin + ?Sized>(&self, future: &mut F) -> Poll<F::Output> {
        for _ in 0..1_000_000 {
            let polled = self.poll(future);
            if polled.is_ready() || !self.is_woken() {
                return polled;
            }
        }
        panic!("it never stops waking itself");
    }

    /// Like `settle`, but as a real executor would: only if the task was woken.
    pub fn react<F: Future + Unpin + ?Sized>(&self, future: &mut F) -> Poll<F::Output> {
        if self.is_woken() { self.settle(future) } else { Poll::Pending }
    }

    pub fn next<S: Stream + Unpin + ?Sized>(&self, stream: &mut S) -> Poll<Option<S::Item>> {
        self.settle(&mut stream.next())
    }
}

/// The message of the panic that `work` must raise.
pub fn panic_of<T>(work: impl FnOnce() -> T) -> String {
    let payload =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).err().expect("a panic");
    let literal = payload.downcast_ref::<&str>().map(|message| message.to_string());
    literal.or(payload.downcast_ref::<String>().cloned()).unwrap_or_default()
}

/// Panics without the noise of the panic hook.
pub fn blow_up() -> ! {
    std::panic::resume_unwind(Box::new("boom"))
}
