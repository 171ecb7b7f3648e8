//! A consumer that waits for a later job must not keep that job from starting.

use conjoin::promise;
use conjoin::stream::ConcurrentExt;
use futures::FutureExt;

use crate::harness::{BUDGET, backlog, spawned};
use crate::support::clock::spend;

/// The number of outputs consumed.
macro_rules! consume_after_the_last_job {
    ($map:ident, $len:expr, $limit:expr, $spent:expr) => {{
        let (len, limit, spent) = ($len, $limit, $spent);
        spawned(async move {
            let (completer, last_job_ran) = promise::<(), ()>();
            let job = |item| {
                let completer = (item == len - 1).then(|| completer.clone());
                async move { completer.map(|completer| completer.complete(())) }
            };
            let mut consumed = 0;
            let consumer = |_| {
                consumed += 1;
                last_job_ran.clone().map(Result::unwrap)
            };
            spend(spent).await;
            backlog(0..len).$map(limit, job).consume(consumer).await;
            consumed
        })
    }};
}

#[tokio::test(start_paused = true)]
async fn the_source_is_pulled_on_while_the_consumer_waits() {
    for len in [2, 127, 128, 129, 130, 256, 257, 1000] {
        for limit in [len, 1000, usize::MAX] {
            for spent in [0, 1, BUDGET - 1, BUDGET] {
                let case = format!("{len} items, limit {limit}, {spent} units spent");
                let unordered = consume_after_the_last_job!(map_unordered, len, limit, spent);
                assert_eq!(unordered.await, Ok(len), "unordered, {case}");
                let ordered = consume_after_the_last_job!(map_ordered, len, limit, spent);
                assert_eq!(ordered.await, Ok(len), "ordered, {case}");
            }
        }
    }
}
