//! The crate's promises, for every combinator at every size. Fairness is in `budget`.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::Poll;

use futures::future::{Either, LocalBoxFuture, ok, pending};
use futures::{FutureExt, TryFutureExt};
use tokio_test::task::Spawn;
use tokio_test::{assert_pending, assert_ready, assert_ready_eq, assert_ready_ok, task};

use crate::combinators::{
    Combinator, Meaning, SIZES, collection_cases, collection_combinators, every_case,
    fixed_combinators,
};
use crate::support::panics::{blow_up, panic_of};
use crate::support::probe::{End, Probe, Rig};
use crate::support::settle::{react, settle};
use crate::support::wakers::{poll_in, settle_in, wakers_held};
use crate::support::{heap, many};

#[test]
fn nothing_is_polled_before_the_first_poll_and_then_all_start_in_order() {
    for case @ (combinator, len) in every_case() {
        let rig = Rig::new(len);
        let mut join = task::spawn(combinator.of(rig.probes()));
        assert_eq!(rig.polls(), 0, "{case:?}");
        assert_pending!(join.poll());
        assert!(rig.starts.borrow().iter().copied().eq(0..len), "{case:?}");
        assert_eq!(rig.polls(), len, "{case:?}");
    }
}

#[test]
fn an_error_is_given_at_once_while_the_rest_never_finish() {
    for case @ (combinator, len) in every_case() {
        for failing in [1, len - 1]
            .into_iter()
            .filter(|id| *id < len && combinator.meaning == Meaning::FirstError)
        {
            for before_first_poll in [true, false] {
                let rig = Rig::new(len);
                let mut join = task::spawn(combinator.of(rig.probes()));
                assert!(before_first_poll || join.poll().is_pending());
                rig.release(failing, End::Fail);
                assert_ready_eq!(join.poll(), Err(vec![failing]), "{case:?}");
                rig.assert_all_dropped_once(case);
            }
        }
    }
}

#[test]
fn of_inputs_woken_together_the_first_in_input_order_wins_at_any_size() {
    for len in SIZES.iter().copied().chain([16_384, 16_385].map(many)).filter(|len| *len > 3) {
        // Few and many, as the two are put in order in different ways.
        for stride in [len / 3, 1] {
            let rig = Rig::new(len);
            let mut race = task::spawn(conjoin::any_of(rig.probes()));
            assert_pending!(race.poll());
            let mut woken: Vec<_> = (1..len).step_by(stride).collect();
            woken.rotate_left(1);
            woken.into_iter().for_each(|id| rig.release(id, End::Succeed));
            assert!(matches!(race.poll(), Poll::Ready(Some(Ok(token))) if token.id == 1), "{len}");
        }
    }
}

#[test]
fn ties_go_in_input_order_for_sixteen_polls_and_then_inputs_take_turns() {
    let named = |combinators: Vec<Combinator>, name| {
        combinators.into_iter().find(|combinator| combinator.name == name).unwrap()
    };
    for (combinator, len) in
        [(named(fixed_combinators(), "Race"), 3), (named(collection_combinators(), "AnyOf"), 3)]
    {
        let winner = |idle_polls: usize| {
            let rig = Rig::new(len);
            let mut race = task::spawn(combinator.of(rig.probes()));
            for _ in 0..idle_polls {
                assert_pending!(race.poll());
                (0..len).for_each(|id| rig.wake(id));
            }
            rig.release_all(End::Succeed);
            assert_ready!(race.poll()).unwrap()[0].unwrap()
        };
        assert!((0..16).all(|polls| winner(polls) == 0), "{combinator:?}");
        assert!((16..80).any(|polls| winner(polls) == 2), "{combinator:?}");
    }
}

#[test]
fn a_lone_busy_input_does_not_change_the_order_of_ties() {
    let rig = Rig::new(20);
    rig.inputs[7].yields.set(100);
    let mut race = task::spawn(conjoin::any_of(rig.probes()));
    assert_pending!(settle(&mut race));
    rig.release_all(End::Succeed);
    assert!(matches!(race.poll(), Poll::Ready(Some(Ok(token))) if token.id == 0));
}

