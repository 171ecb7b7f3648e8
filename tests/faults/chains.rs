//! A stage that is added to a pipeline must add to the polls of the source, and not multiply them.

use std::future::ready;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::{iter, poll_fn};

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
