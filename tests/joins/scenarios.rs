//! What each combinator does that the others do not, mostly on a paused clock.

use std::cell::{Cell, RefCell};
use std::future::{pending, ready};
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll;

use conjoin::{all_of, any_ok, branch, quorum, race, try_all_of, validate_all};
use futures::future::FusedFuture;
use futures::{FutureExt, Stream};
use tokio::time::{Instant, sleep};
use tokio_test::{assert_pending, assert_ready, assert_ready_eq, assert_ready_ok, task};

use crate::support::clock::{after, ms, timed};
use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::settle::{next, react, settle};

#[tokio::test(start_paused = true)]
async fn a_free_place_is_refilled_whatever_is_slow_before_it() {
    let (running, most) = (&Cell::new(0), &Cell::new(0));
    let jobs = [60, 20, 20, 20].map(|millis| async move {
        running.set(running.get() + 1);
        most.set(most.get().max(running.get()));
        sleep(ms(millis)).await;
        running.set(running.get() - 1);
        millis
    });
    assert_eq!(timed(all_of(jobs).limit(2)).await, (vec![60, 20, 20, 20], 60));
    assert_eq!(most.get(), 2);
}

#[test]
fn one_probe_at_a_time_never_starts_those_after_a_success() {
    let rig = Rig::new(3);
    rig.release_all(End::Succeed);
    rig.release(0, End::Fail);
    assert!(
        matches!(task::spawn(any_ok(rig.probes()).limit(1)).poll(), Poll::Ready(Ok(token)) if token.id == 1)
    );
    assert_eq!(rig.inputs[2].polls.get(), 0);
}

#[tokio::test(start_paused = true)]
async fn validate_all_lets_a_commit_finish_and_try_all_of_does_not() {
    let committed = &Cell::new(false);
    let jobs = || {
        [(1, false), (5, true)].map(|(millis, commits)| async move {
            sleep(ms(millis)).await;
            commits.then(|| committed.set(true)).ok_or("failed")
        })
    };
    assert_eq!((timed(try_all_of(jobs())).await, committed.get()), ((Err("failed"), 1), false));
    let (outcome, took) = timed(validate_all(jobs())).await;
    assert_eq!(
        (outcome.unwrap_err().into_vec(), took, committed.get()),
        (vec![(0, "failed")], 5, true)
    );
}

#[tokio::test(start_paused = true)]
async fn a_losers_mutex_is_free_while_the_race_is_still_in_scope() {
    let mutex = tokio::sync::Mutex::new(());
    let loser = async {
        let _guard = mutex.lock().await;
        pending().await
    };
    let mut race = pin!(race((loser, after(1, async { mutex.try_lock().is_err() }).flatten())));
    assert!(race.as_mut().await, "the loser held the mutex");
    assert!(mutex.try_lock().is_ok());
}

#[tokio::test(start_paused = true)]
async fn a_quorum_fails_as_soon_as_it_is_out_of_reach() {
    let votes = [(3, Err('a')), (50, Ok(())), (1, Err('c')), (2, Err('d')), (60, Ok(()))];
    let (outcome, took) = timed(quorum(3, votes.map(|(millis, vote)| after(millis, vote)))).await;
    assert_eq!((outcome.unwrap_err().into_vec(), took), (vec![(0, 'a'), (2, 'c'), (3, 'd')], 3));
}

#[test]
fn a_quorum_of_none_or_of_too_many_polls_nothing() {
    for (needed, len) in [(0, 3), (4, 3), (usize::MAX, 3), (1, 0)] {
        let rig = Rig::new(len);
        let mut join = task::spawn(quorum(needed, rig.probes()));
        let sizes =
            join.poll().map(|votes| votes.map(|ok| ok.len()).map_err(|errors| errors.len()));
        assert_eq!(sizes, Poll::Ready(if needed == 0 { Ok(0) } else { Err(0) }));
        assert_eq!(rig.polls(), 0);
        rig.assert_all_dropped_once(needed);
    }
}

#[tokio::test(start_paused = true)]
async fn until_gives_what_had_finished_and_returns_early_if_all_do() {
    let jobs = |times: [u64; 3]| times.map(|millis| after(millis, millis));
    assert_eq!(
        timed(all_of(jobs([10, 90, 50])).until(sleep(ms(50)))).await,
        (vec![Some(10), None, Some(50)], 50)
    );
    assert_eq!(
        timed(all_of(jobs([3, 1, 2])).until(sleep(ms(50)))).await,
        (vec![Some(3), Some(1), Some(2)], 3)
    );
    assert_eq!(
        all_of(jobs([10, 10, 10])).limit(1).until(sleep(ms(25))).await,
        [Some(10), Some(10), None]
    );
    assert_eq!(
        all_of([ready(1).boxed(), pending().boxed()]).until(ready(())).await,
        [Some(1), None]
    );
}

