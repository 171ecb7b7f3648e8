//! Real threads wake, complete and cancel at once. A lost wake ends in a time-out, not a hang.

#![cfg(feature = "std")]

use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use conjoin::{Failure, FutureSet, all_of, quorum};
use futures::executor::block_on;
use futures::{FutureExt, StreamExt};

const ROUNDS: usize = if cfg!(miri) { 8 } else { 1_200 };

fn round(number: usize) {
    let len = [3, 17, 70, 200][number / 4 % 4];
    let value = Arc::new(());
    let (completers, promises): (Vec<_>, Vec<_>) =
        (0..len).map(|_| conjoin::promise::<Arc<()>, ()>()).unzip();
    let readers = promises.clone();
    let (cancelled, completed) = thread::scope(|scope| {
        let canceller =
            scope.spawn(|| promises.iter().step_by(3).filter(|promise| promise.cancel()).count());
        let completer = scope.spawn(|| {
            completers.iter().rev().filter(|completer| completer.complete(value.clone())).count()
        });
        match number % 4 {
            0 => {
                let outcomes = block_on(all_of(readers).limit(40));
                assert!(
                    outcomes
                        .into_iter()
                        .map(Some)
                        .eq(promises.iter().map(|promise| promise.get_now()))
                );
            }
            1 => assert_eq!(block_on(FutureSet::from_iter(readers).count()), len),
            2 => assert_eq!(block_on(quorum(len / 2, readers)).unwrap().len(), len / 2),
            // Dropped while the wakes are coming in.
            _ => drop(all_of(readers.chunks(5).map(|chunk| all_of(chunk.to_vec()))).now_or_never()),
        }
        (canceller.join().unwrap(), completer.join().unwrap())
    });
    assert_eq!(cancelled + completed, len);
    assert_eq!(
        promises.iter().filter(|promise| promise.wait() == Err(Failure::Cancelled)).count(),
        cancelled
    );
    drop((completers, promises));
    assert_eq!(Arc::strong_count(&value), 1);
}

#[test]
fn threads_wake_complete_and_cancel_at_once() {
    let (done, progress) = mpsc::channel();
    let worker =
        thread::spawn(move || (0..ROUNDS).map(round).for_each(|()| done.send(()).unwrap()));
    for number in 0..ROUNDS {
        progress
            .recv_timeout(Duration::from_secs(60))
            .unwrap_or_else(|error| panic!("round {number}: {error}"));
    }
    worker.join().unwrap();
}