#[test]
#[cfg(not(feature = "tokio"))]
fn a_lap_over_inputs_that_stay_pending_is_cut_and_resumed() {
    let rig = Rig::new(many(4_000));
    let mut all = task::spawn(conjoin::all_of(rig.probes()));
    assert_pending!(all.poll());
    (0..rig.inputs.len()).for_each(|id| rig.wake(id));
    assert_pending!(all.poll());
    assert!(all.is_woken());
    assert!(rig.polls() < rig.inputs.len() + 100);
    assert_pending!(settle(&mut all));
    assert!(rig.inputs.iter().all(|input| input.polls.get() == 2));
}

#[test]
#[cfg(feature = "std")]
fn the_tasks_waker_is_kept_only_once_the_join_has_nothing_to_do() {
    let rig = Rig::new(20);
    rig.inputs.iter().for_each(|input| input.yields.set(1));
    let mut all = task::spawn(conjoin::all_of(rig.probes()));
    assert_pending!(all.poll());
    assert!(all.is_woken() && wakers_held(&all) == 0);
    assert_pending!(all.poll());
    assert!(!all.is_woken() && wakers_held(&all) == 1);
}

#[test]
fn a_wrong_size_hint_changes_nothing() {
    struct Lying(std::ops::Range<usize>, usize, bool);

    impl Iterator for Lying {
        type Item = std::future::Ready<usize>;

        fn next(&mut self) -> Option<Self::Item> {
            assert!(!self.2, "pulled after its end");
            let next = self.0.next();
            self.2 = next.is_none();
            next.map(std::future::ready)
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (self.1, Some(self.1))
        }
    }

    for len in [0, 1, 16, 17, 200] {
        for hint in [0, 1, 16, 17, 100_000, usize::MAX] {
            let (all, usage) = heap::measure(|| conjoin::all_of(Lying(0..len, hint, false)));
            assert!(usage.live < 100 * (len as isize + 4), "a hint of {hint} left {usage:?}");
            assert_ready_eq!(task::spawn(all).poll(), Vec::from_iter(0..len));
        }
    }
}

#[test]
fn an_input_is_dropped_as_it_finishes_and_the_rest_before_the_result() {
    for case @ (combinator, len) in every_case() {
        let rig = Rig::new(len);
        let mut join = task::spawn(combinator.of(rig.probes()));
        assert_pending!(join.poll());
        let result = (0..len).rev().find_map(|id| {
            rig.release(id, combinator.meaning.patient_end());
            let polled = react(&mut join);
            assert_eq!(rig.inputs[id].drops.get(), 1, "{case:?}");
            assert_eq!(join.is_terminated(), polled.is_ready(), "{case:?}");
            polled.is_ready().then_some(())
        });
        assert!(result.is_some(), "{case:?}");
        rig.forget_wakers();
        assert!(combinator.name == "FutureSet" || wakers_held(&join) == 0, "{case:?}");
        rig.assert_all_dropped_once(case);
    }
}

/// The longest list whose inputs begin by sharing the task's waker, and for how many polls they do.
const SHORT_LIST: usize = 8;
const SHARED_POLLS: usize = 16;

#[test]
fn an_idle_input_is_polled_in_vain_only_early_in_a_short_list() {
    for len in [2, SHORT_LIST, SHORT_LIST + 1] {
        let rig = Rig::new(len);
        rig.inputs[0].yields.set(1_000);
        let mut join = task::spawn(conjoin::all_of(rig.probes()));
        assert_pending!(settle(&mut join));
        let shares = cfg!(feature = "std") && len <= SHORT_LIST;
        assert_eq!(rig.inputs[1].polls.get(), if shares { SHARED_POLLS + 1 } else { 1 }, "{len}");
        rig.release_all(End::Succeed);
        assert_eq!(assert_ready!(react(&mut join)).len(), len);
    }
}

