//! A panic that the caller has caught must not change what a map or a set promises.

use std::future::pending;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::task::Poll;

use conjoin::FutureSet;
use conjoin::stream::{ConcurrentExt, StreamSet};
use futures::stream::{iter, once};
use tokio_test::task::spawn;

struct PanicsOnDrop;

impl Drop for PanicsOnDrop {
    fn drop(&mut self) {
        // Unlike `panic!`, this prints nothing.
        resume_unwind(Box::new("boom"));
    }
}

#[test]
fn try_map_ordered_leaves_no_gap_after_a_panic_in_a_drop() {
    let rows = iter([Ok(0), Ok(1), Err("lost")]).try_map_ordered(4, async |row| {
        if row == 0 {
            let _held = PanicsOnDrop;
            pending::<()>().await;
        }
        Ok(row)
    });
    let mut task = spawn(rows);
    assert!(catch_unwind(AssertUnwindSafe(|| task.poll_next())).is_err());
    assert_eq!(task.poll_next(), Poll::Ready(Some(Err("lost"))));
}

async fn stuck(_held: Option<PanicsOnDrop>) {
    pending().await
}

#[test]
fn a_removal_that_panics_wakes_the_task_of_a_future_set() {
    let mut task = spawn(FutureSet::new().limit(1));
    let running = task.push(stuck(Some(PanicsOnDrop)));
    task.push(stuck(None));
    assert!(task.poll_next().is_pending());

    assert!(catch_unwind(AssertUnwindSafe(|| task.remove(running))).is_err());
    assert_eq!((task.len(), task.is_woken()), (1, true));
}

#[test]
fn a_removal_that_panics_wakes_the_task_of_a_stream_set() {
    let mut task = spawn(StreamSet::new());
    let last = task.push(once(stuck(Some(PanicsOnDrop))));
    assert!(task.poll_next().is_pending());

    assert!(catch_unwind(AssertUnwindSafe(|| task.remove(last))).is_err());
    assert_eq!((task.len(), task.is_woken()), (0, true));
}
