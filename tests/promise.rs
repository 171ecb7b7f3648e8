//! Promises. Races between threads are in `loom` and `stress`.

#![cfg(feature = "std")]

mod support;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use conjoin::{Failure, promise};
use futures::future::FusedFuture;
use tokio_test::{assert_pending, assert_ready_eq, task};

use support::panics::{blow_up, panic_of};
use support::settle::react;
use support::wakers::{poll_in, wakers_held};
use support::{heap, many};

#[test]
fn every_reader_is_woken_through_its_latest_waker() {
    let (completer, promise) = promise::<u8, ()>();
    let mut stale = task::spawn(());
    let mut readers = [(); 5].map(|()| task::spawn(promise.clone()));
    for reader in &mut readers {
        assert_pending!(poll_in(&mut stale, reader));
        assert_pending!(reader.poll());
    }
    assert!(completer.complete(1) && !stale.is_woken());
    for reader in &mut readers {
        assert!(!reader.is_terminated());
        assert_ready_eq!(react(reader), Ok(1));
        assert!(reader.is_terminated() && panic_of(|| reader.poll()).contains("`Promise`"));
        assert_ready_eq!(task::spawn(reader.clone()).poll(), Ok(1));
    }
}

#[test]
fn a_reader_that_leaves_leaves_nothing_registered() {
    let ((completer, promise), mut task) = (promise::<u8, ()>(), task::spawn(()));
    let (_, usage) = heap::measure(|| {
        for _ in 0..many(10_000) {
            assert_pending!(poll_in(&mut task, &mut promise.clone()));
            assert_pending!(poll_in(&mut task, &mut completer.cancelled()));
            assert_eq!(promise.wait_timeout(Duration::ZERO), Err(Failure::TimedOut));
        }
    });
    assert!(wakers_held(&task) == 0 && usage.live < 1_000, "{usage:?}");
    drop(promise);
    assert!(completer.complete(1) && !task.is_woken());
}

#[test]
fn it_is_abandoned_only_when_the_last_completer_goes() {
    let (completer, promise) = promise::<u8, ()>();
    let mut promise = task::spawn(promise);
    let (spare, mut cancellation) = (completer.clone(), task::spawn(completer.cancelled()));
    drop(completer);
    assert_pending!(promise.poll());
    assert!(promise.get_now().is_none());
    drop(spare);
    assert_ready_eq!(react(&mut promise), Err(Failure::Abandoned));
    assert_ready_eq!(cancellation.poll(), false);
}

#[test]
fn the_producer_is_woken_by_a_cancel() {
    let (completer, promise) = promise::<u8, ()>();
    let mut cancellation = task::spawn(completer.cancelled());
    assert_pending!(cancellation.poll());
    assert!(!completer.is_cancelled() && !completer.is_done());
    assert!(promise.cancel());
    assert_ready_eq!(react(&mut cancellation), true);
    assert!(completer.is_cancelled() && !completer.complete(1));
}

#[test]
fn callbacks_run_in_order_outside_the_lock_and_survive_each_others_panics() {
    let (completer, promise) = promise::<u8, ()>();
    let log = Arc::new(Mutex::new(vec![]));
    let note = |name: &'static str| {
        let log = log.clone();
        move |outcome| log.lock().unwrap().push((name, outcome))
    };
    promise.on_complete(note("first"));
    promise.on_complete(|_| blow_up());
    let (inner, nested) = (promise.clone(), note("added by a callback"));
    promise.on_complete(move |_| {
        assert!(!inner.cancel() && inner.wait() == Ok(7));
        inner.on_complete(nested);
    });
    promise.on_complete(note("second"));
    assert!(log.lock().unwrap().is_empty() && completer.complete(7));
    promise.on_complete(note("late"));
    assert_eq!(
        *log.lock().unwrap(),
        ["first", "second", "added by a callback", "late"].map(|name| (name, Ok(7)))
    );
}

#[test]
fn a_callback_that_holds_its_own_promise_leaks_nothing() {
    let (_, usage) = heap::measure(|| {
        let (_completer, promise) = promise::<String, ()>();
        let cycle = promise.clone();
        promise.on_complete(move |_| drop(cycle));
    });
    assert_eq!(usage.live, 0);
}

#[test]
fn a_thread_can_wait_with_a_time_out_too_long_to_represent() {
    let (completer, promise) = promise::<u8, ()>();
    let waiter = std::thread::spawn(move || promise.wait_timeout(Duration::MAX));
    waiter.thread().unpark();
    completer.fail(());
    assert_eq!(waiter.join().unwrap(), Err(Failure::Failed(())));
}

#[test]
fn failures_say_what_happened() {
    let failures = [
        Failure::Failed("disk full"),
        Failure::Cancelled,
        Failure::Panicked("oops".into()),
        Failure::TimedOut,
    ];
    assert_eq!(
        failures.map(|failure| failure.to_string()),
        ["disk full", "cancelled", "panicked: oops", "timed out"]
    );
}

/// Getting ready to block is what needs a thread and a clock, which wasm lacks, and it allocates.
#[test]
fn a_settled_promise_answers_without_getting_ready_to_block() {
    let promise = conjoin::Promise::<u8, ()>::completed(1);
    let (answers, usage) = heap::measure(|| [promise.wait(), promise.wait_timeout(Duration::ZERO)]);
    assert_eq!((answers, usage.allocations), ([Ok(1), Ok(1)], 0));
}
