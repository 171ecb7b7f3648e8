//! A bounded merge of the streams that are made from a stream's items.

use std::cell::Cell;

use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::{iter, repeat};
use tokio_test::stream_mock::StreamMockBuilder;
use tokio_test::{assert_pending, assert_ready, assert_ready_eq, task};

use crate::support::clock::{ms, timed};
use crate::support::probe::{End, Rig};
use crate::support::probe_stream::ProbeStream;
use crate::support::settle::{available, next};

#[tokio::test(start_paused = true)]
async fn a_stream_keeps_its_place_until_it_ends() {
    let feed = |name: u8| {
        let first = StreamMockBuilder::new().next((name, 0));
        first.wait(ms(10 + u64::from(name))).next((name, 1)).build()
    };
    let items = iter(0..3).merge_map(2, feed).collect::<Vec<_>>();
    assert_eq!(timed(items).await, (vec![(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (2, 1)], 22));
}

#[test]
fn busy_streams_get_equal_turns_and_none_beyond_the_limit_gets_any() {
    for limit in [1, 2, 17, 70] {
        let mut merged = task::spawn(iter(0..).merge_map(limit, repeat));
        let mut turns = vec![0; limit];
        for _ in 0..50 * limit {
            turns[assert_ready!(next(&mut merged)).unwrap()] += 1;
        }
        assert!(turns.iter().all(|turns| (49..=51).contains(turns)), "{turns:?}");
    }
}

#[test]
fn each_stream_is_pulled_at_most_one_item_ahead() {
    for limit in [1, 5, 70] {
        let pulled = &Cell::new(0);
        let counted = |()| repeat(()).inspect(|()| pulled.set(pulled.get() + 1));
        let mut merged = task::spawn(repeat(()).merge_map(limit, counted));
        for taken in 0..300 {
            assert_ready_eq!(next(&mut merged), Some(()));
            assert!(pulled.get() <= taken + limit);
        }
    }
}

#[test]
fn empty_streams_do_not_end_it_or_disturb_the_order_within_the_others() {
    for limit in [1, 3, 70] {
        let rows = |n: usize| iter((0..n % 50 / 47 * 3).map(move |index| (n, index)));
        let mut items = available(&mut task::spawn(iter(0..500).merge_map(limit, rows)));
        items.sort_by_key(|&(n, _)| n);
        assert_eq!(items, available(&mut task::spawn(iter(0..500).flat_map(rows))));
    }
}

#[test]
fn idle_streams_are_not_polled_for_a_busy_one() {
    let rig = Rig::new(100);
    let mut merged = task::spawn(iter(rig.probes()).merge_map(100, ProbeStream::from));
    assert_pending!(next(&mut merged).map(drop));
    rig.inputs[7].yields.set(500);
    rig.release(7, End::Succeed);
    assert_eq!(available(&mut merged).len(), 1);
    assert!(rig.polls() <= 501 + 4 * 100, "{} polls", rig.polls());
}
