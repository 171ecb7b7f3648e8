//! Inputs that use up tokio's budget starve no sibling, and make nothing quadratic.

#![cfg(not(miri))]

use std::cell::Cell;
use std::convert::identity;
use std::future::{poll_fn, ready};
use std::pin::pin;
use std::task::Poll;

use conjoin::FutureSet;
use conjoin::stream::{ConcurrentExt, StreamSet, combine_latest, merge};
use futures::stream::{BoxStream, iter, once, repeat};
use futures::{FutureExt, Stream, StreamExt};
use tokio::task::coop::consume_budget;
use tokio::task::yield_now;

use crate::support::clock::{hog, modest, spend};

const ITEMS: usize = 1_000;
/// What the simulator allows among three contenders.
const MOST_POLLS_PER_TURN: usize = 160;

/// A hog, a stream of 1s that needs budget as a channel does, and a stream of 0s that needs none.
fn streams() -> [BoxStream<'static, usize>; 3] {
    let ones = repeat(()).then(|()| async {
        consume_budget().await;
        1
    });
    [once(hog()).boxed(), ones.boxed(), repeat(0).boxed()]
}

/// The caller yields after each item, so each poll has a fresh budget and the merge never sees a yield.
async fn assert_the_modest_stream_gets_turns(merged: impl Stream<Item = usize> + Send + 'static) {
    let task = tokio::spawn(async {
        let (mut merged, mut turns) = (pin!(merged), 0);
        for _ in 0..ITEMS {
            turns += merged.next().await.unwrap();
            yield_now().await;
        }
        turns
    });
    let turns = task.await.unwrap();
    // Without the feature, it must win the draw at one of the merge's own yields.
    let fewest = ITEMS / MOST_POLLS_PER_TURN / if cfg!(feature = "tokio") { 1 } else { 2 };
    assert!(turns >= fewest, "{turns} of {ITEMS} items");
}

#[tokio::test]
async fn a_caller_who_yields_starves_no_stream_of_a_merge_of_an_array() {
    assert_the_modest_stream_gets_turns(merge(streams())).await;
}

#[tokio::test]
async fn a_caller_who_yields_starves_no_stream_of_a_merge_of_a_vec() {
    assert_the_modest_stream_gets_turns(merge(Vec::from(streams()))).await;
}

#[tokio::test]
async fn a_caller_who_yields_starves_no_stream_of_a_stream_set() {
    assert_the_modest_stream_gets_turns(StreamSet::from_iter(streams()).map(|(_, item)| item))
        .await;
}

#[tokio::test]
async fn a_caller_who_yields_starves_no_stream_of_a_merge_map() {
    assert_the_modest_stream_gets_turns(iter(streams()).merge_map(3, identity)).await;
}

/// Awaits `work`, and counts its polls in `polls`.
async fn counted<T>(polls: &Cell<usize>, work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    poll_fn(|cx| {
        polls.set(polls.get() + 1);
        work.as_mut().poll(cx)
    })
    .await
}

#[tokio::test]
async fn ready_newcomers_do_not_hold_up_a_woken_future_for_a_caller_who_yields() {
    let mut set = FutureSet::from_iter([hog().boxed(), hog().boxed()]);
    let waiting = set.push(modest().boxed());
    let mut outputs = 0;
    while set.contains(waiting) {
        set.push(ready(()).boxed());
        set.join_next().await;
        outputs += 1;
        yield_now().await;
    }
    // `modest` needs four turns.
    assert!(outputs <= 4 * MOST_POLLS_PER_TURN, "{outputs} outputs");
}

#[tokio::test]
async fn a_set_of_hogs_starts_in_a_linear_number_of_polls() {
    for len in [8, 64] {
        let mut set = FutureSet::from_iter((0..len).map(|_| hog().boxed()));
        set.push(ready(()).boxed());
        let polls = Cell::new(0);
        counted(&polls, set.join_next()).await;
        assert!(polls.get() <= 16 * len, "{} polls behind {len} hogs", polls.get());
    }
}

#[tokio::test]
#[cfg(feature = "tokio")]
async fn a_biased_merge_of_a_vec_is_linear() {
    for len in [10, 1_000] {
        let polls = Cell::new(0);
        let streams = Vec::from_iter((0..len).map(|_| once(counted(&polls, spend(16)))));
        assert_eq!(merge(streams).biased().count().await, len);
        assert!(polls.get() <= 16 * len, "{} polls of {len} streams", polls.get());
    }
}

#[tokio::test]
#[cfg(feature = "tokio")]
async fn a_deadline_that_has_passed_before_the_first_poll_keeps_every_ready_value_under_a_limit() {
    for len in [10, 1_000] {
        let all = conjoin::all_of((0..len).map(|_| spend(94))).limit(1);
        assert_eq!(all.until(ready(())).await, vec![Some(()); len]);
    }
}

#[tokio::test]
async fn a_stream_between_two_hogs_in_nested_tuples_gets_turns() {
    let (polls, last_turn, longest_wait) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let ones = repeat(()).then(|()| spend(1)).inspect(|()| last_turn.set(polls.get()));
    let mut merged = pin!(merge((combine_latest((ones, once(hog::<()>()))), once(hog()))));
    let run = poll_fn(|cx| {
        assert!(merged.poll_next_unpin(cx).is_pending());
        longest_wait.set(longest_wait.get().max(polls.get() - last_turn.get()));
        if polls.get() < 2_000 { Poll::Pending } else { Poll::Ready(()) }
    });
    counted(&polls, run).await;
    assert!(longest_wait.get() <= MOST_POLLS_PER_TURN, "it waited {} polls", longest_wait.get());
}

#[tokio::test]
async fn costly_newcomers_do_not_hold_up_a_woken_job_for_a_caller_who_yields() {
    for (units, woken_at) in [16, 96, 108].into_iter().flat_map(|n| [0, 2, 20].map(|at| (n, at))) {
        let (sender, receiver) = futures::channel::oneshot::channel();
        let others = repeat(()).map(|()| spend(units).map(|()| false).boxed());
        let jobs = iter([receiver.map(|_| true).boxed()]).chain(others);
        let mut map = pin!(jobs.map_unordered(8, identity));
        let (mut sender, mut outputs) = (Some(sender), 0);
        while outputs < 5_000 && map.next().await == Some(false) {
            if let Some(sender) = sender.take_if(|_| outputs == woken_at) {
                sender.send(()).unwrap();
            }
            outputs += 1;
            yield_now().await;
        }
        let wait = outputs - woken_at;
        assert!(wait <= MOST_POLLS_PER_TURN, "it waited for {wait} jobs of {units} units");
    }
}
