//! Spawned tasks, time-outs, polling and the limiter.

#![cfg(all(feature = "tokio", not(miri)))]

mod support;

use std::cell::{Cell, RefCell};
use std::future::{pending, ready};
use std::pin::pin;
use std::sync::{Arc, Barrier};
use std::task::Poll;
use std::time::Duration;

use conjoin::task::{
    Limiter, TimeoutExt, poll_every, spawn, spawn_blocking, spawn_blocking_on, spawn_on,
};
use conjoin::{Failure, Interrupted, all_of};
use futures::executor::block_on;
use futures::future::FusedFuture;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::oneshot;
use tokio::time::{Instant, advance, sleep};
use tokio_test::{assert_pending, assert_ready_eq, assert_ready_err, task};

use support::clock::{after, hog, ms, timed};
use support::panics::panic_of;
use support::probe::{End, Rig};
use support::settle::{react, settle};

type Outcome = Result<u8, &'static str>;

/// Work that never ends, and a future that finishes when that work is dropped.
fn endless() -> (impl Future<Output = Outcome> + Send, oneshot::Receiver<()>) {
    let (sender, dropped) = oneshot::channel();
    let work = async {
        let _held = sender;
        pending().await
    };
    (work, dropped)
}

#[tokio::test(start_paused = true)]
async fn a_task_starts_at_once_and_awaits_to_a_flat_result() {
    let task = spawn(after(10, Outcome::Ok(1)));
    sleep(ms(20)).await;
    assert!(task.is_finished());
    assert_eq!(timed(task).await, (Ok(1), 0));
    assert_eq!(spawn(ready(Outcome::Err("no"))).await, Err(Failure::Failed("no")));
}

#[tokio::test]
async fn a_panic_is_a_failure_with_its_message() {
    let panicked = |message: &str| Err::<u8, Failure<()>>(Failure::Panicked(message.into()));
    assert_eq!(spawn(async { panic!("plain") }).await, panicked("plain"));
    assert_eq!(
        spawn_blocking(|| panic!("{}", "made up".to_uppercase())).await,
        panicked("MADE UP")
    );
    let unusual = spawn(async { std::panic::panic_any(1) }).into_promise();
    assert_eq!(unusual.await, panicked("the panic's payload is not a string"));
}

#[tokio::test(start_paused = true)]
async fn dropping_a_task_aborts_it_unless_it_was_detached() {
    let (work, dropped) = endless();
    drop(spawn(work));
    assert!(tokio::time::timeout(ms(10), dropped).await.is_ok());

    let (work, dropped) = endless();
    spawn(work).detach();
    assert!(tokio::time::timeout(ms(10), dropped).await.is_err());
}

#[tokio::test(start_paused = true)]
async fn a_task_as_a_promise_serves_many_readers_and_a_cancel_aborts_it() {
    let shared = spawn(after(5, Outcome::Ok(2))).into_promise();
    assert_eq!(timed(all_of(vec![shared; 3])).await, (vec![Ok(2); 3], 5));

    let (work, mut dropped) = endless();
    let promise = spawn(work).into_promise();
    assert!(tokio::time::timeout(ms(10), &mut dropped).await.is_err());
    assert!(promise.cancel());
    assert!(tokio::time::timeout(ms(10), dropped).await.is_ok());
}

#[test]
fn a_runtime_that_shuts_down_cancels_and_never_hangs() {
    let runtime = Builder::new_current_thread().build().unwrap();
    let handle = runtime.handle().clone();
    let finished = spawn_on(&handle, ready(Outcome::Ok(1)));
    let (task, promise) =
        (spawn_on(&handle, endless().0), spawn_on(&handle, endless().0).into_promise());
    runtime.block_on(tokio::task::yield_now());
    let never_polled = spawn_on(&handle, endless().0).into_promise();
    drop(runtime);

    assert_eq!(finished.into_promise().get_now(), Some(Ok(1)));
    let late = [spawn_on(&handle, endless().0), spawn_blocking_on(&handle, || Outcome::Ok(1))];
    assert_eq!(block_on(all_of(late.into_iter().chain([task]))), vec![Err(Failure::Cancelled); 3]);
    assert_eq!(
        [promise.get_now(), never_polled.get_now()],
        [const { Some(Err(Failure::Cancelled)) }; 2]
    );
}

