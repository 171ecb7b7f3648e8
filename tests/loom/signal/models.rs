//! A handle that was lent to another thread waits, while its cell is filled.

use std::pin::pin;
use std::rc::Rc;
use std::task::Waker;

use loom::cell::Cell;
use loom::thread::{self, JoinHandle};

use crate::signal::{Signal, Waiter};
use crate::waiting_task::Task;

struct Statement {
    value: Cell<u8>,
    filled: Signal,
}

impl Statement {
    fn new() -> Rc<Self> {
        let filled = Signal::new();
        // These make the first use of both atomics.
        assert!(!filled.is_raised());
        filled.wake_waiters();
        Rc::new(Self { value: Cell::new(0), filled })
    }

    fn fill_elsewhere(self: &Rc<Self>) -> JoinHandle<()> {
        let statement = self.clone();
        thread::spawn(move || {
            statement.value.set(7);
            statement.filled.raise();
            statement.filled.wake_waiters();
        })
    }
}

fn model(preemptions: usize, body: fn(Rc<Statement>)) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.check(move || body(Statement::new()));
}

#[test]
fn a_waiter_against_the_raise_is_woken_and_sees_the_value() {
    model(5, |statement| {
        let filler = statement.fill_elsewhere();
        let mut waiter = pin!(Waiter::new(&statement.filled));
        Task::new().block_on(|waker| waiter.as_mut().poll(waker).is_ready());
        assert_eq!(statement.value.get(), 7);
        filler.join().unwrap();
    });
}

#[test]
fn a_waiter_changes_its_task_against_the_raise() {
    model(5, |statement| {
        let mut waiter = pin!(Waiter::new(&statement.filled));
        assert!(waiter.as_mut().poll(&Task::new().waker).is_pending());
        let filler = statement.fill_elsewhere();
        Task::new().block_on(|waker| waiter.as_mut().poll(waker).is_ready());
        assert_eq!(statement.value.get(), 7);
        filler.join().unwrap();
    });
}

#[test]
fn a_waiter_that_leaves_against_the_raise_keeps_its_neighbours_linked() {
    model(4, |statement| {
        let task = Task::new();
        let mut waiters = [(); 3].map(|()| Box::pin(Waiter::new(&statement.filled)));
        for (waiter, waker) in waiters.iter_mut().zip([Waker::noop(), Waker::noop(), &task.waker]) {
            assert!(waiter.as_mut().poll(waker).is_pending());
        }
        let [_first, middle, mut last] = waiters;
        let filler = statement.fill_elsewhere();
        drop(middle);
        task.block_on(|waker| last.as_mut().poll(waker).is_ready());
        assert_eq!(statement.value.get(), 7);
        filler.join().unwrap();
    });
}
