//! Laps, and where they are cut.

use crate::rig::{FULL, Futures, LOW, SOURCE, ask_for_yield, spend, waking_itself};
use crate::wake::Step;

#[test]
fn a_lap_polls_the_woken_in_index_order_and_then_the_newcomers() {
    let mut rig = Futures::started(200);
    rig.wake([130, 63, 0, 64, 199]);
    rig.inputs.unstarted = 2;
    assert_eq!(rig.poll(FULL), [0, 63, 64, 130, 199, 200, 201]);
    assert!(!rig.task.is_woken());
}

#[test]
fn a_stop_ends_the_run_and_the_next_goes_on_from_there() {
    let mut rig = Futures::started(4);
    rig.answer(|index, _| if index == 1 { Step::Stop } else { Step::Settled });
    rig.wake([1, 2]);
    assert_eq!(rig.run(FULL), (vec![1], true));
    rig.wake([0]);
    assert_eq!(rig.run(FULL), (vec![2, 0], false));
}

#[test]
fn a_lap_is_cut_after_32_stalls_and_goes_on_after_the_yield() {
    let mut rig = Futures::started(70);
    rig.wake(0..70);
    assert_eq!(rig.run(LOW).0, Vec::from_iter(0..32));
    assert_eq!(rig.run(LOW).0, []);
    assert!(!rig.pend());
    assert_eq!(rig.poll(LOW), Vec::from_iter(32..64));
    assert_eq!(rig.poll(LOW), Vec::from_iter(64..70));
    assert!(!rig.task.is_woken());
}

#[test]
fn a_run_that_goes_on_after_a_cut_ends_where_it_began() {
    let mut rig = Futures::started(40);
    rig.answer(waking_itself);
    rig.wake((0..32).chain([35]));
    assert_eq!(rig.poll(LOW), Vec::from_iter(0..32));
    rig.answer(|index, cx| if index < 32 { Step::Settled } else { waking_itself(index, cx) });
    rig.wake([38]);
    assert_eq!(rig.poll(LOW), Vec::from_iter([35, 38].into_iter().chain(0..32)));
    assert!(rig.task.is_woken());
}

#[test]
fn newcomers_start_though_the_lap_was_cut_on_a_guess() {
    let mut rig = Futures::started(40);
    rig.wake(0..40);
    rig.inputs.unstarted = 1;
    assert_eq!(rig.run(LOW).0, Vec::from_iter((0..32).chain([40])));
    rig.inputs.unstarted = 1;
    assert_eq!(rig.run(LOW).0, [41]);
}

#[test]
fn an_input_that_asks_for_a_yield_cuts_the_lap() {
    let mut rig = Futures::started(3);
    rig.answer(|index, cx| {
        if index == 1 {
            ask_for_yield(cx);
        }
        Step::Pending
    });
    rig.wake(0..3);
    assert_eq!(rig.poll(LOW), [0, 1]);
}

#[test]
fn a_source_that_asks_for_a_yield_brings_it_forward_and_an_idle_one_does_not() {
    let mut rig = Futures::started(0);
    rig.inputs.has_source = true;
    assert_eq!(rig.run(FULL).0, [SOURCE]);
    assert!(!rig.scheduler.must_yield());

    rig.answer(|_, cx| {
        ask_for_yield(cx);
        Step::Pending
    });
    rig.run(FULL);
    assert!(rig.scheduler.must_yield());
    rig.pend();
    assert!(!rig.scheduler.must_yield());
}

/// The runs before it must yield, up to 1,000.
fn runs_before_yield(rig: &mut Futures, mut prepare: impl FnMut(&mut Futures)) -> usize {
    let mut may_run = || {
        prepare(rig);
        !rig.scheduler.must_yield() && !rig.run(LOW).1
    };
    (0..1_000).take_while(|_| may_run()).count()
}

