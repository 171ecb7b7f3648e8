//! The turns of streams that have wakers of their own.

use crate::rig::{FULL, LOW, Streams, waking_itself};
use crate::wake::Step;

/// All are due, and those before `given` have given an item since the last yield.
fn busy(len: usize, given: usize) -> Streams {
    let mut rig = Streams::started(len);
    rig.answer(|_, _| Step::Stop);
    rig.wake(0..len);
    (0..given).for_each(|index| assert_eq!(rig.run(FULL), (vec![index], true)));
    rig.answer(|_, _| Step::Pending);
    rig
}

/// The order in which the next items come.
fn givers(rig: &mut Streams, items: usize) -> Vec<usize> {
    rig.answer(|_, _| Step::Stop);
    (0..items).flat_map(|_| rig.run(FULL).0).collect()
}

#[test]
fn a_stream_that_gives_an_item_is_due_in_the_next_lap() {
    assert_eq!(givers(&mut busy(3, 0), 7), [0, 1, 2, 0, 1, 2, 0]);
}

#[test]
fn streams_that_all_stall_keep_their_places_and_wait_for_their_wakes() {
    let mut rig = busy(4, 2);
    assert_eq!(rig.poll(LOW), [2, 3, 0, 1]);
    assert!(!rig.task.is_woken());
    (0..4).for_each(|index| rig.scheduler.make_due(index));
    assert_eq!(givers(&mut rig, 4), [2, 3, 0, 1]);
}

#[test]
fn a_stall_before_an_item_loses_its_turn() {
    let mut rig = busy(4, 1);
    rig.answer(|index, _| if index == 1 { Step::Pending } else { Step::Stop });
    assert_eq!(rig.run(LOW), (vec![1, 2], true));
    assert_eq!(givers(&mut rig, 3), [3, 0, 2]);
}

#[test]
fn streams_that_stall_after_items_are_tried_once_more_after_the_cut() {
    let mut rig = busy(100, 5);
    rig.inputs.unstarted = 1;
    assert_eq!(rig.poll(LOW), Vec::from_iter(5..37));
    assert_eq!(rig.poll(LOW), Vec::from_iter(5..37));
    assert_eq!(rig.poll(LOW), Vec::from_iter(37..69));
}

#[test]
fn streams_that_wake_themselves_have_had_their_turns() {
    let mut rig = busy(100, 5);
    rig.answer(waking_itself);
    assert_eq!(rig.poll(LOW), Vec::from_iter(5..37));
    assert_eq!(givers(&mut rig, 2), [37, 38]);
}

#[test]
#[cfg(feature = "tokio")]
fn a_stream_that_tokio_has_refused_gets_its_one_turn() {
    let mut rig = busy(4, 1);
    assert_eq!(rig.poll(0), [1]);
    assert_eq!(givers(&mut rig, 5), [1, 2, 3, 0, 1]);
}

#[test]
fn a_run_ends_at_the_first_stream_that_stalled_in_it_and_misses_no_wake() {
    let mut rig = Streams::started(6);
    rig.answer(|index, cx| if index == 1 { Step::Stop } else { waking_itself(index, cx) });
    rig.wake([1, 3]);
    assert_eq!(rig.run(FULL), (vec![1], true));
    rig.answer(waking_itself);
    rig.wake([0, 2, 5]);
    assert_eq!(rig.poll(FULL), [3, 5, 0, 1, 2]);
}
