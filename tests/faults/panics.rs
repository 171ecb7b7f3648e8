//! A job whose panic the caller has caught must give up its place.

use std::panic::{AssertUnwindSafe, resume_unwind};

use conjoin::FutureSet;
use conjoin::stream::ConcurrentExt;
use futures::stream::iter;
use futures::{FutureExt, Stream, StreamExt};

use crate::harness::spawned;

const SIZES: [usize; 6] = [1, 2, 16, 17, 65, 200];

async fn job(item: usize, panics: bool) -> usize {
    if panics {
        // Unlike `panic!`, this prints nothing.
        resume_unwind(Box::new("boom"));
    }
    item
}

/// The number of panics, and the outputs.
async fn drain(outputs: impl Stream<Item = usize>) -> (usize, Vec<usize>) {
    let mut outputs = std::pin::pin!(outputs);
    let (mut panics, mut given) = (0, Vec::new());
    loop {
        match AssertUnwindSafe(outputs.next()).catch_unwind().await {
            Ok(Some(output)) => given.push(output),
            Ok(None) => return (panics, given),
            Err(_) => panics += 1,
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_map_goes_on_after_a_panic_in_every_place() {
    for limit in SIZES {
        let job = move |item| job(item, item < limit);
        let expected = Ok((limit, vec![limit]));
        let unordered = iter(0..=limit).map_unordered(limit, job);
        assert_eq!(spawned(drain(unordered)).await, expected, "unordered, limit {limit}");
        let ordered = iter(0..=limit).map_ordered(limit, job);
        assert_eq!(spawned(drain(ordered)).await, expected, "ordered, limit {limit}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_set_does_not_count_a_future_that_panicked() {
    for len in SIZES {
        let counts = spawned(async move {
            let mut set: FutureSet<_> = (0..len).map(|item| job(item, item == 0)).collect();
            assert!(AssertUnwindSafe(set.next()).catch_unwind().await.is_err());
            (set.len(), set.is_empty(), set.size_hint(), set.count().await)
        });
        let left = len - 1;
        assert_eq!(counts.await, Ok((left, left == 0, (left, Some(left)), left)), "{len} futures");
    }
}