#[test]
fn recursion_through_lists_is_linear_on_each_side_of_the_short_length() {
    fn tree(
        rig: &std::rc::Rc<Rig>,
        width: usize,
        ids: Range<usize>,
    ) -> LocalBoxFuture<'static, ()> {
        let part = ids.len() / width;
        if part == 0 {
            return rig.probe(ids.start).map(drop).boxed_local();
        }
        let parts = ids.step_by(part).map(|from| tree(rig, width, from..from + part));
        conjoin::all_of(parts).map(drop).boxed_local()
    }

    for width in [2, SHORT_LIST, SHORT_LIST + 1] {
        let len = width.pow(if cfg!(miri) { 2 } else { 4 });
        let rig = Rig::new(len);
        let mut root = task::spawn(tree(&rig, width, 0..len));
        assert_pending!(root.poll());
        for step in 0..len {
            rig.release(step * 7919 % len, End::Succeed);
            assert_eq!(react(&mut root).is_ready(), step + 1 == len);
        }
        assert_eq!(rig.polls(), 2 * len, "width {width}");
    }
}

#[test]
fn polls_grow_with_wakes() {
    for case @ (combinator, len) in collection_cases() {
        let rig = Rig::new(len);
        let mut join = task::spawn(combinator.of(rig.probes()));
        assert_pending!(join.poll());
        let ended = (0..len).any(|step| {
            rig.release(step * 7919 % len, combinator.meaning.patient_end());
            react(&mut join).is_ready()
        });
        assert!(ended, "{case:?}");
        // A short list polls every unfinished input in each of its first polls.
        let in_vain = if len <= SHORT_LIST { len * len } else { 0 };
        assert!(rig.polls() <= 2 * len + in_vain, "{case:?}: {}", rig.polls());
    }
}

#[test]
fn inputs_that_wake_themselves_are_polled_once_for_each_wake() {
    for case @ (combinator, len) in every_case() {
        let rig = Rig::new(len);
        rig.inputs.iter().for_each(|input| input.yields.set(5));
        let mut join = task::spawn(combinator.of(rig.probes()));
        assert_pending!(settle(&mut join));
        assert_eq!(rig.polls(), 6 * len, "{case:?}");
    }
}

#[test]
fn the_latest_waker_is_woken_and_an_idle_join_wakes_no_one() {
    for case @ (combinator, len) in every_case() {
        for polls in [1, 2, 3, 4, 5, 20] {
            let rig = Rig::new(len);
            let mut join = combinator.of(rig.probes());
            let mut tasks: Vec<_> = (0..polls).map(|_| task::spawn(())).collect();
            tasks.iter_mut().for_each(|task| assert_pending!(poll_in(task, &mut join)));
            assert!(!tasks.iter().any(Spawn::is_woken), "{case:?}");
            rig.wake(len - 1);
            let (latest, earlier) = tasks.split_last().unwrap();
            assert!(latest.is_woken() && !earlier.iter().any(Spawn::is_woken), "{case:?}");
            assert!(earlier.iter().all(|task| wakers_held(task) == 0), "{case:?}");
        }
    }
}

#[test]
fn idle_nested_joins_wake_no_one() {
    let rig = Rig::new(3 * 8 * 8);
    let group = |from: usize| conjoin::all_of((from..from + 8).map(|id| rig.probe(id)));
    let mut join = task::spawn(conjoin::join(
        [0, 64, 128].map(|from| conjoin::all_of((from..from + 64).step_by(8).map(group))),
    ));
    for _ in 0..40 {
        assert_pending!(join.poll());
        assert!(!join.is_woken());
    }
}

