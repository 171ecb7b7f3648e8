//! A task's waker that comes during a wake is kept beside the older ones, and takes their place.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use loom::thread::{self, JoinHandle};

use crate::join::Blocks::Inline;
use crate::join::{Join, ROOT_AND_STACK};
use crate::model;
use crate::task::Task;

/// An input that keeps the join pending.
const IDLE: usize = 1;

/// Has `check` go on from a join that was polled by each of three tasks in turn, while another
/// thread finished one input. It fails unless some interleaving has the join hold all three.
fn after_two_changes_of_task(check: fn(Join, &[Task; 3], JoinHandle<()>)) {
    for index in ROOT_AND_STACK {
        let has_held_all = Arc::new(AtomicBool::new(false));
        let seen = has_held_all.clone();
        model(3, move || {
            let tasks = [(); 3].map(|()| Task::new());
            let mut join = Join::armed(&[index, IDLE], Inline, &tasks[0]);
            let thread = join.finish_elsewhere(&[index]);
            for task in &tasks[1..] {
                // The one wake may cost a second poll, but nothing waits for its messenger.
                assert!(join.falls_asleep(task) || join.falls_asleep(task));
            }
            seen.fetch_or(tasks.iter().all(Task::is_held), Relaxed);
            check(join, &tasks, thread);
            assert!(!tasks.iter().any(Task::is_held), "a waker has outlived the join");
        });
        assert!(has_held_all.load(Relaxed), "no waker was superseded twice");
    }
}

/// Which of the tasks are woken when the idle input finishes.
fn woken_by_the_idle_input<const N: usize>(join: &mut Join, tasks: [&Task; N]) -> [bool; N] {
    let _earlier_wakes = tasks.map(Task::take_wake);
    join.finisher(IDLE).finish();
    tasks.map(Task::take_wake)
}

#[test]
fn only_the_newest_waker_is_woken() {
    after_two_changes_of_task(|mut join, tasks, thread| {
        thread.join().unwrap();
        assert!(join.falls_asleep(&tasks[2]));
        assert_eq!(woken_by_the_idle_input(&mut join, tasks.each_ref()), [false, false, true]);
    });
}

#[test]
fn a_superseded_task_that_polls_again_is_the_one_woken() {
    after_two_changes_of_task(|mut join, tasks, thread| {
        thread.join().unwrap();
        assert!(join.falls_asleep(&tasks[0]));
        assert_eq!(woken_by_the_idle_input(&mut join, tasks.each_ref()), [true, false, false]);
    });
}

#[test]
fn a_change_of_task_after_the_wake_drops_every_older_waker() {
    after_two_changes_of_task(|mut join, tasks, thread| {
        thread.join().unwrap();
        let last = Task::new();
        assert!(join.falls_asleep(&last));
        assert!(!tasks.iter().any(Task::is_held));
        assert_eq!(woken_by_the_idle_input(&mut join, [&last]), [true]);
    });
}

#[test]
fn a_drop_against_the_wake_drops_every_waker() {
    after_two_changes_of_task(|join, _, thread| join.close([thread]));
}

/// The first messenger keeps the old waker in use, and the second must find the new one.
#[test]
fn a_second_wake_during_the_first_reaches_the_new_task() {
    model(2, || {
        let mut join = Join::armed(&ROOT_AND_STACK, Inline, &Task::new());
        let [first, second] = ROOT_AND_STACK.map(|index| join.finisher(index));
        let first = thread::spawn(|| first.finish());
        let task = Task::new();
        assert!(!join.poll(&task.waker));
        join.complete(&task, [first, thread::spawn(|| second.finish())]);
    });
}
