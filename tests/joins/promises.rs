//! The crate's promises, for every verb at every size. Fairness is in `budget`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::task::Poll;

use futures::future::{Either, LocalBoxFuture, ok, pending};
use futures::{FutureExt, TryFutureExt};

use crate::support::probe::{End, Probe, Rig};
use crate::support::task::{Task, blow_up, panic_of};
use crate::support::{heap, many};
use crate::verbs::{
    Meaning, SIZES, Verb, collection_cases, collection_verbs, every_case, fixed_verbs,
};

#[test]
fn nothing_is_polled_before_the_first_poll_and_then_all_start_in_order() {
    for case @ (verb, len) in every_case() {
        let rig = Rig::new(len);
        let mut join = verb.of(rig.probes());
        assert_eq!(rig.polls(), 0, "{case:?}");
        assert!(Task::new().poll(&mut join).is_pending());
        assert!(rig.starts.borrow().iter().copied().eq(0..len), "{case:?}");
        assert_eq!(rig.polls(), len, "{case:?}");
    }
}

#[test]
fn an_error_is_given_at_once_while_the_rest_never_finish() {
    for case @ (verb, len) in every_case() {
        for failing in
            [1, len - 1].into_iter().filter(|id| *id < len && verb.meaning == Meaning::FirstError)
        {
            for before_first_poll in [true, false] {
                let (rig, task) = (Rig::new(len), Task::new());
                let mut join = verb.of(rig.probes());
                assert!(before_first_poll || task.poll(&mut join).is_pending());
                rig.release(failing, End::Fail);
                assert_eq!(task.poll(&mut join), Poll::Ready(Err(vec![failing])), "{case:?}");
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
            let (rig, task) = (Rig::new(len), Task::new());
            let mut race = conjoin::any_of(rig.probes());
            assert!(task.poll(&mut race).is_pending());
            let mut woken: Vec<_> = (1..len).step_by(stride).collect();
            woken.rotate_left(1);
            woken.into_iter().for_each(|id| rig.release(id, End::Succeed));
            assert!(
                matches!(task.poll(&mut race), Poll::Ready(Some(Ok(token))) if token.id == 1),
                "{len}"
            );
        }
    }
}

#[test]
fn ties_go_in_input_order_for_sixteen_polls_and_then_inputs_take_turns() {
    let named = |verbs: Vec<Verb>, name| verbs.into_iter().find(|verb| verb.name == name).unwrap();
    for (verb, len) in [(named(fixed_verbs(), "Race"), 3), (named(collection_verbs(), "AnyOf"), 3)]
    {
        let winner = |idle_polls: usize| {
            let (rig, task) = (Rig::new(len), Task::new());
            let mut race = verb.of(rig.probes());
            for _ in 0..idle_polls {
                assert!(task.poll(&mut race).is_pending());
                (0..len).for_each(|id| rig.wake(id));
            }
            rig.release_all(End::Succeed);
            let Poll::Ready(Ok(first)) = task.poll(&mut race) else { panic!("no winner") };
            first[0].unwrap()
        };
        assert!((0..16).all(|polls| winner(polls) == 0), "{verb:?}");
        // A collection that can ask tokio knows that nobody was refused, and keeps its order.
        let takes_turns = verb.arity.is_some() || !cfg!(feature = "tokio");
        assert_eq!((16..40).any(|polls| winner(polls) == 2), takes_turns, "{verb:?}");
    }
}

#[test]
fn a_lone_busy_input_does_not_change_the_order_of_ties() {
    let (rig, task) = (Rig::new(20), Task::new());
    rig.inputs[7].yields.set(100);
    let mut race = conjoin::any_of(rig.probes());
    assert!(task.settle(&mut race).is_pending());
    rig.release_all(End::Succeed);
    assert!(matches!(task.poll(&mut race), Poll::Ready(Some(Ok(token))) if token.id == 0));
}

#[test]
#[cfg(not(feature = "tokio"))]
fn a_lap_over_inputs_that_stay_pending_is_cut_and_resumed() {
    let (rig, task) = (Rig::new(many(4_000)), Task::new());
    let mut all = conjoin::all_of(rig.probes());
    assert!(task.poll(&mut all).is_pending());
    (0..rig.inputs.len()).for_each(|id| rig.wake(id));
    assert!(task.poll(&mut all).is_pending() && task.is_woken());
    assert!(rig.polls() < rig.inputs.len() + 100);
    assert!(task.settle(&mut all).is_pending());
    assert!(rig.inputs.iter().all(|input| input.polls.get() == 2));
}

#[test]
#[cfg(feature = "std")]
fn the_tasks_waker_is_kept_only_once_the_join_has_nothing_to_do() {
    let (rig, task) = (Rig::new(20), Task::new());
    rig.inputs.iter().for_each(|input| input.yields.set(1));
    let mut all = conjoin::all_of(rig.probes());
    assert!(task.poll(&mut all).is_pending());
    assert!(task.is_woken() && task.wakers_held() == 0);
    assert!(task.poll(&mut all).is_pending());
    assert!(!task.is_woken() && task.wakers_held() == 1);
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
            let (mut all, usage) = heap::measure(|| conjoin::all_of(Lying(0..len, hint, false)));
            assert!(usage.live < 100 * (len as isize + 4), "a hint of {hint} left {usage:?}");
            assert_eq!(Task::new().poll(&mut all), Poll::Ready((0..len).collect()));
        }
    }
}

