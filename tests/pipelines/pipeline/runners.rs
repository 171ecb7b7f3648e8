//! How the runners end.

use std::cell::RefCell;
use std::convert::identity;
use std::future::ready;
use std::rc::Rc;
use std::task::Poll;

use conjoin::pipeline::{Pipeline, Stages};
use futures::FutureExt;
use tokio_test::task;

use crate::support::clock::{after, timed};
use crate::support::panics::{blow_up, panic_of};
use crate::support::probe::{End, Rig, Token};
use crate::support::settle::settle;

/// Of four jobs, the first succeeds, the second ends as given and the others never do.
fn jobs(second: End) -> (Rc<Rig>, Pipeline<impl Stages<Item = Result<Token, Token>>>) {
    let rig = Rig::new(4);
    rig.release(0, End::Succeed);
    rig.release(1, second);
    let jobs = Pipeline::iter(rig.probes()).map_ordered(4, identity);
    (rig, jobs)
}

#[track_caller]
fn assert_fails_at<T>(id: usize, rig: &Rig, run: impl Future<Output = Result<T, Token>>) {
    let mut run = task::spawn(run);
    let error = settle(&mut run).map(|outcome| outcome.err().map(|error| error.id));
    assert_eq!(error, Poll::Ready(Some(id)));
    rig.assert_all_dropped_once("while the runner is still there");
}

#[test]
fn an_error_of_the_pipeline_drops_everything_before_it_is_returned() {
    let (rig, pipeline) = jobs(End::Fail);
    assert_fails_at(1, &rig, pipeline.try_collect::<Vec<_>>());
    let (rig, pipeline) = jobs(End::Fail);
    assert_fails_at(1, &rig, pipeline.try_for_each(|_| ready(Ok(()))));
    let (rig, pipeline) = jobs(End::Fail);
    assert_fails_at(1, &rig, pipeline.try_fold(None, |_, token| ready(Ok(Some(token)))));
}

#[test]
fn an_error_of_the_consumer_drops_everything_before_it_is_returned() {
    let (rig, pipeline) = jobs(End::Succeed);
    assert_fails_at(0, &rig, pipeline.try_for_each(|token| ready(Err(token))));
    let (rig, pipeline) = jobs(End::Succeed);
    assert_fails_at(0, &rig, pipeline.try_fold((), |(), token| ready(Err(token))));
}

#[test]
fn a_panic_in_a_closure_leaks_nothing() {
    let check = |rig: Rc<Rig>, run| {
        assert_eq!(panic_of(|| settle(&mut task::spawn(run))), "boom");
        rig.assert_all_dropped_once(());
    };
    let (rig, pipeline) = jobs(End::Succeed);
    check(rig, pipeline.filter(|_| blow_up()).for_each(|_| ready(())).boxed_local());
    let (rig, pipeline) = jobs(End::Succeed);
    let second_fails = |first: Option<_>, item| ready(first.map_or(Some(item), |_| blow_up()));
    check(rig, pipeline.fold(None, second_fails).map(drop).boxed_local());
}

#[tokio::test(start_paused = true)]
async fn turns_are_taken_one_at_a_time_while_the_jobs_go_on() {
    let seen = &RefCell::new(Vec::new());
    let jobs = Pipeline::iter(1..=3).map_ordered(1, |n| after(10, n));
    let run = jobs.for_each(|n| after(100, n).map(|n| seen.borrow_mut().push(n)));
    assert_eq!(timed(run).await, ((), 10 + 3 * 100));
    assert_eq!(seen.take(), [1, 2, 3]);
}

#[test]
fn a_fold_of_nothing_gives_its_initial_value() {
    assert_eq!(Pipeline::iter(0..0).fold(7, |_, n| ready(n)).now_or_never(), Some(7));
}
