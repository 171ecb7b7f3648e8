//! A panic that the caller has caught must not change what a map or a set promises.

use std::future::pending;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::Pin;
use std::task::{Context, Poll};

use conjoin::FutureSet;
use conjoin::stream::{ConcurrentExt, StreamSet};
use futures::stream::{Stream, iter, once};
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

/// Panics in its poll, and again when it is dropped.
struct PanicsTwice(#[allow(dead_code, reason = "it is there for its drop")] Option<PanicsOnDrop>);

impl Future for PanicsTwice {
    type Output = ();

    fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        if self.0.is_some() { resume_unwind(Box::new("boom")) } else { Poll::Ready(()) }
    }
}

fn assert_two_panics_and_then_the_rest<S: Stream + Unpin>(
    members: S,
    len: fn(&S) -> usize,
    rest: usize,
) {
    let mut task = spawn(members);
    for _ in 0..2 {
        assert!(catch_unwind(AssertUnwindSafe(|| task.poll_next().is_ready())).is_err());
        assert_eq!(len(&task), rest);
    }
    (0..rest).for_each(|_| assert!(matches!(task.poll_next(), Poll::Ready(Some(_)))));
    assert!(matches!(task.poll_next(), Poll::Ready(None)));
}

#[test]
fn a_member_that_panics_in_its_poll_and_in_its_drop_gives_two_panics() {
    for rest in [0, 1, 70] {
        let jobs = || (0..=rest).map(|at| PanicsTwice((at == 0).then(|| PanicsOnDrop)));
        assert_two_panics_and_then_the_rest(FutureSet::from_iter(jobs()), FutureSet::len, rest);
        let mut ordered = FutureSet::ordered();
        ordered.extend(jobs());
        assert_two_panics_and_then_the_rest(ordered, FutureSet::len, rest);
        let streams = StreamSet::from_iter(jobs().map(once));
        assert_two_panics_and_then_the_rest(streams, StreamSet::len, rest);
        let map = iter(jobs()).map_ordered(4, |job| job);
        assert_two_panics_and_then_the_rest(map, |map| map.size_hint().0, rest);
    }
}
