//! Streams that come and go.

use std::cell::Cell;
use std::collections::HashMap;

use conjoin::Key;
use conjoin::stream::StreamSet;
use futures::channel::mpsc::unbounded;
use futures::stream::{iter, pending, repeat};
use futures::{Stream, StreamExt};
use tokio_test::stream_mock::StreamMockBuilder;
use tokio_test::task::{self, Spawn};
use tokio_test::{assert_pending, assert_ready, assert_ready_eq};

use crate::support::clock::{ms, timed};
use crate::support::many;
use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::probe_stream::ProbeStream;
use crate::support::settle::{available, next};

const SIZES: [usize; 4] = [1, 3, 70, many(300)];

#[track_caller]
fn assert_equal_turns<S: Stream>(set: &mut Spawn<StreamSet<S>>, rounds: usize) {
    let mut turns = HashMap::<Key, usize>::new();
    for _ in 0..rounds * set.len() {
        *turns.entry(assert_ready!(next(set)).unwrap().0).or_default() += 1;
    }
    assert_eq!(turns.len(), set.len(), "a stream had no turn");
    assert!(turns.values().all(|turns| turns.abs_diff(rounds) <= 1), "{:?}", turns.values());
}

#[tokio::test(start_paused = true)]
async fn items_come_as_they_arrive_with_their_streams_keys() {
    let mut set = StreamSet::new();
    let slow = set.push(StreamMockBuilder::new().next('a').wait(ms(30)).next('c').build());
    let fast = set.push(StreamMockBuilder::new().wait(ms(10)).next('b').build());
    assert_eq!(timed(set.collect()).await, (vec![(slow, 'a'), (fast, 'b'), (slow, 'c')], 30));
}

#[test]
fn turns_are_equal_and_a_late_stream_gets_its_share_at_once() {
    for len in SIZES {
        let mut set = task::spawn(StreamSet::from_iter(vec![repeat(()); len]));
        assert_equal_turns(&mut set, 20);
        for _ in 0..3 {
            assert_ready!(next(&mut set));
            set.push(repeat(()));
            assert_equal_turns(&mut set, 3);
        }
    }
}

#[test]
fn a_supply_of_new_streams_does_not_starve_an_old_one() {
    let mut set = task::spawn(StreamSet::new());
    let old = set.push(iter(0..usize::MAX));
    let mut olds_turns = 0;
    for _ in 0..1_000 {
        if set.len() < 4 {
            set.extend([iter(0..1), iter(0..1)]);
        }
        olds_turns += usize::from(assert_ready!(next(&mut set)).unwrap().0 == old);
    }
    assert!(olds_turns >= 100, "{olds_turns} turns");
}

#[test]
fn idle_streams_cost_no_polls() {
    for len in [1, 3, 70, many(10_000)] {
        let rig = Rig::new(len);
        let idle = rig.probes().into_iter().map(|probe| ProbeStream::from(probe).map(drop));
        let mut set = task::spawn(StreamSet::from_iter(idle.map(StreamExt::left_stream)));
        let (sender, receiver) = unbounded();
        let active = set.push(receiver.right_stream());
        let mut polls_after = |items| {
            for _ in 0..items {
                sender.unbounded_send(()).unwrap();
                assert_eq!(available(&mut set), [(active, ())]);
            }
            rig.polls()
        };
        let polls_to_settle = polls_after(10);
        assert!(polls_to_settle <= 4 * len, "{polls_to_settle} polls of {len}");
        assert_eq!(polls_after(200), polls_to_settle);
    }
}

#[test]
fn a_stream_that_ends_panics_or_is_removed_leaves_and_the_rest_carry_on() {
    let rig = Rig::new(4);
    let mut set = task::spawn(StreamSet::new());
    let keys = [0, 1, 2, 3].map(|id| set.push(ProbeStream::from(rig.probe(id))));
    rig.release(0, End::Succeed);
    assert_eq!(available(&mut set).len(), 1);
    rig.release(1, End::Panic);
    assert_eq!(panic_of(|| next(&mut set)), "boom");
    assert!(set.remove(keys[2]));

    assert_eq!(keys.map(|key| set.contains(key)), [false, false, false, true]);
    assert!(rig.inputs.iter().map(|input| input.drops.get()).eq([1, 1, 1, 0]));
    assert!(keys[..3].iter().all(|&key| !set.remove(key)));
    assert_eq!(set.len(), 1);
    rig.release(3, End::Succeed);
    assert_eq!(assert_ready!(next(&mut set)).unwrap().0, keys[3]);
}

#[test]
fn no_item_is_taken_ahead_of_time() {
    for len in SIZES {
        let pulled = &Cell::new(0);
        let counted = |_| repeat(()).inspect(|()| pulled.set(pulled.get() + 1));
        let mut set = task::spawn(StreamSet::from_iter((0..len).map(counted)));
        for taken in 1..=3 * len {
            assert_ready!(next(&mut set));
            assert_eq!(pulled.get(), taken);
        }
    }
}

#[test]
fn a_push_a_last_removal_and_a_clear_each_wake_the_waiting_task() {
    let mut set = task::spawn(StreamSet::new());
    let first = set.push(pending::<()>());
    assert_pending!(next(&mut set));
    assert!(set.remove(first) && set.is_woken());
    assert_ready_eq!(set.poll_next(), None);

    let second = set.push(pending());
    assert_pending!(next(&mut set));
    set.push(pending());
    assert!(set.is_woken());
    assert_pending!(next(&mut set));
    set.clear();
    assert!(set.is_woken() && set.is_empty());

    let third = set.push(pending());
    assert_eq!([first, second, third].map(|key| set.contains(key)), [false, false, true]);
}
