//! Outputs that wait to be taken must not hold up other work for long.

use std::cell::Cell;
use std::collections::HashSet;
use std::task::Poll;

use conjoin::stream::ConcurrentExt;
use conjoin::{FutureSet, in_completion_order};
use futures::stream::{iter, repeat};
use futures::{Stream, StreamExt};
use futures_lite::future::yield_now;
use tokio_test::task::spawn;

#[test]
fn merge_map_starts_every_busy_stream_that_has_room() {
    for len in [1000, 1100] {
        let mut task = spawn(iter(0..len).merge_map(len, repeat));
        let heard: HashSet<_> = (0..20 * len)
            .filter_map(|_| if let Poll::Ready(item) = task.poll_next() { item } else { None })
            .collect();
        assert_eq!(heard.len(), len);
    }
}

#[test]
fn merge_map_comes_back_to_a_stream_after_a_long_run_of_empty_ones() {
    let lens = iter(0..).map(|index| if index < 20_000 { 2 * usize::from(index == 0) } else { 1 });
    let mut task = spawn(lens.merge_map(usize::MAX, |len| iter(0..len)));
    assert!((0..20_000).any(|_| task.poll_next() == Poll::Ready(Some(1))));
}

const SLOW: usize = 40;
const LEN: usize = 10_000;

/// The first few yield twice and count themselves. The rest are ready.
async fn job(index: usize, finished: &Cell<usize>) {
    if index < SLOW {
        yield_now().await;
        yield_now().await;
        finished.set(finished.get() + 1);
    }
}

fn poll_often(outputs: impl Stream) {
    let mut task = spawn(outputs);
    (0..LEN / 2).for_each(|_| _ = task.poll_next());
}

#[test]
fn a_set_polls_woken_futures_while_outputs_wait() {
    let finished = Cell::new(0);
    poll_often((0..LEN).map(|index| job(index, &finished)).collect::<FutureSet<_>>());
    assert_eq!(finished.get(), SLOW);
}

#[test]
fn in_completion_order_polls_woken_futures_while_outputs_wait() {
    let finished = Cell::new(0);
    poll_often(in_completion_order((0..LEN).map(|index| job(index, &finished))));
    assert_eq!(finished.get(), SLOW);
}
