//! Work that takes time on tokio's paused clock, and work that takes tokio's budget.

use std::time::Duration;

use tokio::sync::Semaphore;
use tokio::time::{Instant, sleep};

pub fn ms(millis: u64) -> Duration {
    Duration::from_millis(millis)
}

pub async fn after<T>(millis: u64, value: T) -> T {
    sleep(ms(millis)).await;
    value
}

/// The output, and the milliseconds that it took.
pub async fn timed<T>(work: impl IntoFuture<Output = T>) -> (T, u128) {
    let start = Instant::now();
    (work.await, start.elapsed().as_millis())
}

/// Uses up the task's whole budget at every poll. It gives up, with a panic, only long after any
/// sibling should have had its way.
pub async fn hog<T>() -> T {
    let semaphore = Semaphore::new(1);
    for _ in 0..128 * 5_000 {
        drop(semaphore.acquire().await);
    }
    panic!("a sibling was starved");
}

/// Takes `units` of the task's budget, over as many polls as that needs.
pub async fn spend(units: usize) {
    for _ in 0..units {
        tokio::task::coop::consume_budget().await;
    }
}

/// Needs one unit of the task's budget at each of a few polls.
pub async fn modest() {
    for _ in 0..3 {
        tokio::task::coop::consume_budget().await;
        tokio::task::yield_now().await;
    }
}
