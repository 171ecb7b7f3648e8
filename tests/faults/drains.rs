//! A loop over `now_or_never` takes the few items that are ready, whatever the siblings have done.

use std::future::ready;

use conjoin::all_of;
use conjoin::stream::{ConcurrentExt, merge};
use futures::stream::{BoxStream, iter, pending};
use futures::{FutureExt, StreamExt};

use crate::harness::spawned;

fn idle_and_ready(items: usize) -> BoxStream<'static, usize> {
    merge([pending().boxed(), iter(0..items).boxed()]).boxed()
}

#[tokio::test(start_paused = true)]
async fn a_sibling_that_has_yielded_cuts_no_drain_short() {
    let map = iter(0..50).chain(pending()).map_unordered(100, ready).boxed();
    for (name, mut items) in [("merge", idle_and_ready(50)), ("map", map)] {
        let sibling = idle_and_ready(200).take(200).count();
        let drain = async move { std::iter::from_fn(|| items.next().now_or_never()?).count() };
        let counts = spawned(all_of([sibling.boxed(), drain.boxed()])).await;
        assert_eq!(counts, Ok(vec![200, 50]), "{name}");
    }
}