#[test]
fn an_input_is_dropped_as_it_finishes_and_the_rest_before_the_result() {
    for case @ (verb, len) in every_case() {
        let (rig, task) = (Rig::new(len), Task::new());
        let mut join = verb.of(rig.probes());
        assert!(task.poll(&mut join).is_pending());
        let result = (0..len).rev().find_map(|id| {
            rig.release(id, verb.meaning.patient_end());
            let polled = task.react(&mut join);
            assert_eq!(rig.inputs[id].drops.get(), 1, "{case:?}");
            assert_eq!(join.is_terminated(), polled.is_ready(), "{case:?}");
            polled.is_ready().then_some(())
        });
        assert!(result.is_some(), "{case:?}");
        rig.forget_wakers();
        assert!(verb.name == "FutureSet" || task.wakers_held() == 0, "{case:?}");
        rig.assert_all_dropped_once(case);
    }
}

#[test]
fn polls_grow_with_wakes() {
    for case @ (verb, len) in collection_cases() {
        let (rig, task) = (Rig::new(len), Task::new());
        let mut join = verb.of(rig.probes());
        assert!(task.poll(&mut join).is_pending());
        let ended = (0..len).any(|step| {
            rig.release(step * 7919 % len, verb.meaning.patient_end());
            task.react(&mut join).is_ready()
        });
        assert!(ended, "{case:?}");
        assert!(rig.polls() <= 2 * len, "{case:?}: {}", rig.polls());
    }
}

#[test]
#[cfg_attr(not(feature = "std"), ignore = "nested joins see each other only with std")]
fn a_tree_of_small_joins_polls_only_the_leaf_that_was_woken() {
    fn tree(rig: &std::rc::Rc<Rig>, from: usize, len: usize) -> LocalBoxFuture<'static, usize> {
        let leaf = (len == 1).then(|| rig.probe(from));
        let halves = (len > 1)
            .then(|| conjoin::all_of([from, from + len / 2].map(|from| tree(rig, from, len / 2))));
        Box::pin(async {
            match leaf {
                Some(leaf) => leaf.await.map_or(0, |_| 1),
                None => halves.unwrap().await.into_iter().sum(),
            }
        })
    }

    let len = if cfg!(miri) { 32 } else { 4096 };
    let (rig, task) = (Rig::new(len), Task::new());
    let mut root = tree(&rig, 0, len);
    assert!(task.poll(&mut root).is_pending());
    for step in 0..len {
        rig.release(step * 7919 % len, End::Succeed);
        assert_eq!(
            task.react(&mut root),
            if step + 1 == len { Poll::Ready(len) } else { Poll::Pending }
        );
    }
    assert_eq!(rig.polls(), 2 * len);
}

#[test]
fn inputs_that_wake_themselves_are_polled_once_for_each_wake() {
    for case @ (verb, len) in every_case() {
        let rig = Rig::new(len);
        rig.inputs.iter().for_each(|input| input.yields.set(5));
        let mut join = verb.of(rig.probes());
        assert!(Task::new().settle(&mut join).is_pending());
        assert_eq!(rig.polls(), 6 * len, "{case:?}");
    }
}

#[test]
fn the_latest_waker_is_woken_and_an_idle_join_wakes_no_one() {
    for case @ (verb, len) in every_case() {
        for polls in [1, 2, 3, 4, 5, 20] {
            let rig = Rig::new(len);
            let mut join = verb.of(rig.probes());
            let tasks: Vec<_> = (0..polls).map(|_| Task::new()).collect();
            assert!(tasks.iter().all(|task| task.poll(&mut join).is_pending()));
            assert!(!tasks.iter().any(Task::is_woken), "{case:?}");
            rig.wake(len - 1);
            let (latest, earlier) = tasks.split_last().unwrap();
            assert!(latest.is_woken() && !earlier.iter().any(Task::is_woken), "{case:?}");
            assert!(earlier.iter().all(|task| task.wakers_held() == 0), "{case:?}");
        }
    }
}

