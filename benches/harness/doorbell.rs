//! Inputs that are woken from outside, between polls.

use std::cell::Cell;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use crate::Executor;

/// A one-shot signal for one thread, so that it adds no atomics of its own.
#[derive(Default)]
pub struct Doorbell {
    rung: Cell<bool>,
    waker: Cell<Option<Waker>>,
}

impl Doorbell {
    #[inline]
    fn ring(&self) {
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
        // As tokio's resources do, it keeps a waker that would wake the same task.
        let kept = self.waker.take().filter(|waker| waker.will_wake(cx.waker()));
        self.waker.set(kept.or_else(|| Some(cx.waker().clone())));
        Poll::Pending
    }
}

/// `0..len` in a fixed, scattered order.
fn scattered(len: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..len).collect();
    let mut state: u64 = 0x9E37_79B9_7F4A_7C15;
    for position in (1..len).rev() {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        order.swap(position, (state >> 33) as usize % (position + 1));
    }
    order
}

/// Doorbells, and the order in which they ring.
pub struct Street {
    pub bells: Vec<Doorbell>,
    pub order: Vec<usize>,
}

impl Street {
    /// It is leaked, so that a row's contenders can share it.
    pub fn leak(len: usize) -> &'static Self {
        let bells = (0..len).map(|_| Doorbell::default()).collect();
        Box::leak(Box::new(Self { bells, order: scattered(len) }))
    }

    /// Runs `future`, and rings the next `batch` bells whenever it has nothing to do.
    pub fn ring_through<F: Future>(
        &self,
        executor: &Executor,
        batch: usize,
        future: F,
    ) -> F::Output {
        let mut batches = self.order.chunks(batch);
        executor.run_with(future, || {
            let batch = batches.next().expect("a wake was lost");
            batch.iter().for_each(|&index| self.bells[index].ring());
        })
    }
}