#[test]
fn a_blocking_task_settles_its_promise_on_a_runtime_that_nobody_drives() {
    for drop_the_runtime in [false, true] {
        let runtime = Builder::new_current_thread().build().unwrap();
        let meeting = Arc::new(Barrier::new(2));
        let theirs = meeting.clone();
        let promise = spawn_blocking_on(runtime.handle(), move || {
            theirs.wait();
            Outcome::Ok(1)
        })
        .into_promise();
        meeting.wait();
        if drop_the_runtime {
            drop(runtime);
        }
        assert_eq!(promise.wait_timeout(Duration::from_secs(60)), Ok(1));
    }
}

#[test]
fn a_cancel_against_the_end_of_a_task_has_one_winner_and_leaks_nothing() {
    let (runtime, value) = (Runtime::new().unwrap(), Arc::new(()));
    for _ in 0..2_000 {
        let promise = spawn_on(runtime.handle(), ready(Ok::<_, ()>(value.clone()))).into_promise();
        assert_eq!(promise.cancel(), promise.wait().is_err());
    }
    drop(runtime);
    assert_eq!(Arc::strong_count(&value), 1);
}

#[tokio::test]
async fn a_finished_task_settles_its_promise_even_if_the_caller_has_no_budget() {
    let task = spawn(ready(Outcome::Ok(1)));
    tokio::task::yield_now().await;
    assert_pending!(task::spawn(hog::<()>()).poll());
    assert_eq!(task.into_promise().get_now(), Some(Ok(1)));
}

#[tokio::test(start_paused = true)]
async fn work_that_uses_up_the_budget_at_every_poll_still_times_out() {
    tokio::spawn(advance(ms(20)));
    assert_eq!(hog::<Outcome>().or_timeout(ms(10)).await, Err(Failure::TimedOut));
}

#[tokio::test(start_paused = true)]
async fn an_answer_that_is_waiting_beats_the_clock_even_if_a_sibling_took_the_budget() {
    let (sender, receiver) = oneshot::channel();
    let mut work = task::spawn(receiver.or_timeout(ms(10)));
    assert_pending!(work.poll());
    sender.send(1).unwrap();
    sleep(ms(20)).await;

    assert_pending!(task::spawn(hog::<()>()).poll());
    assert_pending!(work.poll());
    assert_eq!(work.await, Ok(1));
}

#[tokio::test(start_paused = true)]
async fn a_time_out_drops_the_work_before_it_answers() {
    let (work, mut dropped) = endless();
    let mut strict = pin!(work.or_timeout(ms(10)));
    assert_eq!(timed(&mut strict).await, (Err(Failure::TimedOut), 10));
    assert!(
        strict.is_terminated() && dropped.try_recv() == Err(oneshot::error::TryRecvError::Closed)
    );
    assert!(panic_of(|| task::spawn(strict).poll()).contains("`OrTimeout`"));

    let (work, mut dropped) = endless();
    let mut lenient = pin!(work.complete_on_timeout(9, ms(10)));
    assert_eq!(timed(&mut lenient).await, (Ok(9), 10));
    assert_eq!(dropped.try_recv(), Err(oneshot::error::TryRecvError::Closed));

    let (sender, mut dropped) = oneshot::channel::<()>();
    let work = async move { (pending::<Result<u8, Interrupted>>().await, sender).0 };
    let mut lossless = pin!(work.within(ms(10)));
    sleep(ms(20)).await;
    assert_eq!(timed(&mut lossless).await, (Err(Interrupted::TimedOut), 10));
    assert_eq!(dropped.try_recv(), Err(oneshot::error::TryRecvError::Closed));
    assert!(lossless.is_terminated());
    assert!(panic_of(|| task::spawn(lossless).poll()).contains("`Within`"));

    let (work, dropped) = endless();
    assert_eq!(spawn(work).or_timeout(ms(10)).await, Err(Failure::<&str>::TimedOut));
    assert!(tokio::time::timeout(ms(10), dropped).await.is_ok());
}

#[tokio::test(start_paused = true)]
async fn a_time_out_does_not_run_while_its_input_waits_for_a_place() {
    let jobs = [10, 10, 11].map(|millis| after(millis, Outcome::Ok(1)).or_timeout(ms(10)));
    assert_eq!(all_of(jobs).limit(1).await, [Ok(1), Ok(1), Err(Failure::TimedOut)]);
    assert_eq!(
        after(5, Outcome::Err("no")).or_timeout(Duration::MAX).await,
        Err(Failure::Failed("no"))
    );
}