#[test]
fn idle_nested_joins_wake_no_one() {
    let (rig, task) = (Rig::new(3 * 8 * 8), Task::new());
    let group = |from: usize| conjoin::all_of((from..from + 8).map(|id| rig.probe(id)));
    let mut join = pin!(conjoin::join(
        [0, 64, 128].map(|from| conjoin::all_of((from..from + 64).step_by(8).map(group)))
    ));
    for _ in 0..40 {
        assert!(task.poll(&mut join).is_pending());
        assert!(!task.is_woken());
    }
}

#[test]
fn wakers_that_fire_late_twice_or_elsewhere_do_no_harm() {
    for case @ (verb, len) in every_case() {
        let (rig, task) = (Rig::new(len), Task::new());
        let mut join = verb.of(rig.probes());
        (0..5).for_each(|_| assert!(task.poll(&mut join).is_pending()));
        let wakers: Vec<_> = (0..len).filter_map(|id| rig.waker(id)).collect();
        let fire =
            || {
                std::thread::scope(|scope| {
                    drop(scope.spawn(|| {
                        wakers.iter().chain(&wakers).for_each(|waker| waker.wake_by_ref())
                    }))
                })
            };
        rig.release(0, verb.meaning.patient_end());
        for _ in 0..2 {
            if !join.is_terminated() {
                let _ = task.settle(&mut join);
            }
            fire();
        }
        if !join.is_terminated() {
            assert!(task.settle(&mut join).is_pending());
        }
        drop(join);
        assert!(
            verb.arity.is_some() || task.wakers_held() == 0,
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
        let mut relay =
            conjoin::all_of(receivers.into_iter().zip(senders).map(|(receiver, sender)| async {
                let count: usize = receiver.await.unwrap();
                sender.map(|sender| sender.send(count + 1));
                count
            }));
        let task = Task::new();
        assert!(task.settle(&mut relay).is_pending());
        last.send(0).unwrap();
        assert_eq!(task.react(&mut relay), Poll::Ready((0..len).rev().collect()));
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
    let verbs = [collection_verbs(), fixed_verbs()].concat();
    for verb in verbs.into_iter().filter(|verb| verb.arity.is_none_or(|arity| arity == 3)) {
        for (mix, polls) in (0..125).flat_map(|mix| (0..3).map(move |polls| (mix, polls))) {
            let (rig, task) = (Rig::new(3), Task::new());
            for (id, (yields, end)) in
                [mix % 5, mix / 5 % 5, mix / 25].map(|kind| kinds[kind]).into_iter().enumerate()
            {
                rig.inputs[id].yields.set(yields);
                end.into_iter().for_each(|end| rig.release(id, end));
            }
            let mut join = verb.of(rig.probes());
            let polled = catch_unwind(AssertUnwindSafe(|| {
                (0..polls).any(|_| task.poll(&mut join).is_ready())
            }));
            assert!(polled.err().is_none_or(|payload| payload.downcast_ref() == Some(&"boom")));
            drop(join);
            rig.assert_all_dropped_once((verb, mix, polls));
        }
    }
}

#[test]
fn a_panic_in_a_poll_or_a_drop_leaks_nothing() {
    for case @ (verb, len) in every_case().into_iter().filter(|case| case.1 < 200) {
        for (culprit_ends, others_end) in [
            (Some(End::Panic), None),
            (Some(End::Succeed), None),
            (None, Some(End::Fail)),
            (None, Some(End::Succeed)),
            (None, None),
        ] {
            let (message, usage) = heap::measure(|| {
                let (rig, task, culprit) = (Rig::new(len), Task::new(), len / 2);
                rig.inputs[culprit].panics_on_drop.set(culprit_ends != Some(End::Panic));
                let message = panic_of(|| {
                    let mut join = verb.of(rig.probes());
                    assert!(task.poll(&mut join).is_pending());
                    culprit_ends.into_iter().for_each(|end| rig.release(culprit, end));
                    for (id, end) in
                        (0..len).filter(|id| *id != culprit).zip(others_end.into_iter().cycle())
                    {
                        rig.release(id, end);
                    }
                    task.settle(&mut join)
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
            Task::new().poll(&mut conjoin::successful_as_list_with(rig.probes(), |_| blow_up()))
        });
        rig.assert_all_dropped_once(len);
    }
    let rig = Rig::new(2);
    rig.release_all(End::Succeed);
    panic_of(|| {
        Task::new().poll(&mut pin!(conjoin::combine!(rig.probe(0), rig.probe(1), |_, _| -> () {
            blow_up()
        })))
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
        assert_eq!(panic_of(|| Task::new().poll(&mut join(rig.probe(0), Bomb))), "boom");
        rig.assert_all_dropped_once(number);
    }
}

#[test]
fn a_join_polled_again_after_a_panic_panics_and_does_not_hang() {
    for (verb, len) in every_case().into_iter().filter(|case| case.0.name != "FutureSet") {
        let (rig, task) = (Rig::new(len), Task::new());
        let mut join = verb.of(rig.probes());
        rig.release(len / 2, End::Panic);
        assert_eq!(panic_of(|| task.poll(&mut join)), "boom");
        let expected = if verb.arity.is_some() { "boom" } else { "polled after a panic" };
        assert!(panic_of(|| task.poll(&mut join)).contains(expected), "{verb:?}");
    }
}

#[test]
fn no_inputs_are_answered_at_once() {
    for verb in collection_verbs() {
        let expected = if verb.meaning == Meaning::FirstSuccess { Err(vec![]) } else { Ok(vec![]) };
        assert_eq!(Task::new().poll(&mut verb.of(vec![])), Poll::Ready(expected), "{verb:?}");
    }
    let none: [std::future::Ready<Result<u8, u8>>; 0] = [];
    assert_eq!(Task::new().poll(&mut conjoin::join(none.clone())), Poll::Ready([]));
    assert_eq!(Task::new().poll(&mut conjoin::try_join(none)), Poll::Ready(Ok([])));
}

#[test]
fn a_limit_of_zero_acts_as_one_and_a_huge_one_costs_nothing() {
    for verb in collection_verbs().into_iter().filter(|verb| verb.takes_limit) {
        let [zero, exact, huge] = [0, 20, usize::MAX].map(|limit| {
            let (rig, task) = (Rig::new(20), Task::new());
            let (_, usage) = heap::measure(|| task.poll(&mut verb.limited(rig.probes(), limit)));
            (rig.started(), usage.peak)
        });
        assert_eq!((zero.0, exact.0), (1, 20), "{verb:?}");
        assert_eq!(huge, exact, "{verb:?}");
    }
}

#[test]
fn a_poll_after_completion_panics_with_the_name() {
    for (verb, len) in every_case().into_iter().filter(|case| case.1 < 41) {
        let (rig, task) = (Rig::new(len), Task::new());
        rig.release_all(End::Succeed);
        let mut join = verb.of(rig.probes());
        assert!(task.poll(&mut join).is_ready());
        if verb.meaning == Meaning::Arrivals {
            assert_eq!(
                task.poll(&mut join),
                Poll::Ready(Ok(vec![])),
                "an ended stream stays ended"
            );
        } else {
            assert_eq!(
                panic_of(|| task.poll(&mut join)),
                format!("`{}` polled after completion", verb.name)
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
        let task = Task::new();
        heap::measure(|| assert!(task.settle(&mut make()).is_ready())).1.allocations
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
    let task = Task::new();
    let input = twice_pending;
    let (polled, usage) = heap::measure(|| {
        task.settle(&mut pin!(async {
            conjoin::combine!(input(1), input(2), |a, b| Some(a.ok()? + b.ok()?)).await.unwrap()
                + conjoin::try_combine!(input(1), input(2), |a, b| a + b).await.unwrap()
                + conjoin::validate!(input(1), input(2), |a, b| a + b).await.unwrap()
                + conjoin::race_ok((async { Err(()) }, input(3))).await.unwrap()
                + conjoin::try_join([3, 4].map(input)).await.unwrap()[0]
        }))
    });
    assert_eq!((polled, usage.allocations), (Poll::Ready(15), 0));
}

#[test]
fn join3_is_at_most_48_bytes_larger_than_its_inputs() {
    let inputs = [1, 2, 3].map(twice_pending);
    let own_size = size_of_val(&inputs);
    let [a, b, c] = inputs;
    let constructor: fn(_, _, _) = |_, _, _| ();
    assert!(size_of_val(&conjoin::combine!(a, b, c, constructor)) <= own_size + 48);
}