#[test]
fn wakers_that_fire_late_twice_or_elsewhere_do_no_harm() {
    for case @ (combinator, len) in every_case() {
        let (rig, mut task) = (Rig::new(len), task::spawn(()));
        let mut join = combinator.of(rig.probes());
        (0..=SHARED_POLLS).for_each(|_| assert_pending!(poll_in(&mut task, &mut join)));
        let wakers: Vec<_> = (0..len).filter_map(|id| rig.waker(id)).collect();
        let fire =
            || {
                std::thread::scope(|scope| {
                    drop(scope.spawn(|| {
                        wakers.iter().chain(&wakers).for_each(|waker| waker.wake_by_ref())
                    }))
                })
            };
        rig.release(0, combinator.meaning.patient_end());
        for _ in 0..2 {
            if !join.is_terminated() {
                let _ = settle_in(&mut task, &mut join);
            }
            fire();
        }
        if !join.is_terminated() {
            assert_pending!(settle_in(&mut task, &mut join));
        }
        drop(join);
        assert!(
            combinator.arity.is_some() || wakers_held(&task) == 0,
            "the task is kept alive: {case:?}"
        );
        fire();
        rig.assert_all_dropped_once(case);
    }
}

#[test]
fn an_input_that_wakes_a_sibling_gets_it_polled() {
    for &len in &SIZES[1..] {
        let (senders, receivers): (Vec<_>, Vec<_>) =
            (0..len).map(|_| futures::channel::oneshot::channel()).unzip();
        let mut senders: Vec<_> = senders.into_iter().map(Some).collect();
        senders.rotate_right(1);
        let last = senders[0].take().unwrap();
        // Each input passes the count on to the one before it.
        let mut relay = task::spawn(conjoin::all_of(receivers.into_iter().zip(senders).map(
            |(receiver, sender)| async {
                let count: usize = receiver.await.unwrap();
                sender.map(|sender| sender.send(count + 1));
                count
            },
        )));
        assert_pending!(settle(&mut relay));
        last.send(0).unwrap();
        assert_ready_eq!(react(&mut relay), Vec::from_iter((0..len).rev()));
    }
}

#[test]
fn every_mix_of_three_inputs_cancelled_at_any_point_drops_each_value_once() {
    let kinds = [
        (0, Some(End::Succeed)),
        (1, Some(End::Succeed)),
        (0, Some(End::Fail)),
        (0, None),
        (1, Some(End::Panic)),
    ];
    let combinators = [collection_combinators(), fixed_combinators()].concat();
    for combinator in
        combinators.into_iter().filter(|each| each.arity.is_none_or(|arity| arity == 3))
    {
        for (mix, polls) in (0..125).flat_map(|mix| (0..3).map(move |polls| (mix, polls))) {
            let rig = Rig::new(3);
            for (id, (yields, end)) in
                [mix % 5, mix / 5 % 5, mix / 25].map(|kind| kinds[kind]).into_iter().enumerate()
            {
                rig.inputs[id].yields.set(yields);
                end.into_iter().for_each(|end| rig.release(id, end));
            }
            let mut join = task::spawn(combinator.of(rig.probes()));
            let polled =
                catch_unwind(AssertUnwindSafe(|| (0..polls).any(|_| join.poll().is_ready())));
            assert!(polled.err().is_none_or(|payload| payload.downcast_ref() == Some(&"boom")));
            drop(join);
            rig.assert_all_dropped_once((combinator, mix, polls));
        }
    }
}

#[test]
fn a_panic_in_a_poll_or_a_drop_leaks_nothing() {
    for case @ (combinator, len) in every_case().into_iter().filter(|case| case.1 < 200) {
        for (culprit_ends, others_end) in [
            (Some(End::Panic), None),
            (Some(End::Succeed), None),
            (None, Some(End::Fail)),
            (None, Some(End::Succeed)),
            (None, None),
        ] {
            let (message, usage) = heap::measure(|| {
                let (rig, culprit) = (Rig::new(len), len / 2);
                rig.inputs[culprit].panics_on_drop.set(culprit_ends != Some(End::Panic));
                let message = panic_of(|| {
                    let mut join = task::spawn(combinator.of(rig.probes()));
                    assert_pending!(join.poll());
                    culprit_ends.into_iter().for_each(|end| rig.release(culprit, end));
                    for (id, end) in
                        (0..len).filter(|id| *id != culprit).zip(others_end.into_iter().cycle())
                    {
                        rig.release(id, end);
                    }
                    settle(&mut join)
                });
                rig.assert_all_dropped_once((case, culprit_ends, others_end));
                message == "boom"
            });
            assert!(message, "{case:?}");
            assert_eq!(usage.live, 0, "{case:?}");
        }
    }
}