/// When each try began, for tries that take the given times and of which the last fails.
async fn tries(durations: &[u64]) -> Vec<u128> {
    let (start, starts) = (Instant::now(), RefCell::new(vec![]));
    let probe = || {
        let number = starts.borrow().len();
        starts.borrow_mut().push(start.elapsed().as_millis());
        after(
            durations[number],
            if number + 1 < durations.len() { Ok(None::<()>) } else { Err("gone") },
        )
    };
    assert_eq!(poll_every(ms(10), probe).unwrap().await, Err("gone"));
    starts.take()
}

#[tokio::test(start_paused = true)]
async fn polling_keeps_a_fixed_rate_and_does_not_burst_after_a_stall() {
    assert_eq!(tries(&[3, 3, 3, 3]).await, [0, 10, 20, 30]);
    assert_eq!(tries(&[12, 1, 1]).await, [0, 12, 20]);
    assert_eq!(tries(&[1, 57, 1, 1, 1]).await, [0, 10, 67, 77, 87]);
}

#[tokio::test(start_paused = true)]
async fn polling_is_lazy_stops_on_drop_and_refuses_a_zero_period() {
    let tries = Cell::new(0);
    let probe = || ready(Ok::<Option<()>, ()>(None).inspect(|_| tries.set(tries.get() + 1)));
    assert!(poll_every(Duration::ZERO, probe).is_err());
    for period in [ms(10), Duration::MAX] {
        let mut polling = task::spawn(poll_every(period, probe).unwrap());
        assert_eq!(tries.get(), 0);
        assert_pending!(polling.poll());
        drop(polling);
        advance(ms(100)).await;
        assert_eq!(tries.replace(0), 1);
    }
}

#[test]
fn the_limiter_runs_ten_queues_ten_in_order_and_refuses_the_21st() {
    let (limiter, rig) = (Limiter::new(10, 10), Rig::new(22));
    let mut admitted = task::spawn(all_of((0..20).map(|id| limiter.clone().run(rig.probe(id)))));
    assert_pending!(settle(&mut admitted));
    let mut refused = task::spawn(limiter.run(rig.probe(20)));
    assert!(matches!(refused.poll(), Poll::Ready(Err(_))));
    assert_eq!((rig.started(), rig.inputs[20].drops.get()), (10, 1));
    assert!(panic_of(|| refused.poll()).contains("`Limited`"));

    rig.release(7, End::Succeed);
    assert_pending!(react(&mut admitted));
    let mut newcomer = task::spawn(limiter.run(rig.probe(21)));
    assert_pending!(newcomer.poll());
    rig.release(3, End::Succeed);
    assert_pending!(newcomer.poll());
    assert_pending!(react(&mut admitted));
    assert!(rig.starts.borrow().iter().copied().eq(0..12));
}

#[test]
fn a_cancelled_job_frees_its_place_at_once() {
    let limiter = Limiter::new(0, 1);
    let [mut running, mut waiting, mut next] =
        [(); 3].map(|()| task::spawn(limiter.run(pending::<()>())));
    assert_pending!(running.poll());
    assert_pending!(waiting.poll());
    assert_ready_err!(next.poll());
    drop(waiting);
    let mut next = task::spawn(limiter.run(ready(1)));
    assert_pending!(next.poll());
    drop(running);
    assert_ready_eq!(react(&mut next), Ok(1));
    assert_ready_eq!(
        task::spawn(limiter.run(ready(2))).poll(),
        Ok(2),
        "a finished job holds no place"
    );
}

#[tokio::test]
async fn twenty_thousand_queued_jobs_drain_in_order() {
    let (limiter, order) = (Limiter::new(1, usize::MAX), &RefCell::new(vec![]));
    let jobs = (0..20_000).map(|id| {
        limiter.run(async move {
            if id == 0 {
                tokio::task::yield_now().await;
            }
            order.borrow_mut().push(id);
        })
    });
    assert!(all_of(jobs).await.iter().all(Result::is_ok));
    assert!(order.take().into_iter().eq(0..20_000));
}