#[test]
fn until_starts_nothing_after_its_signal_and_drops_everything() {
    for polls in 1..8 {
        let rig = Rig::new(4);
        let mut join =
            task::spawn(all_of((0..3).map(|id| rig.probe(id))).limit(2).until(rig.probe(3)));
        (0..polls).for_each(|_| assert_pending!(join.poll()));
        rig.release(3, End::Succeed);
        rig.release(1, End::Succeed);
        let finished = join.poll().map(|list| list.iter().map(Option::is_some).collect());
        assert_eq!(finished, Poll::Ready(vec![false, true, false]));
        // From the fourth poll on, the inputs sometimes go before the signal.
        assert!(polls >= 3 || rig.inputs[2].polls.get() == 0);
        rig.assert_all_dropped_once(polls);
    }
}

#[test]
fn until_answers_in_the_poll_that_sees_the_signal_and_polls_only_what_was_woken() {
    for (finished, stalled) in [(100, 0), (1, 0), (1, 1)] {
        let rig = Rig::new(201);
        let mut join = task::spawn(all_of((0..200).map(|id| rig.probe(id))).until(rig.probe(200)));
        assert_pending!(join.poll());
        (0..finished).chain([200]).for_each(|id| rig.release(id, End::Succeed));
        (0..stalled).for_each(|id| rig.wake(150 + id));
        assert_ready_eq!(join.poll().map(|list| list.iter().flatten().count()), finished);
        assert_eq!(rig.polls(), 202 + finished + stalled);
    }
}

#[test]
fn until_sees_an_output_behind_many_busy_inputs() {
    let rig = Rig::new(201);
    let mut join = task::spawn(all_of((0..200).map(|id| rig.probe(id))).until(rig.probe(200)));
    rig.inputs[..199].iter().for_each(|input| input.yields.set(usize::MAX));
    assert_pending!(join.poll());
    rig.release(199, End::Succeed);
    rig.release(200, End::Succeed);
    assert!(matches!(join.poll(), Poll::Ready(list) if list[199].is_some()));
}

/// The result, when it came, and when each attempt started.
async fn hedge(
    attempts: &[(u64, bool)],
    limit: usize,
    limit_first: bool,
) -> (Option<usize>, u128, Vec<u128>) {
    let (start, starts) = (Instant::now(), RefCell::new(Vec::new()));
    let any = any_ok(attempts.iter().enumerate().map(|(index, &(millis, ok))| {
        let starts = &starts;
        async move {
            starts.borrow_mut().push(start.elapsed().as_millis());
            after(millis, ok.then_some(index).ok_or(())).await
        }
    }));
    let delay = || sleep(ms(10));
    let hedged =
        if limit_first { any.limit(limit).stagger(delay) } else { any.stagger(delay).limit(limit) };
    let (outcome, took) = timed(hedged).await;
    (outcome.ok(), took, starts.take())
}

#[tokio::test(start_paused = true)]
async fn stagger_starts_the_next_after_the_delay_or_a_failure() {
    let unlimited = async |attempts| hedge(attempts, usize::MAX, true).await;
    assert_eq!(unlimited(&[(5, true), (5, true)]).await, (Some(0), 5, vec![0]));
    assert_eq!(unlimited(&[(10, true), (5, true)]).await, (Some(0), 10, vec![0]));
    assert_eq!(
        unlimited(&[(99, true), (99, true), (5, true)]).await,
        (Some(2), 25, vec![0, 10, 20])
    );
    assert_eq!(
        unlimited(&[(3, false), (99, true), (1, true)]).await,
        (Some(2), 14, vec![0, 3, 13])
    );
    assert_eq!(
        unlimited(&[(14, false), (99, true), (99, true), (1, true)]).await,
        (Some(3), 25, vec![0, 10, 14, 24])
    );
    assert_eq!(unlimited(&[(1, false), (1, false)]).await, (None, 2, vec![0, 1]));
    assert_eq!(unlimited(&[]).await, (None, 0, vec![]));
    for limit_first in [true, false] {
        let attempts = [(35, false), (99, true), (5, true)];
        assert_eq!(hedge(&attempts, 2, limit_first).await, (Some(2), 40, vec![0, 10, 35]));
        assert_eq!(hedge(&attempts, 0, limit_first).await, (Some(1), 134, vec![0, 35]));
    }
}

