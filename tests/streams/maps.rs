//! The bounded maps and their consumers.

use std::cell::{Cell, RefCell};
use std::future::ready;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

use conjoin::applicative::Fold;
use conjoin::stream::ConcurrentExt;
use futures::future::FusedFuture;
use futures::stream::{FusedStream, iter, repeat};
use futures::{FutureExt, StreamExt};
use futures_lite::future::yield_now;
use proptest::prelude::*;
use proptest::sample::Index;
use tokio::sync::{Mutex, oneshot};
use tokio::time::{Instant, sleep, timeout};
use tokio_test::{assert_pending, assert_ready_eq, task};

use crate::model::hints_and_counts;
use crate::script::{Beat, Script};
use crate::support::clock::{after, hog, modest, ms};
use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::settle::{next, react, settle};
use crate::support::{heap, many, seeded};

/// Runs the body once with each map as `$map`.
macro_rules! for_both {
    (|$map:ident| $body:expr) => {{
        {
            macro_rules! $map {
                ($source:expr, $limit:expr, $job:expr) => {
                    $source.map_ordered($limit, $job)
                };
            }
            $body
        }
        {
            macro_rules! $map {
                ($source:expr, $limit:expr, $job:expr) => {
                    $source.map_unordered($limit, $job)
                };
            }
            $body
        }
    }};
}

