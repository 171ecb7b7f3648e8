//! A lost wake leaves `block_on` asleep, which loom reports as a deadlock.

use std::collections::BTreeMap;
use std::future::poll_fn;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};

use loom::future::block_on;
use loom::sync::atomic::{AtomicBool, Ordering::Relaxed};
use loom::thread::{self, JoinHandle};

use crate::model;
use crate::wake::{Inputs, Pace, Scheduler, Step};

/// Inputs that finish once their flag is set. The flags are relaxed, so only the wake orders them.
struct Flags {
    unstarted: Vec<usize>,
    waiting: BTreeMap<usize, (Arc<AtomicBool>, Option<Waker>)>,
    span: usize,
}

impl Inputs for Flags {
    fn span(&self) -> usize {
        self.span
    }

    fn start_next(&mut self) -> Option<usize> {
        self.unstarted.pop()
    }

    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let Some((flag, waker)) = self.waiting.get_mut(&index) else { return Step::Settled };
        if flag.load(Relaxed) {
            self.waiting.remove(&index);
            return Step::Settled;
        }
        waker.get_or_insert_with(|| cx.waker().clone());
        Step::Pending
    }
}

struct Join(Scheduler, Flags);

impl Join {
    fn started(indices: &[usize], task: &Waker) -> Self {
        let waiting = indices.iter().map(|index| (*index, Default::default())).collect();
        let mut join = Self(Scheduler::new(), Flags { unstarted: vec![], waiting, span: 0 });
        // One at a time, so that the table has both inline and grown blocks.
        for &index in indices {
            join.1.unstarted.push(index);
            join.1.span = index + 1;
            assert!(join.poll(task).is_pending());
        }
        join
    }

    fn poll(&mut self, task: &Waker) -> Poll<()> {
        self.0.run(&mut self.1, Pace::Yielding, &mut Context::from_waker(task));
        if self.1.waiting.is_empty() { Poll::Ready(()) } else { Poll::Pending }
    }

    fn finisher(&self, index: usize) -> impl FnOnce() + use<> {
        let (flag, waker) = self.1.waiting[&index].clone();
        move || {
            flag.store(true, Relaxed);
            waker.unwrap().wake();
        }
    }

    fn finish(mut self, threads: impl IntoIterator<Item = JoinHandle<()>>) {
        block_on(poll_fn(|cx| self.poll(cx.waker())));
        drop(self);
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    }
}

struct Deaf;

impl Wake for Deaf {
    fn wake(self: Arc<Self>) {}
}

#[test]
fn a_wake_against_a_poll_with_a_new_waker() {
    model(usize::from(u8::MAX), || {
        let join = Join::started(&[0], Waker::noop());
        let thread = thread::spawn(join.finisher(0));
        join.finish([thread]);
    });
}

#[test]
fn a_wake_against_another_in_the_same_block_or_the_next() {
    for indices in [[0, 1], [0, 64]] {
        model(2, move || {
            let join = Join::started(&indices, Waker::noop());
            let threads = indices.map(|index| thread::spawn(join.finisher(index)));
            join.finish(threads);
        });
    }
}

#[test]
fn a_block_is_pushed_again_while_the_poller_takes_it() {
    model(4, || {
        let join = Join::started(&[0, 1, 64], Waker::noop());
        let finishers = [64, 0, 1].map(|index| join.finisher(index));
        let thread = thread::spawn(|| finishers.into_iter().for_each(|finish| finish()));
        join.finish([thread]);
    });
}

#[test]
fn a_wake_from_outside_against_one_from_inside_the_poll() {
    struct Meddler<'a>(&'a mut Flags, Option<Box<dyn FnOnce()>>);

    impl Inputs for Meddler<'_> {
        fn span(&self) -> usize {
            self.0.span()
        }

        fn start_next(&mut self) -> Option<usize> {
            self.1.take().into_iter().for_each(|finish| finish());
            None
        }

        fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
            self.0.poll(index, cx)
        }
    }

    model(5, || {
        let mut join = Join::started(&[0, 1], Waker::noop());
        let thread = thread::spawn(join.finisher(0));
        let mut inside = Some(Box::new(join.finisher(1)) as Box<dyn FnOnce()>);
        block_on(poll_fn(|cx| {
            join.0.run(&mut Meddler(&mut join.1, inside.take()), Pace::Yielding, cx);
            if join.1.waiting.is_empty() { Poll::Ready(()) } else { Poll::Pending }
        }));
        thread.join().unwrap();
    });
}

#[test]
fn wakes_against_a_drop_leave_nothing_behind() {
    model(4, || {
        let task = Arc::new(Deaf);
        let join = Join::started(&[0, 64], &Waker::from(task.clone()));
        let threads = [0, 64].map(|index| thread::spawn(join.finisher(index)));
        drop(join);
        threads.into_iter().for_each(|thread| thread.join().unwrap());
        assert_eq!(Arc::strong_count(&task), 1);
    });
}