#[test]
fn stagger_makes_only_the_delays_that_it_needs_and_drops_everything() {
    let (rig, delays) = (Rig::new(100), Rc::new(Cell::new(0)));
    let counter = delays.clone();
    let delay = move || ready(counter.replace(counter.get() + 1));
    let mut join = task::spawn(Box::pin(any_ok(rig.probes()).stagger(delay)));
    assert_pending!(settle(&mut join));
    assert!(!join.is_terminated());
    assert_eq!((rig.started(), delays.get()), (100, 99));
    rig.release(70, End::Succeed);
    assert_ready_ok!(react(&mut join));
    assert!(join.is_terminated());
    rig.assert_all_dropped_once("stagger");
    assert_eq!(Rc::strong_count(&delays), 1);
    assert!(panic_of(|| join.poll()).contains("`Stagger`"));
}

#[test]
fn in_completion_order_refills_at_once_but_does_not_outrun_its_consumer() {
    let rig = Rig::new(50);
    let mut stream = task::spawn(conjoin::in_completion_order(rig.probes()).limit(2));
    assert_pending!(next(&mut stream));
    rig.release(1, End::Succeed);
    assert!(matches!(next(&mut stream), Poll::Ready(Some((1, _)))));
    assert_eq!((rig.started(), stream.size_hint()), (3, (49, Some(49))));
    rig.release_all(End::Succeed);
    for taken in 2..=50 {
        assert_ready!(next(&mut stream));
        assert!(rig.started() <= taken + 3);
        assert_eq!(stream.size_hint(), (50 - taken, Some(50 - taken)));
    }
}

#[tokio::test(start_paused = true)]
async fn branch_runs_all_three_together_and_drops_the_side_not_taken() {
    assert_eq!(timed(branch(after(50, true), after(80, 'a'), after(200, 'b'))).await, ('a', 80));
    assert_eq!(timed(branch(after(50, false), after(10, 'a'), after(20, 'b'))).await, ('b', 50));

    for taken in [1, 2] {
        let rig = Rig::new(3);
        let mut choice = task::spawn(Box::pin(branch(
            rig.probe(0).map(|answer| answer.is_ok()),
            rig.probe(1),
            rig.probe(2),
        )));
        assert_pending!(choice.poll());
        assert_eq!(*rig.starts.borrow(), [0, 1, 2]);
        rig.release(0, if taken == 1 { End::Succeed } else { End::Fail });
        assert_pending!(react(&mut choice));
        assert!(!choice.is_terminated());
        assert_eq!((rig.inputs[taken].drops.get(), rig.inputs[3 - taken].drops.get()), (0, 1));
        rig.release(taken, End::Succeed);
        assert!(matches!(react(&mut choice), Poll::Ready(Ok(token)) if token.id == taken));
        assert!(choice.is_terminated() && panic_of(|| choice.poll()).contains("`Branch`"));
    }
}

#[tokio::test(start_paused = true)]
async fn an_async_constructor_runs_after_its_inputs_and_not_after_an_error() {
    assert_eq!(
        timed(conjoin::combine_async!(after(5, 1), after(7, 2), |a, b| after(10, a + b))).await,
        (3, 17)
    );
    let called = Cell::new(false);
    let failing =
        conjoin::try_combine_async!(after(5, Err::<u8, _>("no")), after(7, Ok(2)), |_, _| ready(
            Ok(called.replace(true))
        ));
    assert_eq!((timed(failing).await, called.get()), ((Err("no"), 5), false));
}

#[test]
fn errors_list_themselves() {
    let errors = |inputs: &[&'static str]| {
        any_ok(inputs.iter().map(|error| ready(Err::<(), _>(*error))))
            .now_or_never()
            .unwrap()
            .unwrap_err()
    };
    assert_eq!(errors(&["down", "slow"]).to_string(), "2 inputs failed: [0] down; [1] slow");
    assert_eq!(errors(&["down"]).to_string(), "1 input failed: [0] down");
    assert_eq!(errors(&[]).to_string(), "too few inputs to succeed");
    assert!(errors(&[]).is_empty() && !errors(&["down"]).is_empty());
    assert!((&errors(&["a", "b"])).into_iter().eq(&[(0, "a"), (1, "b")]));
    let boxed: Box<dyn std::error::Error + Send + Sync> = errors(&["down"]).into();
    assert!(boxed.to_string().contains("down"));
}
