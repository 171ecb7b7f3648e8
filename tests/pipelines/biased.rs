//! With `.biased()`, earlier inputs have priority however long the wait.

use std::cell::RefCell;
use std::future::poll_fn;
use std::task::Poll;

use conjoin::stream::merge;
use conjoin::{join, race, try_join};
use futures::channel::mpsc::{UnboundedSender, unbounded};
use futures::stream::iter;
use futures::{FutureExt, Stream};
use tokio_test::{assert_pending, assert_ready, assert_ready_eq, task};

use crate::support::settle::{available, next};

/// Well beyond the 16 polls for which the order is kept anyway.
const LAPS: usize = 100;

#[test]
fn joins_and_races_poll_in_input_order_at_every_poll() {
    let log = &RefCell::new(Vec::new());
    let input = |id: usize| {
        poll_fn(move |cx| {
            log.borrow_mut().push(id);
            cx.waker().wake_by_ref();
            Poll::<Result<(), ()>>::Pending
        })
    };
    let tuple = || (input(0), input(1), input(2));
    let array = || std::array::from_fn::<_, 20, _>(input);
    for (len, combined) in [
        (3, join(tuple()).biased().map(drop).boxed_local()),
        (3, try_join(tuple()).biased().map(drop).boxed_local()),
        (3, race(tuple()).biased().map(drop).boxed_local()),
        (20, join(array()).biased().map(drop).boxed_local()),
        (20, try_join(array()).biased().map(drop).boxed_local()),
        (20, race(array()).biased().map(drop).boxed_local()),
    ] {
        let mut combined = task::spawn(combined);
        for lap in 0..LAPS {
            assert_pending!(combined.poll());
            assert_eq!(log.take(), Vec::from_iter(0..len), "lap {lap}");
        }
    }
}

#[test]
fn a_merge_drains_earlier_inputs_first() {
    let run = |id: usize| iter(id * LAPS..(id + 1) * LAPS);
    let mut tuple = task::spawn(merge((run(0), run(1), run(2))).biased());
    assert_eq!(available(&mut tuple), Vec::from_iter(0..3 * LAPS));
    for len in [2, 20, 70] {
        let mut list = task::spawn(merge(Vec::from_iter((0..len).map(run))).biased());
        assert_eq!(available(&mut list), Vec::from_iter(0..len * LAPS));
    }
}

fn assert_urgent_items_overtake(
    senders: &[UnboundedSender<usize>],
    merged: impl Stream<Item = usize>,
) {
    let mut merged = task::spawn(merged);
    let send = |id: usize| senders[id].unbounded_send(id).unwrap();
    let last = senders.len() - 1;
    for _ in 0..LAPS {
        assert_pending!(next(&mut merged));
        (1..=last).rev().chain([last]).for_each(send);
        assert_eq!(assert_ready!(next(&mut merged)), Some(1));
        send(0);
        assert_ready_eq!(next(&mut merged), Some(0));
        assert_eq!(available(&mut merged), Vec::from_iter((2..=last).chain([last])));
    }
}

#[test]
fn an_earlier_input_that_wakes_overtakes_later_ones_that_woke_before_it() {
    let ((a, first), (b, second), (c, third)) = (unbounded(), unbounded(), unbounded());
    assert_urgent_items_overtake(&[a, b, c], merge((first, second, third)).biased());
    for len in [2, 20, 70, 130] {
        let (senders, receivers): (Vec<_>, Vec<_>) = (0..len).map(|_| unbounded()).unzip();
        assert_urgent_items_overtake(&senders, merge(receivers).biased());
    }
}