#[test]
fn a_panic_in_an_iterator_a_constructor_or_a_fallback_leaks_nothing() {
    for &len in SIZES {
        let rig = Rig::new(len);
        panic_of(|| {
            conjoin::all_of((0..=len).map(|id| if id < len { rig.probe(id) } else { blow_up() }))
        });
        rig.assert_all_dropped_once(len);

        let rig = Rig::new(len);
        rig.release_all(End::Succeed);
        rig.release(len - 1, End::Fail);
        panic_of(|| {
            task::spawn(conjoin::successful_as_list_with(rig.probes(), |_| blow_up())).poll()
        });
        rig.assert_all_dropped_once(len);
    }
    let rig = Rig::new(2);
    rig.release_all(End::Succeed);
    panic_of(|| {
        task::spawn(conjoin::combine!(rig.probe(0), rig.probe(1), |_, _| -> () { blow_up() }))
            .poll()
    });
    rig.assert_all_dropped_once("constructor");
}

#[test]
fn a_panic_in_the_drop_of_a_constructor_key_or_output_does_not_leak_the_error() {
    struct Bomb;

    impl Drop for Bomb {
        fn drop(&mut self) {
            blow_up();
        }
    }

    let joins: [fn(Probe, Bomb) -> LocalBoxFuture<'static, ()>; 6] = [
        |probe, bomb| conjoin::try_combine!(probe, |_| drop(bomb)).map(drop).boxed_local(),
        |probe, bomb| conjoin::validate!(probe, |_| drop(bomb)).map(drop).boxed_local(),
        |probe, bomb| {
            let inputs = [Either::Left(ok(Some(bomb))), Either::Right(probe.map_ok(|_| None))];
            conjoin::try_all_of(inputs).map(drop).boxed_local()
        },
        |probe, bomb| {
            let inputs = [Either::Left(ok(Some(bomb))), Either::Right(probe.map_ok(|_| None))];
            conjoin::quorum(2, inputs).map(drop).boxed_local()
        },
        |probe, bomb| {
            let pairs = [(None, Either::Left(probe)), (Some(bomb), Either::Right(pending()))];
            conjoin::try_all_as_map(pairs).map(|_: Result<Vec<_>, _>| ()).boxed_local()
        },
        |probe, bomb| {
            let fallback = move |error| (&bomb, error).1;
            conjoin::successful_as_list_with([probe], fallback).map(drop).boxed_local()
        },
    ];
    for (number, join) in joins.into_iter().enumerate() {
        let rig = Rig::new(1);
        rig.release(0, End::Fail);
        assert_eq!(panic_of(|| task::spawn(join(rig.probe(0), Bomb)).poll()), "boom");
        rig.assert_all_dropped_once(number);
    }
}

#[test]
fn a_join_polled_again_after_a_panic_panics_and_does_not_hang() {
    for (combinator, len) in every_case().into_iter().filter(|case| case.0.name != "FutureSet") {
        let rig = Rig::new(len);
        let mut join = task::spawn(combinator.of(rig.probes()));
        rig.release(len / 2, End::Panic);
        assert_eq!(panic_of(|| join.poll()), "boom");
        let expected = if combinator.arity.is_some() { "boom" } else { "polled after a panic" };
        assert!(panic_of(|| join.poll()).contains(expected), "{combinator:?}");
    }
}

#[test]
fn no_inputs_are_answered_at_once() {
    for combinator in collection_combinators() {
        let expected =
            if combinator.meaning == Meaning::FirstSuccess { Err(vec![]) } else { Ok(vec![]) };
        assert_ready_eq!(task::spawn(combinator.of(vec![])).poll(), expected, "{combinator:?}");
    }
    let none: [std::future::Ready<Result<u8, u8>>; 0] = [];
    assert_ready_eq!(task::spawn(conjoin::join(none.clone())).poll(), []);
    assert_ready_eq!(task::spawn(conjoin::try_join(none)).poll(), Ok([]));
}

