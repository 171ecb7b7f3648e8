//! What `.ci/targets` runs under node, where there are no threads and there is no clock.

use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

/// Wakes itself a few times, so that the join's own wakers are used.
async fn hesitant(value: u32) -> u32 {
    let mut waits = 0..8;
    std::future::poll_fn(|cx| {
        cx.waker().wake_by_ref();
        waits.next().map_or(Poll::Ready(value), |_| Poll::Pending)
    })
    .await
}

#[unsafe(no_mangle)]
pub extern "C" fn joined() -> u32 {
    let many = conjoin::all_of((0..40).map(|_| hesitant(1)));
    let mut sum = pin!(conjoin::combine!(many, hesitant(2), |many: Vec<u32>, one| {
        many.iter().sum::<u32>() + one
    }));
    for _ in 0..1_000 {
        if let Poll::Ready(sum) = sum.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return sum;
        }
    }
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn waited() -> u32 {
    conjoin::Promise::<u32, ()>::completed(42).wait_timeout(Duration::from_secs(1)).unwrap_or(0)
}
