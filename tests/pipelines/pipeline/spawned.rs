//! A pipeline on a task of its own.

#![cfg(all(feature = "tokio", not(miri)))]

use std::future::{pending, ready};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use conjoin::pipeline::{BoxPipeline, Pipeline};
use futures::stream::{FusedStream, once};
use futures::{Stream, StreamExt};
use tokio::sync::Mutex;

use crate::support::clock::after;
use crate::support::panics::{blow_up, panic_of};
use crate::support::settle::unless_stuck;

#[tokio::test(start_paused = true)]
async fn a_reader_may_take_the_lock_of_the_jobs_between_two_items() {
    static LOCK: Mutex<()> = Mutex::const_new(());
    async fn query(n: u32) -> u32 {
        let _held = LOCK.lock().await;
        after(10, n).await
    }
    for (limit, ahead) in [(1, 0), (3, 1), (5, 2), (11, usize::MAX)] {
        let mut rows = Pipeline::iter(0..30).map_ordered(limit, query).spawn(ahead);
        assert_eq!(
            unless_stuck((&mut rows).then(query).collect()).await,
            Some(Vec::from_iter(0..30))
        );
        assert!(rows.is_terminated());
        assert_eq!((rows.next().await, rows.size_hint()), (None, (0, Some(0))));
    }
}

#[tokio::test(start_paused = true)]
async fn it_starts_at_once_and_holds_a_bounded_number_for_a_reader_that_stops() {
    for (limit, ahead) in [(1, 1), (4, 2), (11, 300)] {
        let taken = Arc::new(AtomicUsize::new(0));
        let counter = taken.clone();
        let numbers = Pipeline::iter(0..).map(move |_| counter.fetch_add(1, SeqCst));
        let mut rows = numbers.map_ordered(limit, |n| after(1, n)).spawn(ahead);
        after(10_000, ()).await;
        assert_eq!(taken.load(SeqCst), limit + ahead);
        assert_eq!(rows.next().await, Some(0));
        after(10_000, ()).await;
        assert_eq!(taken.load(SeqCst), limit + ahead + 1);
    }
}

#[tokio::test(start_paused = true)]
async fn no_job_outlives_the_stream() {
    let token = Arc::new(());
    let job = |token| async move { (pending::<()>().await, token).0 };
    let rows = Pipeline::iter(vec![token.clone(); 9]).map_unordered(4, job).spawn(2);
    after(1, ()).await;
    assert_eq!(Arc::strong_count(&token), 10);
    drop(rows);
    after(1, ()).await;
    assert_eq!(Arc::strong_count(&token), 1);
}

fn checked(n: u32) -> u32 {
    if n == 4 { blow_up() } else { n }
}

async fn items_before_the_panic(rows: impl Stream<Item = u32>) -> Vec<u32> {
    let mut all: Vec<_> =
        unless_stuck(AssertUnwindSafe(rows).catch_unwind().collect()).await.expect("it ends");
    assert_eq!(all.pop().unwrap().unwrap_err().downcast_ref(), Some(&"boom"));
    all.into_iter().map(Result::unwrap).collect()
}