fn ids(rig: &Rc<Rig>, limit: usize, ordered: bool) -> Pin<Box<dyn FusedStream<Item = usize>>> {
    let (source, rig) = (iter(0..rig.inputs.len()), rig.clone());
    let job = move |id| rig.probe(id).map(|output| output.ok().unwrap().id);
    if ordered {
        Box::pin(source.map_ordered(limit, job))
    } else {
        Box::pin(source.map_unordered(limit, job))
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn they_match_a_plain_window(
        ordered: bool,
        limit in prop_oneof![0..5usize, 60..70usize, Just(usize::MAX)],
        len in 0..150usize,
        picks in prop::collection::vec(any::<Index>(), 0..200),
    ) {
        let rig = Rig::new(len);
        let mut stream = task::spawn(ids(&rig, limit, ordered));
        assert_eq!(rig.polls(), 0);
        let (mut open, mut given) = (Vec::from_iter(0..len), vec![]);
        for pick in picks {
            while let Poll::Ready(Some(id)) = next(&mut stream) {
                assert!(!open.contains(&id) && !given.contains(&id) && (!ordered || id == given.len()));
                given.push(id);
            }
            let started = given.len().saturating_add(limit.max(1)).min(len);
            assert!(rig.starts.borrow().iter().copied().eq(0..started));
            let due = if ordered { open.first().copied().unwrap_or(len) } else { (0..started).filter(|id| !open.contains(id)).count() };
            assert_eq!((given.len(), stream.is_terminated()), (due, due == len));
            if open.is_empty() {
                break;
            }
            let id = open.remove(pick.index(open.len()));
            rig.release(id, End::Succeed);
            assert_eq!(stream.is_woken(), id < started);
        }
        assert!(rig.polls() <= 2 * len);
        drop(stream);
        assert!(rig.inputs[..rig.started()].iter().all(|job| job.drops.get() == 1) && rig.live_tokens.get() == 0);
    }
}

#[test]
fn the_whole_window_is_started_before_a_ready_result_is_handed_out() {
    for (limit, ordered) in
        [4, many(2_000)].into_iter().flat_map(|limit| [(limit, true), (limit, false)])
    {
        let rig = Rig::new(limit + 5);
        rig.release(0, End::Succeed);
        assert_ready_eq!(task::spawn(ids(&rig, limit, ordered)).poll_next(), Some(0));
        assert_eq!(rig.started(), limit);
    }
}

#[test]
fn the_window_stays_full_however_many_outputs_have_passed() {
    let rig = Rig::new(many(2_000));
    rig.release_all(End::Succeed);
    let mut stream = task::spawn(ids(&rig, 4, true));
    for id in 0..rig.inputs.len() - 4 {
        assert_eq!((next(&mut stream), rig.started()), (Poll::Ready(Some(id)), id + 4));
    }
}

#[test]
fn a_slow_head_does_not_keep_a_large_window_from_filling() {
    let rig = Rig::new(many(3_000));
    (1..rig.inputs.len()).for_each(|id| rig.release(id, End::Succeed));
    assert_pending!(next(&mut task::spawn(ids(&rig, 3_000, true))));
    assert_eq!(rig.started(), rig.inputs.len());
}

#[test]
fn a_supply_of_ready_jobs_does_not_starve_a_woken_one() {
    let rig = Rig::new(many(100));
    (1..rig.inputs.len()).for_each(|id| rig.release(id, End::Succeed));
    let mut stream = task::spawn(ids(&rig, 4, false));
    assert_ready_eq!(next(&mut stream), Some(1));
    rig.release(0, End::Succeed);
    assert!((0..10).any(|_| next(&mut stream) == Poll::Ready(Some(0))));
}

#[test]
fn a_caught_panic_costs_only_the_job_that_raised_it() {
    for ordered in [true, false] {
        let rig = Rig::new(5);
        rig.release_all(End::Succeed);
        rig.release(1, End::Panic);
        let mut stream = task::spawn(ids(&rig, 3, ordered));
        assert_eq!(panic_of(|| next(&mut stream)), "boom");
        assert_ready_eq!(
            settle(&mut task::spawn(stream.into_inner().collect::<Vec<_>>())),
            vec![0, 2, 3, 4]
        );
        rig.assert_all_dropped_once(ordered);
    }
}

#[test]
fn their_hints_are_exact_and_do_not_overflow() {
    for_both!(|map| {
        let source =
            Script::new([Beat::Item(1), Beat::Yield, Beat::Item(2), Beat::Item(3), Beat::End]);
        let hints = hints_and_counts(Box::pin(map!(source.stream(), 2, |_| yield_now())));
        assert!(hints.iter().all(|&(hint, left)| hint == (left, Some(left))) && hints[0].1 == 3);

        let mut endless = task::spawn(map!(repeat(()), 2, |()| std::future::pending::<()>()));
        assert_pending!(endless.poll_next());
        assert_eq!(futures::Stream::size_hint(&endless), (usize::MAX, None));
    });
}

#[tokio::test(start_paused = true)]
async fn a_slow_consumer_stalls_no_job() {
    for_both!(|map| {
        let (start, finished) = (Instant::now(), &RefCell::new(vec![]));
        let job = |_| async move {
            timeout(ms(100), async { sleep(ms(5)).then(|()| sleep(ms(5))).await }).await.unwrap();
            finished.borrow_mut().push(start.elapsed().as_millis());
        };
        map!(iter(0..4), 2, job).consume(|()| sleep(ms(1000))).await;
        // The fourth waits for a place: the buffer is bounded.
        assert_eq!((finished.take(), start.elapsed().as_millis()), (vec![10, 10, 20, 1020], 4010));
    });
}

#[tokio::test(start_paused = true)]
async fn jobs_and_consumer_can_share_a_fair_lock() {
    for_both!(|map| {
        let total = &Mutex::new(0);
        let job = |n| async move {
            let _guard = total.lock().await;
            after(1, n).await
        };
        let all = map!(iter(1..=10), 3, job).consume(|n| async move { *total.lock().await += n });
        timeout(ms(1000), all).await.expect("no deadlock");
        assert_eq!(*total.lock().await, 55);
    });
}

#[test]
fn try_consume_drops_everything_before_it_gives_the_error() {
    for_both!(|map| {
        let (rig, source) = (Rig::new(3), Script::new([0, 1, 2].map(Beat::Item)));
        let jobs = map!(source.stream(), 5, |id| rig.probe(id as usize));
        let mut all = task::spawn(Box::pin(
            jobs.try_consume(|output| ready(output.map(drop).map_err(|error| error.id))),
        ));
        rig.release(0, End::Succeed);
        assert_pending!(settle(&mut all));
        assert!(!all.is_woken() && !all.is_terminated());
        rig.release(1, End::Fail);
        assert_ready_eq!(react(&mut all), Err(1));
        rig.assert_all_dropped_once("try_consume");
        assert!(source.dropped.get() && all.is_terminated());
        assert!(panic_of(|| all.poll()).contains("`TryConsume`"));
    });
}

#[tokio::test]
async fn an_always_ready_source_lets_other_tasks_run() {
    for_both!(|map| {
        let other = tokio::spawn(async {});
        let check = |()| ready(if other.is_finished() { Err(()) } else { Ok(()) });
        assert_eq!(
            map!(repeat(()).take(many(100_000) * 5), 8, ready).try_consume(check).await,
            Err(())
        );
    });
    let mut count = task::spawn(Fold::count().over_stream(repeat(()).take(1_000)));
    assert_pending!(count.poll());
    assert!(count.is_woken());
}

#[test]
fn memory_grows_with_the_work_in_flight_and_not_with_the_input_or_the_limit() {
    for_both!(|map| {
        let peak = |len, limit, pending: bool| {
            let job = |_| async move {
                if pending {
                    yield_now().await;
                }
            };
            // This leaves the thread its spare wake table, so that every measurement starts alike.
            conjoin::all_of((0..9).map(ready)).now_or_never();
            let mut all = task::spawn(map!(iter(0..len), limit, job).count());
            let (count, usage) = heap::measure(|| settle(&mut all));
            assert_eq!(count, Poll::Ready(len));
            usage.peak
        };
        assert_eq!(peak(many(100_000), 64, true), peak(many(1_000), 64, true));
        assert_eq!(peak(10, usize::MAX, true), peak(10, 10, true));
        assert_eq!(peak(many(100_000), usize::MAX, false), peak(many(10_000), usize::MAX, false));
    });
}

#[test]
#[cfg_attr(miri, ignore)]
fn a_huge_limit_on_an_endless_source_still_returns() {
    let started = Cell::new(0);
    let mut endless = task::spawn(repeat(()).map_unordered(usize::MAX, |()| {
        started.set(started.get() + 1);
        assert!(started.get() < 1_000_000);
        std::future::pending::<()>()
    }));
    assert_pending!(endless.poll_next());
    assert!(endless.is_woken());
}

#[tokio::test]
#[cfg_attr(miri, ignore)]
async fn source_jobs_and_consumer_do_not_starve_each_other() {
    let hogging_source = iter([()]).chain(hog().into_stream());
    assert_eq!(
        tokio::spawn(Box::pin(hogging_source.map_unordered(2, |()| modest())).into_future())
            .await
            .unwrap()
            .0,
        Some(())
    );

    let modest_source =
        iter([hog().boxed()]).chain(modest().map(|()| ready(()).boxed()).into_stream());
    assert_eq!(
        tokio::spawn(Box::pin(modest_source.map_unordered(2, |job| job)).into_future())
            .await
            .unwrap()
            .0,
        Some(())
    );

    let (sender, receiver) = oneshot::channel::<()>();
    let jobs = iter([ready(()).boxed(), modest().map(|()| drop(sender)).boxed()]);
    let receiver = receiver.map(drop).shared();
    tokio::spawn(
        jobs.map_ordered(2, |job| job).consume(move |()| conjoin::race((hog(), receiver.clone()))),
    )
    .await
    .unwrap();

    let jobs = iter([ready(()).boxed(), hog().boxed()]);
    assert_eq!(
        tokio::spawn(jobs.map_ordered(2, |job| job).try_consume(|()| modest().map(Err)))
            .await
            .unwrap(),
        Err(())
    );
}
