//! A caller that waits between two outputs has yielded, so a lap that was cut must go on.

use conjoin::FutureSet;
use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::iter;
use tokio::time::timeout;

use crate::harness::spawned;
use crate::support::clock::{after, ms, timed};

/// Takes 10 ms for each step, and says whether it was done within a second.
async fn call(steps: usize) -> bool {
    timeout(ms(1_000), iter(0..steps).for_each(|_| after(10, ()))).await.is_ok()
}

#[tokio::test(start_paused = true)]
#[cfg_attr(not(feature = "tokio"), ignore = "only tokio can show that the caller has yielded")]
async fn jobs_go_on_while_earlier_outputs_are_taken() {
    for (short, long) in [(20, 20), (20, 40), (100, 100)] {
        let calls: FutureSet<_> =
            (0..short + long).map(|index| call(if index < short { 1 } else { 2 })).collect();
        let outputs = calls.then(|(_, in_time)| after(100, in_time)).collect::<Vec<_>>();
        let late = spawned(outputs).await.unwrap().into_iter().filter(|in_time| !in_time).count();
        assert_eq!(late, 0, "of {short} short and {long} long calls");
    }
}

#[tokio::test(start_paused = true)]
async fn a_map_is_refilled_while_earlier_outputs_are_taken() {
    for limit in [100, 1_000] {
        let jobs = iter(0..10 * limit).map_unordered(limit as usize, move |_| after(limit, ()));
        let ((), millis) = spawned(timed(jobs.for_each(|()| after(1, ())))).await.unwrap();
        // The caller takes a millisecond for each output, after it has waited for the first.
        assert!(millis <= 12 * u128::from(limit), "{millis} ms under a limit of {limit}");
    }
}
