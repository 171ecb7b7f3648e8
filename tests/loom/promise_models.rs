use std::sync::{Arc, Mutex};
use std::task::{Context, Waker};

use futures::FutureExt;
use loom::future::block_on;
use loom::thread;

use crate::model;
use crate::promise::{Failure, promise};

#[test]
fn complete_against_cancel_and_poll_has_one_winner() {
    model(3, || {
        let (completer, promise) = promise::<u8, ()>();
        let (canceller, _kept) = (promise.clone(), completer.clone());
        let completed = thread::spawn(move || completer.complete(1));
        let cancelled = thread::spawn(move || canceller.cancel());
        let outcome = block_on(promise);
        let wins = (completed.join().unwrap(), cancelled.join().unwrap());
        assert!(matches!(
            (wins, outcome),
            ((true, false), Ok(1)) | ((false, true), Err(Failure::Cancelled))
        ));
    });
}

#[test]
fn complete_against_a_readers_drop_wakes_the_other_reader() {
    model(3, || {
        let (completer, promise) = promise::<u8, ()>();
        let mut quitter = promise.clone();
        assert!(quitter.poll_unpin(&mut Context::from_waker(Waker::noop())).is_pending());
        let threads = [
            thread::spawn(move || assert!(completer.complete(1))),
            thread::spawn(move || drop(quitter)),
        ];
        assert_eq!(block_on(promise), Ok(1));
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    });
}

#[test]
fn the_last_completer_to_be_dropped_abandons() {
    model(3, || {
        let (completer, promise) = promise::<u8, ()>();
        let threads =
            [completer.clone(), completer].map(|completer| thread::spawn(move || drop(completer)));
        assert_eq!(block_on(promise), Err(Failure::Abandoned));
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    });
}

#[test]
fn callbacks_added_against_complete_run_once_each_in_order() {
    model(4, || {
        let (completer, promise) = promise::<u8, ()>();
        let thread = thread::spawn(move || completer.complete(1));
        let log = Arc::new(Mutex::new(Vec::new()));
        for number in 0..3 {
            let log = log.clone();
            promise.on_complete(move |_| {
                thread::yield_now();
                log.lock().unwrap().push(number);
            });
        }
        assert!(thread.join().unwrap());
        assert_eq!(*log.lock().unwrap(), [0, 1, 2]);
    });
}
