//! Parts that are always ready, or use up tokio's budget, starve no job of any stage.

#![cfg(not(miri))]

use std::future::ready;
use std::iter::repeat_n;

use conjoin::pipeline::{BoxPipeline, Pipeline};
use futures::stream::{self, iter, once};
use futures::{FutureExt, StreamExt};
use tokio::sync::oneshot;

use crate::support::clock::{hog, modest};

type Units = BoxPipeline<'static, ()>;

/// Always ready. It gives up, with a panic, only long after any job should have had its way.
fn flood() -> impl Iterator<Item = ()> {
    repeat_n((), 128 * 5_000).chain(std::iter::from_fn(|| panic!("a job was starved")))
}

fn hogging() -> Units {
    Pipeline::iter([()]).map_ordered(1, |()| hog()).boxed()
}

/// `surround` is given a stage that gives one item, and has a second job that needs budget and yields.
async fn assert_the_job_finishes<R: Future + Send + 'static>(surround: impl FnOnce(Units) -> R) {
    let (done, is_done) = oneshot::channel();
    let jobs = [ready(()).boxed(), modest().map(|()| done.send(()).unwrap()).boxed()];
    let run = surround(Pipeline::iter(jobs).map_unordered(2, |job| job).boxed());
    let task = tokio::spawn(run.map(drop));
    is_done.await.expect("the pipeline gave up");
    task.abort();
}

/// Each shape is run by a runner, and as a stream whose caller never yields.
async fn assert_no_shape_starves(shapes: &[fn(Units) -> Units]) {
    for shape in shapes {
        assert_the_job_finishes(|jobs| shape(jobs).for_each(ready)).await;
        assert_the_job_finishes(|jobs| shape(jobs).into_stream().for_each(ready)).await;
    }
}

#[tokio::test]
async fn a_later_part_that_is_always_ready() {
    fn flooded(jobs: Units) -> Units {
        jobs.through(|items| items.flat_map(|()| iter(flood()))).boxed()
    }
    assert_no_shape_starves(&[
        flooded,
        |jobs| flooded(jobs).map_ordered(4, ready).boxed(),
        |jobs| flooded(jobs).through(|items| items.filter(|()| ready(false))).boxed(),
        |jobs| jobs.merge_map(1, |()| iter(flood())).boxed(),
        |jobs| jobs.map(|()| flood()).flatten().boxed(),
        |jobs| flooded(jobs).batches(500).max_wait(|| ready(())).map(drop).boxed(),
        |jobs| {
            jobs.map(|()| Ok(flood())).try_flatten().map(Result::<(), ()>::unwrap).buffer(3).boxed()
        },
        |jobs| jobs.map(|()| flood()).flatten().batches(5).map(drop).boxed(),
        |jobs| jobs.merge_map(1, |()| Pipeline::iter(flood())).boxed(),
    ])
    .await;
}

#[tokio::test]
async fn a_sibling_that_is_always_ready() {
    fn flooding() -> Units {
        Pipeline::iter(flood()).boxed()
    }
    assert_no_shape_starves(&[
        |jobs| flooding().merge(jobs).boxed(),
        |jobs| jobs.merge(flooding().filter(|()| false).boxed()).boxed(),
        |jobs| jobs.merge(flooding().chunks(usize::MAX).map(drop).boxed()).boxed(),
        |jobs| jobs.merge(flooding().batches(usize::MAX).map(drop).boxed()).boxed(),
        |jobs| jobs.merge(flooding().map(|()| None).flatten().boxed()).boxed(),
        |jobs| Pipeline::iter([flooding(), jobs]).merge_map(2, |inner| inner).boxed(),
        |jobs| Pipeline::iter([flooding().merge(jobs).boxed()]).merge_map(1, |all| all).boxed(),
    ])
    .await;
}

#[tokio::test]
async fn a_part_that_uses_up_the_budget() {
    assert_no_shape_starves(&[
        |jobs| jobs.through(|items| items.then(|()| hog())).boxed(),
        |jobs| jobs.filter(|()| true).map_ordered(1, |()| hog()).boxed(),
        |jobs| jobs.batches(2).max_wait(hog::<()>).map(drop).boxed(),
        |jobs| jobs.buffer(1).map_ordered(1, |()| hog()).per_key(1, |()| ()).boxed(),
        |jobs| hogging().merge(jobs).boxed(),
        |jobs| Pipeline::new(once(hog())).merge(jobs).map_ordered(1, |()| hog()).boxed(),
        |jobs| Pipeline::iter([hogging(), jobs]).merge_map(2, |inner| inner).boxed(),
    ])
    .await;
}

#[tokio::test]
async fn a_consumer_that_uses_up_the_budget() {
    let shapes: [fn(Units) -> Units; 4] = [
        |jobs| jobs,
        |jobs| jobs.through(|items| stream::select_all([items])).boxed(),
        |jobs| hogging().merge(jobs).boxed(),
        |jobs| Pipeline::iter([hogging(), jobs]).merge_map(2, |inner| inner).boxed(),
    ];
    for shape in shapes {
        assert_the_job_finishes(|jobs| shape(jobs).for_each(|()| hog())).await;
    }
}

#[test]
fn every_runner_of_an_endless_ready_pipeline_yields() {
    let (plain, fallible) =
        (|| Pipeline::iter(flood()), || Pipeline::iter(flood().map(Ok::<_, ()>)));
    for run in [
        plain().collect::<()>().boxed(),
        plain().for_each(ready).boxed(),
        plain().fold((), |(), ()| ready(())).boxed(),
        fallible().try_collect::<()>().map(drop).boxed(),
        fallible().try_for_each(|()| ready(Ok(()))).map(drop).boxed(),
        fallible().try_fold((), |(), ()| ready(Ok(()))).map(drop).boxed(),
    ] {
        let mut run = tokio_test::task::spawn(run);
        assert!(run.poll().is_pending() && run.is_woken());
    }
}