#[test]
fn it_yields_after_128_busy_runs_if_an_input_waits() {
    let push = |rig: &mut Futures| rig.inputs.unstarted = 1;
    for (waiting, runs) in [(0, 1_000), (1, 128)] {
        let mut rig = Futures::started(waiting);
        rig.answer(|_, _| Step::Settled);
        assert_eq!(runs_before_yield(&mut rig, |_| {}), 1_000);
        assert_eq!(runs_before_yield(&mut rig, push), runs);
        assert_eq!(rig.pend(), waiting == 0);
        assert_eq!(runs_before_yield(&mut rig, push), runs);
    }
}

#[test]
fn runs_count_toward_the_yield_while_the_lap_is_cut() {
    let mut rig = Futures::started(40);
    rig.wake(0..40);
    assert_eq!(runs_before_yield(&mut rig, |_| {}), 128);
}

#[test]
fn newcomers_that_were_interrupted_go_on_for_their_claim() {
    for (claim, woken_after) in [(0, 1), (1, 1), (3, 3)] {
        let mut rig = Futures::started(1);
        rig.answer(|index, _| if index == 0 { Step::Settled } else { Step::Stop });
        (rig.inputs.unstarted, rig.inputs.claim) = (10, Some(claim));
        let mut log = rig.run(FULL).0;
        rig.wake([0]);
        (0..5).for_each(|_| log.extend(rig.run(FULL).0));
        assert_eq!(log.iter().position(|index| *index == 0), Some(woken_after), "{log:?}");
    }
}

#[test]
fn a_biased_lap_is_not_cut_on_a_guess_and_keeps_its_order() {
    let mut rig = Futures::started(70);
    rig.scheduler.bias();
    rig.answer(waking_itself);
    for _ in 0..40 {
        rig.wake(0..70);
        assert_eq!(rig.poll(LOW), Vec::from_iter(0..70));
    }
}

#[test]
fn only_the_feature_sees_a_spent_budget() {
    let mut rig = Futures::started(3);
    rig.answer(|_, _| {
        spend(FULL);
        Step::Pending
    });
    rig.wake(0..3);
    assert_eq!(rig.poll(FULL).len(), if cfg!(feature = "tokio") { 1 } else { 3 });
}

#[cfg(feature = "tokio")]
mod with_a_known_budget {
    use super::*;

    #[test]
    fn an_ample_budget_spares_a_cut_and_lifts_one() {
        let mut rig = Futures::started(100);
        rig.wake(0..100);
        assert_eq!(rig.poll(16), Vec::from_iter(0..100));
        rig.wake(0..100);
        assert_eq!(rig.run(15).0, Vec::from_iter(0..32));
        assert_eq!(rig.run(FULL).0, Vec::from_iter(32..100));
    }

    #[test]
    fn a_refused_input_leads_once_and_nothing_starts_without_budget() {
        let mut rig = Futures::started(3);
        rig.wake([1, 2]);
        rig.inputs.unstarted = 2;
        for expected in [1, 1, 2, 2, 3, 3, 4, 4] {
            assert_eq!(rig.poll(0), [expected]);
            assert!(rig.task.is_woken());
        }
        assert_eq!(rig.poll(0), []);
        assert!(!rig.task.is_woken());
    }

    #[test]
    fn a_leader_that_settles_lets_the_lap_go_on() {
        let mut rig = Futures::started(3);
        rig.wake(0..3);
        assert_eq!(rig.poll(0), [0]);
        rig.answer(|_, _| Step::Settled);
        assert_eq!(rig.poll(0), [0, 1, 2]);
    }

    #[test]
    fn a_biased_lap_begins_anew_but_gets_further_each_time() {
        let mut rig = Futures::started(3);
        rig.scheduler.bias();
        rig.answer(waking_itself);
        rig.wake(0..3);
        for len in [1, 2, 3, 3, 1] {
            assert_eq!(rig.poll(0), Vec::from_iter(0..len));
        }
    }
}
