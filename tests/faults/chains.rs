//! A stage must keep the one before it going, and add to the polls of the source, not multiply them.

use std::future::ready;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use conjoin::pipeline::Pipeline;
use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::{iter, once, poll_fn};
use futures_lite::future::yield_now;
use tokio::sync::Mutex;

use crate::harness::spawned;
use crate::support::clock::after;

const ITEMS: usize = 100;

#[tokio::test(start_paused = true)]
async fn a_slow_source_is_polled_a_few_times_for_each_stage() {
    for stages in [1, 2, 4, 8] {
        let polls = Arc::new(AtomicUsize::new(0));
        let (mut source, counter) = (iter(0..ITEMS).then(|n| after(10, n)).boxed(), polls.clone());
        let mut pipeline = poll_fn(move |cx| {
            counter.fetch_add(1, Relaxed);
            source.poll_next_unpin(cx)
        })
        .boxed();
        for _ in 0..stages {
            pipeline = pipeline.map_unordered(4, ready).boxed();
        }
        assert_eq!(spawned(pipeline.count()).await, Ok(ITEMS));
        let each = polls.load(Relaxed) / ITEMS;
        assert!(each <= 2 * (stages + 2), "{each} polls for each item under {stages} stages");
    }
}

/// An empty inner stream makes room in the very poll in which the earlier stage was kept going.
#[tokio::test(start_paused = true)]
async fn a_stage_that_fills_up_twice_in_a_poll_keeps_the_earlier_one_going() {
    for (len, first, second) in (0..70).flat_map(|len| [(len, 2, 1), (len, 3, 1), (len, 5, 2)]) {
        let run = async move {
            let lock = &Mutex::new(());
            let job = |n: usize| async move {
                let _held = lock.lock().await;
                yield_now().await;
                n
            };
            let inner = |n: usize| {
                let query = async move {
                    if n % 2 == 1 {
                        let _held = lock.lock().await;
                        after(1, ()).await;
                    }
                };
                once(query).filter(|()| ready(false))
            };
            let piped = Pipeline::iter(0..len).map_ordered(first, job).merge_map(second, inner);
            piped.collect::<()>().await;
            iter(0..len).map_ordered(first, job).merge_map(second, inner).collect::<()>().await;
        };
        assert_eq!(spawned(run).await, Ok(()), "{len} items, limits {first} and {second}");
    }
}
