//! Real threads wake, complete and cancel at once, and coroutines switch stacks inside a poll. A lost
//! wake ends in a failure, not a hang.

#![cfg(feature = "std")]

mod support;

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

/// An interpreter cannot switch stacks.
#[cfg(not(miri))]
mod coroutines {
    use std::cell::RefCell;

    use conjoin::all_of;
    use futures::FutureExt;
    use futures::channel::oneshot;
    use generator::{Gn, LocalGenerator};
    use tokio_test::{assert_pending, assert_ready_eq, task};

    use crate::support::is_sanitized;
    use crate::support::settle::{react, settle};

    /// In words.
    const STACK_SIZE: usize = 1 << 16;

    /// Its first resumption ends inside the poll of a join, and its second finishes that join.
    fn join_that_suspends_in_mid_poll() -> LocalGenerator<'static, (), ()> {
        Gn::new_scoped_opt_local(STACK_SIZE, |mut coroutine| {
            let inner = all_of([async { coroutine.yield_with(()) }]);
            assert_eq!(inner.now_or_never(), Some(vec![()]));
        })
    }

    #[test]
    fn an_inner_join_that_ends_after_the_outer_poll_costs_the_outer_join_no_wake() {
        // The sanitizer cannot follow a switch of stacks, and `generator` leaks a context per thread.
        if is_sanitized() {
            return;
        }
        let (sender, receiver) = oneshot::channel();
        let inner = RefCell::new(join_that_suspends_in_mid_poll());
        let resumer = async {
            inner.borrow_mut().resume();
            Ok(1)
        };
        let mut outer = task::spawn(all_of([resumer.left_future(), receiver.right_future()]));
        assert_pending!(settle(&mut outer));
        // The inner poll began inside the outer one, and ends outside it.
        inner.borrow_mut().resume();
        assert!(inner.borrow().is_done());
        sender.send(2).unwrap();
        assert_ready_eq!(react(&mut outer), vec![Ok(1), Ok(2)]);
    }
}

/// Polls inside `wake`, and with a new waker each time.
struct InlineExecutor {
    future: std::sync::Mutex<futures::future::BoxFuture<'static, ()>>,
    is_woken: std::sync::atomic::AtomicBool,
    polls: std::sync::atomic::AtomicUsize,
}

struct InlineWaker(std::sync::Arc<InlineExecutor>);

impl std::task::Wake for InlineWaker {
    fn wake(self: std::sync::Arc<Self>) {
        use std::sync::atomic::Ordering::SeqCst;

        self.0.is_woken.store(true, SeqCst);
        let Ok(mut future) = self.0.future.try_lock() else { return };
        while self.0.is_woken.swap(false, SeqCst) && self.0.polls.fetch_add(1, SeqCst) < 100 {
            let waker = std::sync::Arc::new(Self(self.0.clone())).into();
            let _ = future.as_mut().poll(&mut std::task::Context::from_waker(&waker));
        }
    }
}

#[test]
fn an_executor_that_polls_inside_wake_with_a_new_waker_gets_one_poll_for_each_wake() {
    let (senders, receivers): (Vec<_>, Vec<_>) =
        (0..5).map(|_| futures::channel::oneshot::channel::<()>()).unzip();
    let future = Box::pin(async { drop(conjoin::all_of(receivers).await) });
    let executor = std::sync::Arc::new(InlineExecutor {
        future: std::sync::Mutex::new(future),
        is_woken: false.into(),
        polls: 0.into(),
    });
    std::task::Wake::wake(std::sync::Arc::new(InlineWaker(executor.clone())));
    drop(senders);
    assert_eq!(executor.polls.load(std::sync::atomic::Ordering::SeqCst), 6);
}
