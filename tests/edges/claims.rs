//! What the manual says of this crate and of futures, where no other test would notice a change.

use std::cell::Cell;
use std::convert::identity;
use std::future::{pending, poll_fn, ready};
use std::task::Poll;

use conjoin::stream::{ConcurrentExt, Progress, StreamSet, merge, zip};
use conjoin::{FutureSet, all_of, compat, join, try_all_of};
use futures::stream::{self, iter, once, repeat};
use futures::{FutureExt, Stream, StreamExt, TryStreamExt};
use tokio_test::task::spawn;

use crate::support::clock::{after, spend, timed};
use crate::support::probe::{End, Rig};
use crate::support::settle::{settle, unless_stuck};

fn bump(count: &Cell<usize>) {
    count.set(count.get() + 1);
}

async fn counted(polls: &Cell<usize>, work: impl Future<Output = ()>) {
    let mut work = std::pin::pin!(work);
    poll_fn(|cx| {
        bump(polls);
        work.as_mut().poll(cx)
    })
    .await
}

/// How many items come before the first `Pending`, up to 10,000.
fn items_in_a_row(items: impl Stream) -> usize {
    let mut items = spawn(items);
    (0..10_000).take_while(|_| matches!(items.poll_next(), Poll::Ready(Some(_)))).count()
}

mod from_futures {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn try_join_all_holds_an_error_back_above_thirty_inputs() {
        for (len, delay) in [(30, 1), (31, 100)] {
            let inputs =
                || (1..=len).map(|n| if n < len { after(100, Ok(())) } else { after(1, Err(n)) });
            assert_eq!(timed(futures::future::try_join_all(inputs())).await, (Err(len), delay));
            assert_eq!(timed(try_all_of(inputs())).await, (Err(len), 1));
        }
    }

    #[tokio::test]
    async fn a_busy_input_starves_a_later_one_in_the_join_macro_of_futures() {
        let is_done = &Cell::new(false);
        let busy = || spend(128 * 1_000).map(|()| is_done.take());
        let quiet = || spend(1).map(|()| is_done.set(true));
        assert!(join((busy(), quiet())).await.0);
        assert!(!futures::join!(busy(), quiet()).0);
    }

    #[test]
    fn either_try_join_macro_drops_the_others_before_it_gives_the_error() {
        let rig = Rig::new(4);
        [1, 3].into_iter().for_each(|id| rig.release(id, End::Fail));
        let both = async {
            let first = futures::try_join!(rig.probe(0), rig.probe(1));
            let second = tokio::try_join!(rig.probe(2), rig.probe(3));
            (first.is_err() && second.is_err(), [0, 2].map(|id| rig.inputs[id].drops.get()))
        };
        assert_eq!(both.now_or_never(), Some((true, [1, 1])));
    }

    #[test]
    fn only_a_future_set_runs_ahead_of_the_first_output() {
        fn runs_for_one_output<S: Stream>(runs: &Cell<usize>, set: S) -> usize {
            assert!(spawn(set).poll_next().is_ready());
            runs.take()
        }
        let runs = &Cell::new(0);
        let five = || (0..5).map(|_| async { bump(runs) });
        assert_eq!(runs_for_one_output(runs, stream::FuturesUnordered::from_iter(five())), 1);
        assert_eq!(runs_for_one_output(runs, compat::FuturesUnordered::from_iter(five())), 1);
        assert_eq!(runs_for_one_output(runs, compat::FuturesOrdered::from_iter(five())), 1);
        assert_eq!(runs_for_one_output(runs, FutureSet::from_iter(five())), 5);
    }

    #[test]
    fn buffer_unordered_makes_a_window_of_jobs_and_a_map_also_starts_them() {
        let (made, started) = (&Cell::new(0), &Cell::new(0));
        let job = |()| {
            bump(made);
            async { bump(started) }
        };
        assert!(spawn(repeat(()).map(job).buffer_unordered(8)).poll_next().is_ready());
        assert_eq!((made.take(), started.take()), (8, 1));
        assert!(spawn(repeat(()).map_unordered(8, job)).poll_next().is_ready());
        assert_eq!((made.take(), started.take()), (8, 8));
        assert!(spawn(repeat(()).map_unordered(5_000, job)).poll_next().is_ready());
        assert!((1_000..1_100).contains(&started.get()), "{started:?}");
    }