#[test]
fn a_limit_of_zero_acts_as_one_and_a_huge_one_costs_nothing() {
    for combinator in collection_combinators().into_iter().filter(|each| each.takes_limit) {
        let [zero, exact, huge] = [0, 20, usize::MAX].map(|limit| {
            let (rig, mut task) = (Rig::new(20), task::spawn(()));
            let (_, usage) =
                heap::measure(|| poll_in(&mut task, &mut combinator.limited(rig.probes(), limit)));
            (rig.started(), usage.peak)
        });
        assert_eq!((zero.0, exact.0), (1, 20), "{combinator:?}");
        assert_eq!(huge, exact, "{combinator:?}");
    }
}

#[test]
fn a_poll_after_completion_panics_with_the_name() {
    for (combinator, len) in every_case().into_iter().filter(|case| case.1 < 41) {
        let rig = Rig::new(len);
        rig.release_all(End::Succeed);
        let mut join = task::spawn(combinator.of(rig.probes()));
        assert_ready_ok!(join.poll());
        if combinator.meaning == Meaning::Arrivals {
            assert_ready_eq!(join.poll(), Ok(vec![]), "an ended stream stays ended");
        } else {
            assert_eq!(
                panic_of(|| join.poll()),
                format!("`{}` polled after completion", combinator.name)
            );
        }
    }
}

async fn twice_pending(id: usize) -> Result<usize, ()> {
    futures_lite::future::yield_now().await;
    futures_lite::future::yield_now().await;
    Ok(id)
}

#[test]
fn a_collection_of_known_length_allocates_at_most_four_times() {
    fn allocations<F: Future + Unpin>(make: impl FnOnce() -> F) -> usize {
        let mut task = task::spawn(());
        heap::measure(|| drop(assert_ready!(settle_in(&mut task, &mut make())))).1.allocations
    }

    for len in SIZES.iter().copied().chain([many(20_000)]) {
        let inputs = || (0..len).map(twice_pending);
        let counts = [
            allocations(|| conjoin::all_of(inputs())),
            allocations(|| conjoin::all_of(inputs()).limit(70)),
            allocations(|| conjoin::try_all_of(inputs())),
            allocations(|| conjoin::any_of(inputs())),
            allocations(|| conjoin::any_ok(inputs())),
            allocations(|| conjoin::validate_all(inputs())),
            allocations(|| conjoin::successful_as_list(inputs())),
            allocations(|| conjoin::successful_as_list_with(inputs(), |()| 0)),
        ];
        assert!(counts.iter().all(|count| *count <= 4), "{len}: {counts:?}");
    }
}

#[test]
fn fixed_joins_allocate_nothing_on_success() {
    let mut task = task::spawn(());
    let input = twice_pending;
    let (polled, usage) = heap::measure(|| {
        settle_in(
            &mut task,
            &mut pin!(async {
                conjoin::combine!(input(1), input(2), |a, b| Some(a.ok()? + b.ok()?)).await.unwrap()
                    + conjoin::try_combine!(input(1), input(2), |a, b| a + b).await.unwrap()
                    + conjoin::validate!(input(1), input(2), |a, b| a + b).await.unwrap()
                    + conjoin::race_ok((async { Err(()) }, input(3))).await.unwrap()
                    + conjoin::try_join([3, 4].map(input)).await.unwrap()[0]
            }),
        )
    });
    assert_eq!((polled, usage.allocations), (Poll::Ready(15), 0));
}

#[test]
#[cfg(not(feature = "tracing"))]
fn join3_is_at_most_48_bytes_larger_than_its_inputs() {
    let inputs = [1, 2, 3].map(twice_pending);
    let own_size = size_of_val(&inputs);
    let [a, b, c] = inputs;
    let constructor: fn(_, _, _) = |_, _, _| ();
    assert!(size_of_val(&conjoin::combine!(a, b, c, constructor)) <= own_size + 48);
}
