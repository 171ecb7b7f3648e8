//! What polls a contender, in the rows that do not use tokio.

use std::hint::black_box;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll, Wake, Waker};

use futures::Stream;

struct Flag(AtomicBool);

impl Wake for Flag {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.0.store(true, Ordering::Release);
    }
}

/// The least that an executor can be: a reference-counted waker that sets a flag.
pub struct Executor {
    woken: Arc<Flag>,
    waker: Waker,
}

impl Default for Executor {
    fn default() -> Self {
        let woken = Arc::new(Flag(AtomicBool::new(false)));
        Self { waker: Waker::from(Arc::clone(&woken)), woken }
    }
}

impl Executor {
    /// Polls until done. Whenever the future is pending and not woken, `idle` must move things on.
    #[inline]
    pub fn run_with<F: Future>(&self, future: F, mut idle: impl FnMut()) -> F::Output {
        let mut future = pin!(future);
        let mut cx = Context::from_waker(black_box(&self.waker));
        loop {
            if let Poll::Ready(output) = black_box(future.as_mut()).poll(&mut cx) {
                return black_box(output);
            }
            while !self.woken.0.load(Ordering::Acquire) {
                idle();
            }
            self.woken.0.store(false, Ordering::Relaxed);
        }
    }

    #[inline]
    pub fn run<F: Future>(&self, future: F) -> F::Output {
        self.run_with(future, || unreachable!("these inputs wake themselves"))
    }
}

/// Takes every item, as a `while let` loop does, and counts them.
pub async fn drain(stream: impl Stream) -> usize {
    let mut stream = pin!(stream);
    let mut count = 0;
    while let Some(item) = futures::StreamExt::next(&mut stream).await {
        black_box(item);
        count += 1;
    }
    count
}
