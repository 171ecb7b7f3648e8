//! The table's memory is freed once, after its last use. `sync` turns anything else into a failure.

use loom::thread::{self, JoinHandle};

use crate::join::Blocks::{Grown, Inline};
use crate::join::{Join, SECOND_BLOCK, THIRD_BLOCK};
use crate::task::Task;
use crate::{UNBOUNDED, grown_blocks, model};

#[test]
fn a_drop_against_a_wake() {
    for (index, blocks) in [(0, Inline), (SECOND_BLOCK, Inline), (SECOND_BLOCK, Grown)] {
        model(UNBOUNDED, move || {
            let mut join = Join::armed(&[index], blocks, &Task::new());
            let thread = join.finish_elsewhere(&[index]);
            join.close([thread]);
        });
    }
}

#[test]
fn a_drop_against_two_wakes_of_which_either_may_free() {
    for blocks in [Inline, Grown] {
        for other in [0, SECOND_BLOCK + 1, THIRD_BLOCK] {
            model(2, move || {
                let indexes = [SECOND_BLOCK, other];
                let mut join = Join::armed(&indexes, blocks, &Task::new());
                let threads = indexes.map(|index| join.finish_elsewhere(&[index]));
                join.close(threads);
            });
        }
    }
}

#[test]
fn a_drop_against_a_clone_of_the_last_waker() {
    for index in [0, SECOND_BLOCK] {
        model(UNBOUNDED, move || {
            let mut join = Join::armed(&[index], Grown, &Task::new());
            let waker = join.finisher(index).waker;
            join.close([thread::spawn(move || {
                let clone = waker.clone();
                drop(waker);
                clone.wake();
            })]);
        });
    }
}

#[test]
fn a_trim_against_a_late_wake_frees_the_block_and_spares_the_stack() {
    model(4, || {
        let task = Task::new();
        let mut join = Join::armed(&[SECOND_BLOCK, THIRD_BLOCK], Grown, &task);
        let thread = join.finish_elsewhere(&[SECOND_BLOCK, THIRD_BLOCK]);
        join.remove(SECOND_BLOCK);
        join.scheduler.trim(&|first| first == SECOND_BLOCK);
        task.block_on(|waker| join.poll(waker));
        thread.join().unwrap();
        // A block that was being woken had to stay, but only until the next trim.
        join.scheduler.trim(&|first| first == SECOND_BLOCK);
        assert_eq!(grown_blocks::live(), 1);
    });
}

#[test]
fn a_late_wake_of_a_trimmed_block_hides_no_wake_of_its_successor() {
    model(2, || {
        let task = Task::new();
        let mut join = Join::armed(&[SECOND_BLOCK], Grown, &task);
        let late = join.finish_elsewhere(&[SECOND_BLOCK]);
        join.remove(SECOND_BLOCK);
        join.scheduler.trim(&|_| true);
        join.start(&[SECOND_BLOCK]);
        let timely = join.finish_elsewhere(&[SECOND_BLOCK]);
        join.complete(&task, [late, timely]);
    });
}

/// Uses a table, and drops it against a wake. If the waker has ended by then, the header is spare.
fn drop_a_used_table() -> JoinHandle<()> {
    let task = Task::new();
    let mut join = Join::armed(&[0, 1], Inline, &task);
    join.finisher(0).finish();
    assert!(!join.poll(&task.waker));
    let thread = join.finish_elsewhere(&[1]);
    join.close([]);
    thread
}

#[test]
fn a_spare_header_is_unarmed_after_its_waker_ended_on_another_thread() {
    model(3, || {
        let earlier = drop_a_used_table();
        let mut join = Join::unarmed(&[0], Inline);
        let later = join.finish_elsewhere(&[0]);
        join.complete(&Task::new(), [earlier, later]);
    });
}

/// A change of task is safe, and ends, only if the two counts of messengers began level.
#[test]
fn a_spare_header_remembers_no_messenger() {
    model(2, || {
        let earlier = drop_a_used_table();
        let mut join = Join::armed(&[0, 1], Inline, &Task::new());
        let (later, task) = (join.finish_elsewhere(&[0]), Task::new());
        assert!(!join.poll(&task.waker));
        [earlier, later].into_iter().for_each(|thread| thread.join().unwrap());
        assert!(join.falls_asleep(&task));
    });
}
