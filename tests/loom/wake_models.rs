//! No wake is lost, and none races with the poller for the task's waker.

use std::rc::Rc;

use loom::cell::Cell;
use loom::thread;

use crate::join::Blocks::{Grown, Inline};
use crate::join::{Join, ROOT_AND_STACK, SECOND_BLOCK, THIRD_BLOCK};
use crate::task::Task;
use crate::{UNBOUNDED, model};

#[test]
fn a_wake_against_the_first_arming() {
    for (index, blocks) in [(0, Inline), (SECOND_BLOCK, Inline), (SECOND_BLOCK, Grown)] {
        model(UNBOUNDED, move || {
            let mut join = Join::unarmed(&[index], blocks);
            let thread = join.finish_elsewhere(&[index]);
            join.complete(&Task::new(), [thread]);
        });
    }
}

fn two_threads_wake(indexes: [usize; 2]) {
    model(2, move || {
        let task = Task::new();
        let mut join = Join::armed(&indexes, Inline, &task);
        let threads = indexes.map(|index| join.finish_elsewhere(&[index]));
        join.complete(&task, threads);
    });
}

#[test]
fn two_wakes_on_the_root() {
    two_threads_wake([0, 1]);
}

#[test]
fn two_wakes_on_one_later_block() {
    two_threads_wake([SECOND_BLOCK, SECOND_BLOCK + 1]);
}

#[test]
fn two_wakes_on_different_later_blocks() {
    two_threads_wake([SECOND_BLOCK, THIRD_BLOCK]);
}

#[test]
fn a_wake_on_the_root_and_one_on_a_later_block() {
    two_threads_wake(ROOT_AND_STACK);
}

#[test]
fn a_block_is_pushed_again_while_the_poller_walks_the_stack() {
    model(3, || {
        let (task, indexes) = (Task::new(), [THIRD_BLOCK, SECOND_BLOCK, SECOND_BLOCK + 1]);
        let mut join = Join::armed(&indexes, Grown, &task);
        let thread = join.finish_elsewhere(&indexes);
        join.complete(&task, [thread]);
    });
}

#[test]
fn a_wake_from_outside_against_one_from_inside_the_poll() {
    for first in ROOT_AND_STACK {
        model(4, move || {
            let task = Task::new();
            let mut join = Join::armed(&[first, first + 1, first + 2], Inline, &task);
            let earlier_sibling = join.finisher(first);
            join.on_ready(first + 1, || earlier_sibling.finish());
            join.finisher(first + 1).finish();
            let thread = join.finish_elsewhere(&[first + 2]);
            join.complete(&task, [thread]);
        });
    }
}

#[test]
fn the_task_changes_during_a_wake() {
    for index in ROOT_AND_STACK {
        model(4, move || {
            // The second input keeps the join pending, so the new task is always left behind.
            let mut join = Join::armed(&[index, 1], Inline, &Task::new());
            let (thread, task) = (join.finish_elsewhere(&[index]), Task::new());
            assert!(!join.poll(&task.waker));
            join.finisher(1).finish();
            join.complete(&task, [thread]);
        });
    }
}

#[test]
fn the_task_changes_at_every_poll_during_two_wakes() {
    for indexes in [[0, 1], [SECOND_BLOCK, THIRD_BLOCK], ROOT_AND_STACK] {
        model(3, move || {
            let mut join = Join::armed(&indexes, Inline, &Task::new());
            let thread = join.finish_elsewhere(&indexes);
            for _ in 0..2 {
                join.poll(&Task::new().waker);
            }
            join.complete(&Task::new(), [thread]);
        });
    }
}

/// One that has returned must not be taken for the other, which still has the old task's waker.
#[test]
fn the_task_changes_between_two_messengers() {
    model(2, || {
        let mut join = Join::armed(&ROOT_AND_STACK, Inline, &Task::new());
        let threads = ROOT_AND_STACK.map(|index| join.finish_elsewhere(&[index]));
        join.complete(&Task::new(), threads);
    });
}

#[test]
fn the_poll_that_a_wake_causes_sees_what_was_written_before_it() {
    for index in ROOT_AND_STACK {
        model(UNBOUNDED, move || {
            let (task, written) = (Task::new(), Rc::new(Cell::new(0)));
            let mut join = Join::armed(&[index], Inline, &task);
            let (finisher, read) = (join.finisher(index), written.clone());
            join.on_ready(index, move || assert_eq!(read.get(), 7));
            let thread = thread::spawn(move || {
                written.set(7);
                finisher.finish();
            });
            join.complete(&task, [thread]);
        });
    }
}

/// The second wake may find its bit set, and then it neither pushes the block nor wakes the task.
#[test]
fn a_wake_of_an_input_that_is_woken_already_still_publishes() {
    for index in ROOT_AND_STACK {
        model(4, move || {
            let task = Task::new();
            let mut join = Join::armed(&[index], Inline, &task);
            let finisher = join.finisher(index);
            finisher.waker.wake_by_ref();
            join.complete(&task, [thread::spawn(|| finisher.finish())]);
        });
    }
}