#[tokio::test(start_paused = true)]
async fn a_panic_at_the_fifth_item_comes_after_four_wherever_it_is_raised() {
    type Rows = BoxPipeline<'static, u32>;
    let shapes: [fn(Rows, usize) -> Rows; 20] = [
        |rows, limit| {
            rows.batches(limit).max_weight(500, |n| checked(*n) as usize).flatten().boxed()
        },
        |rows, limit| {
            let listener = Pipeline::iter([()]).map_unordered(1, |()| pending());
            listener.merge(rows.map_ordered(limit, |n| after(5, checked(n)))).boxed()
        },
        |rows, limit| {
            let endless = Pipeline::iter([100..]).flatten();
            let rows = rows.map_ordered(limit, |n| async move { checked(n) });
            rows.merge(endless).filter(|n| *n < 100).boxed()
        },
        |rows, limit| {
            rows.map_ordered(limit, |n| async move { after(10, checked(n)).await }).boxed()
        },
        |rows, limit| rows.map_unordered(limit, |n| after(10 + u64::from(n), checked(n))).boxed(),
        |rows, limit| {
            rows.map_ordered(limit, |n| after(10, checked(n))).per_key(1, |n| n / 3).boxed()
        },
        |rows, limit| {
            rows.map_ordered(limit, |n| after(10, n)).per_key(1, |n| checked(*n) / 3).boxed()
        },
        |rows, limit| {
            rows.map_ordered(limit, |n| async move { checked(n) })
                .map_ordered(2, |n| after(5, n))
                .boxed()
        },
        |rows, limit| {
            rows.map_ordered(limit, ready)
                .map(checked)
                .batches(100)
                .map_ordered(2, |all| after(5, all))
                .flatten()
                .boxed()
        },
        |rows, limit| {
            rows.batches(50)
                .merge_map(1, move |all| {
                    Pipeline::iter(all)
                        .map_ordered(limit, |n| async move { after(5, checked(n)).await })
                })
                .boxed()
        },
        |rows, limit| {
            Pipeline::new(futures::stream::pending())
                .merge(rows.map_ordered(limit, |n| after(5, checked(n))))
                .boxed()
        },
        |rows, limit| rows.map_ordered(limit, |n| async move { checked(n) }).boxed(),
        |rows, limit| rows.map_unordered(limit, |n| async move { checked(n) }).boxed(),
        |rows, limit| {
            rows.map_ordered(limit, |n| async move { checked(after(10, n).await) }).boxed()
        },
        |rows, limit| rows.map_ordered(limit, |n| ready(checked(n))).per_key(1, |n| n % 2).boxed(),
        |rows, limit| rows.map(checked).map_ordered(limit, ready).boxed(),
        |rows, limit| rows.map_ordered(limit, ready).buffer(limit).map(checked).boxed(),
        |rows, limit| {
            rows.map_ordered(limit, |n| async move { checked(n) })
                .buffer(3)
                .batches(3)
                .flatten()
                .boxed()
        },
        |rows, limit| {
            rows.batches(limit)
                .map(|batch| batch.into_iter().map(checked))
                .flatten()
                .buffer(2)
                .boxed()
        },
        |rows, limit| {
            rows.map_ordered(limit, ready)
                .map(|n| [n])
                .flatten()
                .filter(|n| checked(*n) < 99)
                .boxed()
        },
    ];
    for (number, shape) in shapes.into_iter().enumerate() {
        for (limit, ahead) in [(1, 1), (2, 1), (3, 8), (8, 2), (11, 5)] {
            let rows = shape(Pipeline::iter(0..100).boxed(), limit).spawn(ahead);
            assert_eq!(
                items_before_the_panic(rows).await,
                [0, 1, 2, 3],
                "shape {number}, limit {limit}"
            );
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_panic_waits_for_earlier_jobs_and_lets_no_later_item_pass() {
    let job = |fails: [u32; 2]| {
        move |n| async move {
            if fails.contains(&after([1, 500, 300, 10, 2][n as usize], n).await) {
                blow_up()
            } else {
                n
            }
        }
    };
    let rows = |fails| Pipeline::iter(0..5).map_ordered(5, job(fails)).spawn(1);
    assert_eq!(items_before_the_panic(rows([3, 3])).await, [0, 1, 2]);
    assert_eq!(items_before_the_panic(rows([3, 2])).await, [0, 1]);
}

#[tokio::test(start_paused = true)]
async fn the_task_sleeps_while_a_panic_waits_for_the_reader() {
    let job = |n| async move {
        if n == 3 {
            futures_lite::future::yield_now().await;
        }
        checked(n)
    };
    let rows = Pipeline::iter(0..5).map_unordered(5, job).spawn(1);
    // A paused clock moves only once every task sleeps.
    after(300, ()).await;
    assert_eq!(items_before_the_panic(rows).await, [0, 1, 2, 3]);
}

#[tokio::test(start_paused = true)]
async fn nothing_that_has_no_end_keeps_a_panic_back() {
    let feed = |n| {
        once(async move { if n == 2 { checked(after(10, 4).await) } else { n } })
            .chain(futures::stream::pending())
    };
    assert_eq!(
        items_before_the_panic(Pipeline::iter(0..3).merge_map(3, feed).spawn(1)).await,
        [0, 1]
    );

    let adapted = Pipeline::iter(0..3)
        .merge_map(3, feed)
        .through(|all| all.chain(futures::stream::pending()));
    assert_eq!(items_before_the_panic(adapted.spawn(4)).await, [0, 1]);

    let job = |n| async move { if n == 1 { pending().await } else { checked(after(5, n).await) } };
    let inner = move |n| Pipeline::iter([n]).map_unordered(1, job);
    let siblings = Pipeline::iter([0, 1, 4]).merge_map(3, inner);
    assert_eq!(items_before_the_panic(siblings.spawn(1)).await, [0]);

    let late = Pipeline::iter([0, 4]).map(checked).buffer(8).merge_map(2, |_| once(pending()));
    assert_eq!(items_before_the_panic(late.spawn(1)).await, [0; 0]);
    let late = Pipeline::iter([0, 4]).map_ordered(2, |n| after(5, checked(n)));
    assert_eq!(items_before_the_panic(late.merge_map(2, feed).spawn(1)).await, [0; 0]);

    let delayed =
        Pipeline::iter(0..2).map_unordered(2, job).batches(9).max_wait(|| async { checked(4) });
    assert_eq!(items_before_the_panic(delayed.flatten().spawn(1)).await, [0]);

    let batches = Pipeline::new(feed(7)).batches(9).max_wait(|| async { checked(4) });
    assert_eq!(items_before_the_panic(batches.flatten().spawn(1)).await, [7]);
}

#[test]
fn a_runtime_that_shuts_down_does_not_look_like_the_end() {
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let job = |n| async move { if n == 0 { n } else { pending().await } };
    let rows = runtime.block_on(async {
        let rows = Pipeline::iter(0..2).map_ordered(2, job).spawn(4);
        tokio::task::yield_now().await;
        Some(rows)
    });
    drop(runtime);
    let mut rows = futures::executor::block_on_stream(rows.unwrap());
    assert_eq!(rows.next(), Some(0));
    assert_eq!(
        panic_of(|| rows.next()),
        "the task of a spawned pipeline was cancelled before its end"
    );
}
