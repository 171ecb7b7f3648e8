//! Who goes first after a yield.

use crate::rig::{FULL, Futures, LOW, SOURCE, waking_itself};
use crate::wake::Step;

const POLLS: usize = 1_200;

/// Each of `places` must be first in about its share of `firsts`.
#[track_caller]
fn assert_shares(firsts: &[usize], places: &[(usize, f64)]) {
    for &(place, share) in places {
        let count = firsts.iter().filter(|first| **first == place).count();
        let expected = share * firsts.len() as f64;
        assert!(
            (count as f64 - expected).abs() < expected / 4.0,
            "{place} was first {count} times"
        );
    }
}

#[test]
fn order_is_kept_for_16_polls_with_stalls_and_then_each_leads_as_often() {
    let mut rig = Futures::started(3);
    (0..40).for_each(|_| assert_eq!(rig.poll(FULL), []));
    rig.answer(waking_itself);
    rig.wake(0..3);
    for _ in 0..17 {
        assert_eq!(rig.poll(FULL), [0, 1, 2]);
    }
    let logs = Vec::from_iter((0..POLLS).map(|_| rig.poll(FULL)));
    // The leader has woken itself, but is not polled a second time in its turn.
    assert!(logs.iter().all(|log| (0..3).filter(|index| *index != log[0]).eq(log[1..].to_vec())));
    let firsts = Vec::from_iter(logs.iter().map(|log| log[0]));
    assert_shares(&firsts, &[0, 1, 2].map(|index| (index, 1.0 / 3.0)));
}

#[test]
fn an_input_that_stalls_alone_does_not_end_the_order() {
    let mut rig = Futures::started(3);
    for _ in 0..40 {
        rig.wake([2]);
        assert_eq!(rig.poll(FULL), [2]);
    }
    for _ in 0..16 {
        rig.wake(0..3);
        assert_eq!(rig.poll(FULL), [0, 1, 2]);
    }
}

#[test]
fn a_source_and_a_job_both_lead() {
    let mut rig = Futures::started(1);
    rig.inputs.has_source = true;
    rig.answer(waking_itself);
    rig.wake([0]);
    let firsts = Vec::from_iter((0..POLLS).map(|_| rig.poll(FULL)[0]));
    // A source that leads is asked twice here, and so is entered in the next draw twice.
    assert_shares(&firsts, &[(0, 3.0 / 7.0), (SOURCE, 4.0 / 7.0)]);
}

/// Its inputs have stalled for so long that there is no order to keep.
fn out_of_order(len: usize) -> Futures {
    let mut rig = Futures::started(len);
    for _ in 0..16 {
        rig.wake([0, 1]);
        rig.poll(FULL);
    }
    rig
}

#[test]
fn a_leader_that_has_not_been_woken_is_not_polled() {
    let mut rig = out_of_order(2);
    rig.wake([0, 1]);
    rig.poll(FULL);
    assert_eq!(rig.poll(FULL), []);
}

#[test]
fn a_fresh_wake_leads_half_of_the_time_and_a_new_lap_begins_there() {
    let mut rig = out_of_order(200);
    rig.answer(|_, _| Step::Settled);
    let woken = [3, 70, 71, 199];
    let mut firsts = Vec::new();
    for _ in 0..POLLS {
        rig.wake(woken);
        let log = rig.poll(FULL);
        let mut expected = woken;
        expected.rotate_left(woken.iter().position(|index| *index == log[0]).unwrap());
        assert_eq!(log, expected);
        firsts.push(log[0]);
    }
    assert_shares(&firsts, &[(3, 0.625), (70, 0.125), (71, 0.125), (199, 0.125)]);
}

#[test]
fn a_fresh_wake_does_not_move_a_lap_that_has_begun() {
    let mut rig = out_of_order(10);
    for _ in 0..40 {
        rig.answer(|index, _| if index == 4 { Step::Stop } else { Step::Settled });
        [4, 5, 6].into_iter().for_each(|index| rig.scheduler.make_due(index));
        assert_eq!(rig.run(FULL), (vec![4], true));
        rig.wake([8]);
        rig.scheduler.make_due(9);
        let mut log = rig.poll(FULL);
        log.retain(|index| *index != 8);
        assert_eq!(log, [5, 6, 9]);
    }
}

#[test]
fn a_long_wait_ends_the_order_too() {
    let mut rig = Futures::started(2);
    rig.answer(|_, _| Step::Settled);
    while !rig.scheduler.must_yield() {
        rig.inputs.unstarted = 1;
        rig.run(LOW);
    }
    rig.pend();
    let mut first_of_two = || {
        rig.wake([0, 1]);
        rig.poll(FULL)[0]
    };
    assert!((0..100).any(|_| first_of_two() == 1));
}