    #[tokio::test(start_paused = true)]
    async fn try_buffered_goes_on_after_an_error_and_a_try_map_ends() {
        let items = || iter([Ok(1), Ok(2), Ok(3)]);
        let job = |n| after(n, if n == 2 { Err(n) } else { Ok(n) });
        let all = [Ok(1), Err(2), Ok(3)];
        assert_eq!(items().map_ok(job).try_buffered(3).collect::<Vec<_>>().await, all);
        assert_eq!(items().map_ok(job).try_buffer_unordered(3).collect::<Vec<_>>().await, all);
        assert_eq!(items().try_map_ordered(3, job).collect::<Vec<_>>().await, all[..2]);
        assert_eq!(items().try_map_unordered(3, job).collect::<Vec<_>>().await, all[..2]);
    }

    #[tokio::test(start_paused = true)]
    async fn a_limit_of_zero_hangs_or_is_no_limit_in_futures_and_is_one_here() {
        let jobs = || iter([10, 10, 10]).map(|millis| after(millis, ()));
        assert_eq!(unless_stuck(jobs().buffered(0).count()).await, None);
        assert_eq!(unless_stuck(jobs().buffer_unordered(0).count()).await, None);
        assert_eq!(timed(jobs().map_ordered(0, identity).count()).await, (3, 30));

        assert_eq!(timed(jobs().for_each_concurrent(0, identity)).await.1, 10);
        let streams = || jobs().map(|job| once(job).boxed());
        assert_eq!(timed(streams().flatten_unordered(0).count()).await, (3, 10));
        for (limit, millis) in [(0, 30), (usize::MAX, 10)] {
            assert_eq!(
                timed(jobs().map_unordered(limit, identity).collect::<()>()).await.1,
                millis
            );
            assert_eq!(
                timed(jobs().map(once).merge_map(limit, identity).count()).await,
                (3, millis)
            );
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_try_map_stands_in_for_try_for_each_concurrent() {
        let items = || iter([Ok(30), Ok(10)]);
        let job = |millis| after(millis, if millis == 10 { Err(millis) } else { Ok(()) });
        assert_eq!(timed(items().try_for_each_concurrent(2, job)).await, (Err(10), 10));
        let map = || items().try_map_unordered(2, job);
        assert_eq!(timed(map().try_collect::<()>()).await, (Err(10), 10));
        assert_eq!(timed(map().graceful().try_collect::<()>()).await, (Err(10), 30));
    }

    #[tokio::test(start_paused = true)]
    async fn ready_made_futures_and_streams_that_borrow_can_be_spawned() {
        let task = tokio::spawn(async {
            let delays = [30, 10, 20];
            let jobs = || Vec::from_iter(delays.iter().map(|millis| after(*millis, millis)));
            let streams = || jobs().into_iter().map(once);
            let orders: [Vec<&u64>; 4] = [
                iter(jobs()).map_ordered(3, identity).collect().await,
                iter(jobs()).map_unordered(3, identity).collect().await,
                iter(Vec::from_iter(streams())).merge_map(3, identity).collect().await,
                merge(Vec::from_iter(streams())).collect().await,
            ];
            orders.map(|order| Vec::from_iter(order.into_iter().copied()))
        });
        assert_eq!(task.await.unwrap(), [[30, 10, 20], [10, 20, 30], [10, 20, 30], [10, 20, 30]]);
    }

    #[tokio::test(start_paused = true)]
    async fn a_collected_set_is_not_ordered() {
        let set = FutureSet::from_iter([20, 10].map(|millis| after(millis, millis)));
        assert_eq!(set.map(|(_, millis)| millis).collect::<Vec<_>>().await, [10, 20]);
    }
}

mod limits {
    use super::*;

    #[test]
    fn streams_that_are_always_ready_never_yield() {
        let futures = || (0..10_000).map(ready);
        let runs = [
            items_in_a_row(merge((repeat(0), repeat(1)))),
            items_in_a_row(merge(vec![repeat(0); 20])),
            items_in_a_row(zip((repeat(0), repeat(1)))),
            items_in_a_row(zip(vec![repeat(0); 20])),
            items_in_a_row(repeat(0).map_ordered(8, ready)),
            items_in_a_row(repeat(0).map_unordered(8, ready)),
            items_in_a_row(FutureSet::from_iter(futures())),
            items_in_a_row(StreamSet::from_iter([repeat(0), repeat(1)])),
            items_in_a_row(compat::FuturesUnordered::from_iter(futures())),
        ];
        assert_eq!(runs, [10_000; 9]);
    }

    #[test]
    fn beside_an_idle_input_they_yield_after_128_new_items() {
        let streams = || [stream::pending().left_stream(), repeat(0).right_stream()];
        let job = |n| if n == 0 { pending().left_future() } else { ready(n).right_future() };
        let runs = [
            items_in_a_row(merge(streams())),
            items_in_a_row(merge(Vec::from(streams()))),
            items_in_a_row(StreamSet::from_iter(streams())),
            items_in_a_row(iter(0..).map_unordered(8, job)),
        ];
        assert_eq!(runs, [128; 4]);

        let mut set = spawn(FutureSet::from_iter([job(0)]));
        let refilled = (1..1_000).take_while(|&n| {
            set.push(job(n));
            set.poll_next().is_ready()
        });
        assert_eq!(refilled.count(), 128);

        // Outputs that it already holds do not count.
        assert_eq!(items_in_a_row(FutureSet::from_iter((0..1_000).map(job))), 999);
    }

    #[test]
    fn a_collection_is_drained_at_the_call_even_under_a_limit() {
        let made = &Cell::new(0);
        let _unpolled = all_of((0..100).inspect(|_| bump(made)).map(ready)).limit(1);
        assert_eq!(made.get(), 100);
    }

    #[test]
    fn an_array_polls_every_unfinished_input_at_each_wake() {
        let rig = Rig::new(20);
        let mut all = spawn(join(std::array::from_fn::<_, 20, _>(|id| rig.probe(id))));
        rig.release(0, End::Succeed);
        assert!(all.poll().is_pending());
        rig.wake(7);
        assert!(all.poll().is_pending());
        assert_eq!(rig.polls(), 20 + 19);
    }

    #[test]
    fn a_merge_of_a_vec_polls_only_the_woken_however_short() {
        for len in [2, 8, 9] {
            let rig = Rig::new(len);
            let mut all = spawn(merge(Vec::from_iter(rig.probes().into_iter().map(once))));
            assert!(all.poll_next().is_pending());
            rig.wake(1);
            assert!(all.poll_next().is_pending());
            assert_eq!(rig.polls(), len + 1);
        }
    }

    #[test]
    fn alongside_works_through_a_limited_set_and_keeps_the_outputs() {
        let runs = &Cell::new(0);
        let mut set = FutureSet::from_iter((0..50).map(|_| async { bump(runs) })).limit(2);
        assert!(settle(&mut spawn(set.alongside(pending::<()>()))).is_pending());
        assert_eq!((runs.get(), set.len()), (50, 50));
    }

    #[tokio::test(start_paused = true)]
    async fn a_merge_a_zip_or_a_pointer_hides_an_earlier_stage_and_merge_map_only_its_inner_ones() {
        fn opaque(items: impl Stream<Item = ()>) -> impl Stream<Item = ()> {
            items
        }
        // The second job is done by the time that the slow stage has room, if it was polled.
        let job = |steps| iter(0..steps).for_each(|_| after(10, ()));
        let first = || iter([1, 3]).map_ordered(2, job);
        let slow = |()| after(100, ());
        let kept_running = [
            timed(first().map_ordered(1, slow).count()).await,
            timed(first().merge_map(1, |()| iter([()])).map_ordered(1, slow).count()).await,
        ];
        assert_eq!(kept_running, [(2, 210); 2]);
        let hidden = [
            timed(merge((first(),)).map_ordered(1, slow).count()).await,
            timed(zip((first(),)).map_ordered(1, |_| slow(())).count()).await,
            timed(first().boxed().map_ordered(1, slow).count()).await,
            timed(std::pin::pin!(first()).map_ordered(1, slow).count()).await,
            timed((&mut first()).map_ordered(1, slow).count()).await,
            timed(opaque(first()).map_ordered(1, slow).count()).await,
        ];
        assert!(hidden.iter().all(|&(count, millis)| count == 2 && millis > 210), "{hidden:?}");

        // The inner map's second output waits in `merge_map`, and its third job with it.
        let inner = |()| iter([0, 0, 30]).map_ordered(3, job);
        let (_, millis) = timed(iter([()]).merge_map(1, inner).map_ordered(1, slow).count()).await;
        assert!(millis > 400, "{millis}");
    }

    #[cfg(feature = "std")]
    #[test]
    fn a_completer_sees_a_cancel_but_not_the_drop_of_its_readers() {
        for cancels in [false, true] {
            let (completer, reader) = conjoin::promise::<(), ()>();
            if cancels {
                reader.cancel();
            }
            drop(reader);
            assert_eq!(completer.cancelled().now_or_never().is_some(), cancels);
        }
    }

    #[cfg(feature = "std")]
    #[test]
    fn promise_callbacks_nest() {
        let ((outer, first), (inner, second)) = (conjoin::promise(), conjoin::promise());
        let (log, logged) = std::sync::mpsc::channel();
        let inner_log = log.clone();
        second.on_complete(move |_: Result<(), conjoin::Failure<()>>| inner_log.send(1).unwrap());
        first.on_complete(move |_: Result<(), conjoin::Failure<()>>| {
            inner.complete(());
            log.send(2).unwrap();
        });
        outer.complete(());
        assert!(logged.try_iter().eq([1, 2]));
    }

    #[cfg(feature = "tokio")]
    #[tokio::test(start_paused = true)]
    async fn a_limiter_hangs_inside_itself_but_not_inside_another() {
        let [outer, other] = [(); 2].map(|()| conjoin::task::Limiter::new(1, 1));
        for (inner, hangs) in [(&outer, true), (&other, false)] {
            let nested = outer.run(async { inner.run(ready(())).await });
            assert_eq!(unless_stuck(nested).await.is_none(), hangs);
        }
    }

    #[cfg(feature = "tokio")]
    #[tokio::test(start_paused = true)]
    async fn a_limit_does_not_hold_back_spawned_work_and_a_dropped_set_aborts_it() {
        let task = || conjoin::task::spawn(after(10, Ok::<_, ()>(())));
        assert_eq!(timed(all_of((0..4).map(|_| task())).limit(1)).await.1, 10);
        assert_eq!(timed(all_of((0..4).map(|_| async { task().await })).limit(1)).await.1, 40);

        let (sender, receiver) = tokio::sync::oneshot::channel();
        let reply = conjoin::task::spawn(after(10, sender).map(|sender| sender.send(())));
        drop(FutureSet::from_iter([reply]));
        assert!(receiver.await.is_err());
    }
}

#[cfg(not(feature = "tokio"))]
mod without_the_tokio_feature {
    use super::*;

    #[test]
    fn a_set_that_has_met_32_stalls_hands_out_128_outputs_before_it_polls_again() {
        let rig = Rig::new(1_000);
        let mut set = spawn(FutureSet::from_iter(rig.probes()));
        assert!(set.poll_next().is_pending());
        (0..500).for_each(|id| rig.release(id, End::Succeed));
        (500..1_000).for_each(|id| rig.wake(id));
        let mut outputs = 0;
        while set.poll_next().is_ready() {
            outputs += 1;
        }
        assert_eq!((outputs, rig.polls(), set.is_woken()), (128, 1_000 + 500 + 32, true));
    }

    #[tokio::test]
    async fn until_loses_a_ready_value_once_other_work_has_spent_the_budget() {
        for (spent, kept) in [(0, Some(())), (128, None)] {
            let values = spend(spent).then(|()| all_of([spend(1)]).until(ready(())));
            assert_eq!(tokio::spawn(values).await.unwrap(), [kept]);
        }
    }

    #[tokio::test]
    async fn a_biased_merge_of_a_vec_polls_every_busy_stream_for_each_budget() {
        let polls = &Cell::new(0);
        let streams = Vec::from_iter((0..256).map(|_| once(counted(polls, spend(16)))));
        assert_eq!(merge(streams).biased().count().await, 256);
        // A budget pays for 8 streams, and on average half of them are still busy.
        assert!(polls.get() >= 256 / 8 * 128, "{polls:?}");
    }
}

mod promises_of_compat {
    use super::*;
    use crate::support::clock::{hog, modest};

    #[tokio::test]
    async fn a_member_that_uses_up_the_budget_starves_no_other() {
        for (len, place) in [(2, 0), (2, 1), (70, 69), (70, 3)] {
            let member = |id| if id == place { modest().boxed() } else { hog().boxed() };
            let members = || (0..len).map(member);
            assert_eq!(compat::FuturesUnordered::from_iter(members()).next().await, Some(()));
            assert_eq!(compat::select_all(members().map(once)).next().await, Some(()));
        }
    }

    #[tokio::test]
    async fn a_stream_that_is_always_ready_starves_one_that_needs_the_task_to_yield() {
        let streams = || [once(modest()).map(|()| true).boxed(), repeat(false).boxed()];
        assert!(!compat::select_all(streams()).take(20_000).any(ready).await);
        assert!(StreamSet::from_iter(streams()).take(2_000_000).any(|(_, item)| ready(item)).await);
    }

    #[tokio::test]
    async fn polls_are_linear_under_the_budget() {
        for len in [100, 5_000] {
            let polls = &Cell::new(0);
            let member = |_| counted(polls, spend(1));
            assert_eq!(
                compat::FuturesUnordered::from_iter((0..len).map(member)).count().await,
                len
            );
            assert!(polls.get() <= 4 * len, "{polls:?} polls of {len}");
        }
    }

    #[test]
    fn a_set_is_lazy_rests_and_wakes_the_latest_waker() {
        let rig = Rig::new(3);
        let mut set = compat::FuturesUnordered::from_iter(rig.probes());
        assert_eq!(rig.polls(), 0);
        let mut tasks = [spawn(()), spawn(())];
        for task in &mut tasks {
            assert!(task.enter(|cx, _| set.poll_next_unpin(cx)).is_pending() && !task.is_woken());
        }
        assert_eq!(*rig.starts.borrow(), [0, 1, 2]);
        rig.wake(1);
        assert!(tasks[1].is_woken());
    }
}

#[cfg(feature = "std")]
mod promises_of_pipelines {
    use conjoin::pipeline::Pipeline;
    use futures::future::FusedFuture;

    use super::*;
    use crate::support::panics::panic_of;

    #[test]
    fn a_runner_says_that_it_is_over_and_then_panics() {
        let mut run = Pipeline::iter(0..3).map_ordered(0, ready).collect::<Vec<_>>();
        assert!(!run.is_terminated());
        assert_eq!((&mut run).now_or_never(), Some(vec![0, 1, 2]));
        assert!(run.is_terminated());
        assert_eq!(panic_of(|| run.now_or_never()), "`Collect` polled after completion");
    }

    #[test]
    fn it_prints_no_stage_that_has_no_work() {
        let pipeline = Pipeline::iter(0..3).map_ordered(2, ready);
        assert_eq!(format!("{pipeline:?}"), "Pipeline { .. }");
        assert_eq!(format!("{:?}", pipeline.collect::<Vec<_>>()), "Collect { .. }");
    }

    #[test]
    fn only_a_runner_is_sure_to_yield() {
        let endless = || Pipeline::iter(0_u64..).map_ordered(8, ready);
        assert_eq!(items_in_a_row(endless().into_stream()), 10_000);
        assert!(spawn(endless().filter(|_| false).collect::<Vec<_>>()).poll().is_pending());
    }

    #[tokio::test(start_paused = true)]
    async fn a_graceful_stage_is_dropped_by_the_error_of_a_later_one() {
        let first = Pipeline::iter([10, 500].map(Ok)).try_map_ordered(2, |ms| after(ms, Ok(ms)));
        let both = first.graceful().try_map_ordered(2, |ms| ready(Err::<(), _>(ms))).graceful();
        assert_eq!(timed(both.try_collect::<()>()).await, (Err(10), 10));
    }
}
