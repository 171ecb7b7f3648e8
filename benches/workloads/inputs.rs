//! The inputs that every library is given, and the executor that drives them.

use std::cell::Cell;
use std::hint::black_box;
use std::pin::{Pin, pin};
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

impl Executor {
    pub fn new() -> Self {
        let woken = Arc::new(Flag(AtomicBool::new(false)));
        Self { waker: Waker::from(Arc::clone(&woken)), woken }
    }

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

/// Wakes itself a number of times, and then gives its value. `PAD` bytes make it larger.
pub struct Yields<const PAD: usize = 0> {
    left: u32,
    value: u64,
    _padding: [u8; PAD],
}

#[inline]
pub fn yields(times: u32, value: u64) -> Yields {
    padded(times, value)
}

#[inline]
pub fn padded<const PAD: usize>(times: u32, value: u64) -> Yields<PAD> {
    Yields { left: black_box(times), value: black_box(value), _padding: [0; PAD] }
}

impl<const PAD: usize> Future for Yields<PAD> {
    type Output = u64;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<u64> {
        if self.left == 0 {
            return Poll::Ready(self.value);
        }
        self.left -= 1;
        cx.waker().wake_by_ref();
        Poll::Pending
    }
}

/// A one-shot signal for one thread, so that it adds no atomics of its own.
#[derive(Default)]
pub struct Doorbell {
    rung: Cell<bool>,
    waker: Cell<Option<Waker>>,
}

impl Doorbell {
    pub fn ring(&self) {
        self.rung.set(true);
        if let Some(waker) = self.waker.take() {
            waker.wake();
        }
    }
}

impl Future for &Doorbell {
    type Output = u64;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<u64> {
        if self.rung.replace(false) {
            return Poll::Ready(1);
        }
        self.waker.set(Some(cx.waker().clone()));
        Poll::Pending
    }
}

/// `0..len` in a fixed, scattered order.
pub fn scattered(len: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    let mut state: u64 = 0x9E37_79B9_7F4A_7C15;
    for position in (1..len).rev() {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        order.swap(position, (state >> 33) as usize % (position + 1));
    }
    order
}

/// Counts down, and wakes itself before each item if `hesitant`.
pub struct Countdown {
    left: u64,
    hesitant: bool,
    paused: bool,
}

pub fn countdown(items: u64, hesitant: bool) -> Countdown {
    black_box(Countdown { left: items, hesitant, paused: false })
}

impl Stream for Countdown {
    type Item = u64;

    #[inline]
    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<u64>> {
        if self.left == 0 {
            return Poll::Ready(None);
        }
        if self.hesitant {
            self.paused = !self.paused;
            if self.paused {
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
        }
        self.left -= 1;
        Poll::Ready(Some(black_box(self.left)))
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
