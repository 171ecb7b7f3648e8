//! Adapters that await, keep time, have wakers of their own, or neglect the stream they were given.

use std::cell::Cell;
use std::convert::identity;
use std::future::{poll_fn, ready};
use std::pin::pin;
use std::task::Poll;

use conjoin::pipeline::{BoxPipeline, Pipeline};
use futures::stream::{BoxStream, iter, once, pending, select_all};
use futures::{FutureExt, StreamExt};
use tokio::sync::{Mutex, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tokio_test::{assert_pending, task};

use crate::support::clock::{after, ms, timed};
use crate::support::panics::{blow_up, panic_of};
use crate::support::probe::{End, Rig};
use crate::support::settle::{react, settle, unless_stuck};

type Numbers = BoxStream<'static, u64>;
type Adapter = fn(Numbers) -> Numbers;

const LATE: u64 = 999;

/// Each says in its items what it saw.
const ADAPTERS: [(&str, Adapter); 6] = [
    ("then", |items| items.then(|n| after(3, n)).boxed()),
    ("ready_chunks", |items| items.ready_chunks(500).map(|batch| batch.len() as u64).boxed()),
    ("timeout", |items| {
        tokio_stream::StreamExt::timeout(items, ms(25)).map(|item| item.unwrap_or(LATE)).boxed()
    }),
    ("chunks_timeout", |items| {
        let batches = tokio_stream::StreamExt::chunks_timeout(items, 3, ms(15));
        batches.map(|batch| batch.len() as u64).boxed()
    }),
    ("select_all", |items| select_all([items]).boxed()),
    ("flatten_unordered", |items| iter([items]).flatten_unordered(None).boxed()),
];

fn adapted(numbers: BoxPipeline<'static, u64>, adapter: Adapter) -> BoxPipeline<'static, u64> {
    numbers.through(|items| adapter(items.boxed())).boxed()
}

/// The output, unless `work` hangs, and how often it was polled.
async fn polls_of<T>(work: impl Future<Output = T>) -> (Option<T>, usize) {
    let (mut work, mut polls) = (pin!(work), 0);
    let counted = poll_fn(|cx| {
        polls += 1;
        assert!(polls < 10_000, "it spins");
        work.as_mut().poll(cx)
    });
    (unless_stuck(counted).await, polls)
}

#[tokio::test(start_paused = true)]
async fn an_adapter_sees_what_it_would_on_a_plain_stream() {
    let sources: [fn() -> Numbers; 2] = [
        || iter(0..1_200).boxed(),
        || {
            let wait = |n| async move { if n > 0 { after(n, n).await } else { n } };
            iter([0, 0, 10, 0, 40, 10, 10, 0, 0, 0, 0, 70]).then(wait).boxed()
        },
    ];
    for (name, adapter) in ADAPTERS {
        for source in sources {
            let plain = timed(adapter(source()).collect::<Vec<_>>()).await;
            let piped = adapted(Pipeline::new(source()).boxed(), adapter);
            assert_eq!(timed(piped.collect()).await, plain, "{name}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_slow_later_stage_causes_no_hang_spin_or_time_out() {
    for (name, adapter) in ADAPTERS {
        for (first, second) in [(1, 1), (3, 1), (3, 2), (8, 3)] {
            let jobs = Pipeline::iter(0..12).map_ordered(first, |n| after(10, n));
            let slowly = adapted(jobs.boxed(), adapter).map_ordered(second, |n| after(5_000, n));
            let (items, polls) = polls_of(slowly.collect::<Vec<_>>()).await;
            let items = items.unwrap_or_else(|| panic!("{name} hangs"));
            if name.contains("chunks") {
                assert_eq!(items.iter().sum::<u64>(), 12, "{name}");
            } else {
                assert_eq!(items, Vec::from_iter(0..12), "{name}");
            }
            assert!(polls <= 8 * 12, "{polls} polls with {name}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn an_adapter_that_peeks_with_a_dead_waker_loses_no_wake() {
    let has_finished = &Cell::new(false);
    let job = Pipeline::iter([()]).map_ordered(1, |()| async {
        after(after(10, 10).await, ()).await;
        has_finished.set(true);
    });
    let peeked = job.through(|mut items| {
        once(async move {
            assert_eq!(items.next().now_or_never(), None);
            after(100, ()).await;
            has_finished.get()
        })
    });
    assert_eq!(peeked.collect::<Vec<_>>().await, [true]);
}

#[tokio::test(start_paused = true)]
async fn an_adapter_may_move_its_stream_to_another_task() {
    static LOCK: Mutex<()> = Mutex::const_new(());
    async fn query(n: u64) -> u64 {
        let _connection = LOCK.lock().await;
        after(10, n).await
    }
    let rows = Pipeline::iter(1..=6).map_ordered(3, query).through(|mut rows| {
        let (sender, queried) = mpsc::channel(1);
        tokio::spawn(async move {
            while let Some(row) = rows.next().await {
                sender.send(query(row).await).await.unwrap();
            }
        });
        ReceiverStream::new(queried)
    });
    assert_eq!(polls_of(rows.collect()).await.0, Some(vec![1, 2, 3, 4, 5, 6]));
}

#[test]
fn an_item_that_another_task_takes_makes_room_for_the_next_job() {
    let (rig, mut moved) = (Rig::new(2), None);
    rig.release(0, End::Succeed);
    let jobs = Pipeline::iter(rig.probes()).map_ordered(1, identity).through(|items| {
        moved = Some(task::spawn(items));
        pending()
    });
    let mut run = task::spawn(jobs.for_each(ready));
    assert_pending!(settle(&mut run));
    assert_eq!(rig.started(), 1);
    assert!(moved.as_mut().unwrap().poll_next().is_ready());
    assert_pending!(react(&mut run));
    assert_eq!(rig.started(), 2);
}

#[test]
fn stages_that_an_adapter_has_moved_away_outlive_the_pipeline() {
    let (rig, mut moved) = (Rig::new(2), None);
    let jobs = Pipeline::iter(rig.probes()).map_ordered(2, identity).through(|items| {
        moved = Some(items);
        once(ready(Err::<(), _>("failed")))
    });
    assert_eq!(settle(&mut task::spawn(jobs.try_collect::<()>())), Poll::Ready(Err("failed")));
    assert_eq!(rig.inputs[0].drops.get(), 0);
    drop(moved);
    rig.assert_all_dropped_once("with the stream");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
#[cfg(not(miri))]
async fn wakes_from_other_threads_reach_an_adapter_with_wakers_of_its_own() {
    let spawned = |n| tokio::spawn(ready(n)).map(Result::unwrap);
    let numbers = Pipeline::iter(0..5_000).map_ordered(3, spawned).boxed();
    let all =
        adapted(numbers, |items| select_all([items]).boxed()).map_ordered(2, spawned).collect();
    assert_eq!(tokio::time::timeout(ms(60_000), all).await, Ok(Vec::from_iter(0..5_000)));
}

#[test]
fn stages_keep_running_for_an_adapter_that_never_polls_them() {
    let rig = Rig::new(3);
    let jobs = Pipeline::iter(rig.probes()).map_unordered(3, identity);
    let mut run = task::spawn(jobs.through(|items| pending().chain(items)).collect::<Vec<_>>());
    assert_pending!(settle(&mut run));
    for id in 0..3 {
        rig.release(id, End::Succeed);
        assert_pending!(react(&mut run));
        assert!(rig.inputs[id].finished.get());
    }
    for _ in 0..300 {
        assert_pending!(run.poll());
        assert!(!run.is_woken());
    }
}

#[test]
fn stages_are_dropped_with_the_stream_that_the_adapter_was_given() {
    let rig = Rig::new(3);
    let jobs = Pipeline::iter(rig.probes()).map_unordered(3, identity);
    let first =
        jobs.through(|mut items| once(async move { drop(items.next().await) }).chain(pending()));
    let mut run = task::spawn(first.for_each(ready));
    assert_pending!(settle(&mut run));
    rig.release(1, End::Succeed);
    assert_pending!(react(&mut run));
    rig.assert_all_dropped_once("while the adapter goes on");
}

#[test]
fn stages_are_dropped_as_the_adapter_ends() {
    let rig = Rig::new(3);
    rig.release(1, End::Succeed);
    let first = Pipeline::iter(rig.probes()).map_unordered(3, identity).through(|all| all.take(1));
    let waiting = first.map(drop).map_ordered(2, |()| std::future::pending());
    let mut run = task::spawn(waiting.for_each(ready));
    assert_pending!(settle(&mut run));
    rig.assert_all_dropped_once("while a later job runs");
}

#[test]
fn a_panic_in_an_adapter_or_in_its_making_leaks_nothing() {
    let rig = Rig::new(3);
    rig.release(1, End::Succeed);
    let jobs = Pipeline::iter(rig.probes()).map_unordered(3, identity);
    let mut run = task::spawn(jobs.through(|items| items.map(|_| blow_up())).for_each(ready));
    assert_eq!(panic_of(|| settle(&mut run)), "boom");
    drop(run);
    rig.assert_all_dropped_once("in a poll");

    let rig = Rig::new(3);
    let make = |_| -> Numbers { blow_up() };
    assert_eq!(panic_of(|| Pipeline::iter(rig.probes()).through(make)), "boom");
    rig.assert_all_dropped_once("in the making");
}

#[test]
fn stages_carry_on_after_a_caught_panic_of_a_job() {
    let rig = Rig::new(2);
    let jobs = Pipeline::iter(rig.probes()).map_unordered(2, identity).through(identity);
    let mut run = task::spawn(jobs.collect::<Vec<_>>());
    rig.release(0, End::Panic);
    assert_eq!(panic_of(|| settle(&mut run)), "boom");
    assert_pending!(settle(&mut run));
    rig.release(1, End::Succeed);
    assert!(matches!(react(&mut run), Poll::Ready(outputs) if outputs.len() == 1));
}
