//! The turns of streams that share the task's waker.

use std::task::Context;

use tokio::runtime::Runtime;
use tokio_test::task::{Spawn, spawn};

use crate::rig::{FULL, ask_for_yield, runtime, spend, with_units};
use crate::wake::{Step, Turns};

struct Three(Turns, Spawn<()>, Runtime);

type Answer = fn(usize, &Context<'_>) -> Step;

impl Three {
    fn new(is_biased: bool) -> Self {
        Self(Turns::new(is_biased), spawn(()), runtime())
    }

    /// What was polled, and whether an item came of it.
    fn poll(&mut self, units: usize, answer: Answer) -> (Vec<usize>, bool) {
        let (Self(turns, task, runtime), mut log) = (self, Vec::new());
        let logged = |index, cx: &mut Context<'_>| {
            log.push(index);
            answer(index, cx)
        };
        let flow =
            with_units(runtime, units, || task.enter(|cx, _| turns.until_item(3, cx, logged)));
        (log, flow.is_break())
    }

    fn items_before_yield(&mut self, units: usize, answer: Answer) -> usize {
        (0..1_000).take_while(|_| self.poll(units, answer).1).count()
    }
}

const BUSY: Answer = |_, _| Step::Stop;
const IDLE: Answer = |_, _| Step::Pending;
const FIRST_IDLE: Answer = |index, _| if index == 0 { Step::Pending } else { Step::Stop };

#[test]
fn busy_streams_take_turns_unless_biased() {
    for (is_biased, expected) in [(false, [0, 1, 2, 0]), (true, [0; 4])] {
        let mut three = Three::new(is_biased);
        assert_eq!(expected.map(|_| three.poll(FULL, BUSY).0[0]), expected);
    }
}

#[test]
fn it_yields_after_128_items_only_beside_an_idle_stream() {
    assert_eq!(Three::new(false).items_before_yield(FULL, BUSY), 1_000);
    for units in [0, FULL] {
        let mut three = Three::new(false);
        assert_eq!(three.items_before_yield(units, FIRST_IDLE), 128);
        assert!(three.1.is_woken());
    }
}

#[test]
fn a_stream_that_asks_for_a_yield_or_spends_the_budget_brings_it_forward() {
    let asks: Answer = |index, cx| {
        if index == 0 {
            ask_for_yield(cx);
        }
        FIRST_IDLE(index, cx)
    };
    let spends: Answer = |index, cx| {
        spend(FULL);
        FIRST_IDLE(index, cx)
    };
    for (answer, items) in [(asks, 1), (spends, if cfg!(feature = "tokio") { 1 } else { 128 })] {
        assert_eq!(Three::new(false).items_before_yield(FULL, answer), items);
    }
}

#[test]
fn a_request_from_before_the_poll_is_not_heeded() {
    let mut three = Three::new(false);
    three.1.enter(|cx, _| ask_for_yield(cx));
    assert_eq!(three.items_before_yield(FULL, FIRST_IDLE), 128);
}

#[test]
fn a_leader_is_polled_once_and_does_not_move_the_turn() {
    for is_biased in [false, true] {
        let mut three = Three::new(is_biased);
        let mut has_led = [false; 3];
        for _ in 0..100 {
            let mut log = three.poll(FULL, IDLE).0;
            has_led[log[0]] = true;
            log.sort_unstable();
            assert_eq!(log, [0, 1, 2]);
        }
        assert_eq!(has_led, [true, !is_biased, !is_biased]);
        for _ in 0..20 {
            three.poll(FULL, BUSY);
            assert_eq!(three.poll(FULL, IDLE).0, [0, 1, 2]);
        }
    }
}
