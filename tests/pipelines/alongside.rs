//! Awaiting something else while a stream's work goes on.

use std::future::{pending, ready};
use std::pin::{Pin, pin};
use std::task::Context;

use conjoin::stream::{ConcurrentExt, Progress};
use conjoin::{FutureSet, in_completion_order};
use futures::stream::{iter, once};
use futures::{FutureExt, Stream, StreamExt};
use tokio::io::AsyncWriteExt;
use tokio::sync::Mutex;
use tokio_test::{assert_pending, assert_ready_eq, task};

use crate::support::clock::{after, hog, modest, timed};
use crate::support::probe::{End, Rig};
use crate::support::settle::unless_stuck;

/// Runs `$body` with each sort of stream that has `Progress`, over the futures of `$jobs`.
macro_rules! for_each_stream {
    ($jobs:expr, $limit:expr, |$stream:ident| $body:expr) => {
        for_each_stream!(@ $stream, $body;
            iter($jobs).map_ordered($limit, |job| job),
            iter($jobs).map_unordered($limit, |job| job),
            iter($jobs).map(Ok).try_map_ordered($limit, |job| job),
            iter($jobs).map(Ok).try_map_unordered($limit, |job| job),
            iter($jobs).merge_map($limit, once),
            iter($jobs).map_unordered($limit, |job| job).map_ordered(1, ready).map_ordered(1, ready),
            FutureSet::from_iter($jobs).limit($limit),
            in_completion_order($jobs).limit($limit)
        )
    };
    (@ $stream:ident, $body:expr; $($make:expr),+) => {$({
        let mut $stream = pin!($make);
        $body;
    })+};
}

async fn write(lock: &Mutex<()>) -> Result<(), ()> {
    let _held = lock.lock().await;
    after(10, Ok(())).await
}

async fn count_with_writes(mut stream: impl Stream + Progress + Unpin, lock: &Mutex<()>) -> usize {
    let mut count = 0;
    while stream.next().await.is_some() {
        stream.alongside(write(lock)).await.unwrap();
        count += 1;
    }
    count
}

#[tokio::test(start_paused = true)]
async fn the_loops_body_can_share_a_lock_with_the_jobs_inside_a_spawned_task() {
    let task = tokio::spawn(async {
        let lock = &Mutex::new(());
        for (len, limit) in [(2, 2), (20, 4), (150, 70)] {
            let jobs = || Vec::from_iter((0..len).map(|_| write(lock)));
            for_each_stream!(jobs(), limit, |stream| {
                let counted = timed(unless_stuck(count_with_writes(&mut stream, lock))).await;
                assert_eq!(counted, (Some(len), 20 * len as u128));
            });
        }
    });
    task.await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_spawned_loop_can_borrow_mutate_fail_and_break() {
    let task = tokio::spawn(async {
        let mut file = Vec::new();
        let mut pages =
            pin!(iter(0..).map_ordered(8, |n: u8| after(5, n)).map_ordered(2, |n| after(5, [n])));
        while let Some(page) = pages.next().await {
            if page == [4] {
                break;
            }
            pages.alongside(file.write_all(&page)).await?;
        }
        std::io::Result::Ok(file)
    });
    assert_eq!(task.await.unwrap().unwrap(), [0, 1, 2, 3]);
}

#[test]
fn it_starts_and_finishes_work_but_takes_no_item_even_if_cancelled() {
    for len in [1, 5, 70] {
        let mut rig;
        for_each_stream!(
            {
                rig = Rig::new(len);
                rig.probes()
            },
            len,
            |stream| {
                let mut waiting = task::spawn(stream.alongside(pending::<()>()));
                assert_eq!(rig.polls(), 0);
                assert_pending!(waiting.poll_until_idle());
                assert_eq!(rig.started(), len);

                rig.release_all(End::Succeed);
                assert!(waiting.is_woken());
                assert_pending!(waiting.poll_until_idle());
                assert_eq!(rig.live_tokens.get(), len as isize);

                drop(waiting);
                assert_ready_eq!(task::spawn(stream.as_mut().count()).poll_until_idle(), len);
                assert_pending!(task::spawn(stream.alongside(pending::<()>())).poll_until_idle());
            }
        );
    }
}

#[test]
fn a_users_adapter_can_pass_progress_on() {
    struct Adapter<S>(S);

    impl<S: Progress + Unpin> Progress for Adapter<S> {
        fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
            Pin::new(&mut self.0).poll_progress(cx);
        }
    }

    let (sender, receiver) = futures::channel::oneshot::channel();
    let map = iter([sender]).map_unordered(1, |sender| async { sender.send(7) });
    let mut adapter = Box::new(Adapter(Box::pin(map)));
    assert_ready_eq!(task::spawn(adapter.alongside(receiver)).poll_until_idle(), Ok(7));
}

#[tokio::test]
async fn neither_side_starves_the_other_of_budget() {
    let task = tokio::spawn(async {
        let mut hogs = FutureSet::from_iter([hog::<()>(), hog()]);
        hogs.alongside(modest()).await;

        let (sender, receiver) = futures::channel::oneshot::channel();
        let mut work = FutureSet::from_iter([modest().map(|()| sender.send(7))]);
        work.alongside(conjoin::race((receiver, hog())).biased()).await
    });
    assert_eq!(task.await.unwrap(), Ok(7));
}

#[test]
fn it_rests_after_a_late_wake_for_work_that_has_finished() {
    let mut rig;
    for_each_stream!(
        {
            rig = Rig::new(1);
            rig.probes()
        },
        1,
        |stream| {
            rig.release_all(End::Succeed);
            let mut waiting = task::spawn(stream.alongside(pending::<()>()));
            assert_pending!(waiting.poll_until_idle());
            rig.wake(0);
            assert_pending!(waiting.poll_until_idle());
        }
    );
}
