//! The steps for `Result`s, `flatten` and `try_merge_map`.

use std::convert::identity;
use std::future::ready;
use std::task::Poll;

use conjoin::pipeline::Pipeline;
use futures::executor::block_on;
use futures::stream::{iter, once};
use futures::{FutureExt, StreamExt};
use tokio::sync::Mutex;
use tokio_test::{assert_pending, task};

use crate::support::clock::{after, timed};
use crate::support::probe::{End, Rig, id_of};
use crate::support::settle::{settle, unless_stuck};

#[test]
fn an_error_keeps_its_place_through_every_step() {
    let pages = Pipeline::iter([Ok(0..3), Err(1_u8), Ok(0..0), Err(2), Ok(3..6)]);
    let rows = pages.try_flatten().try_filter(|n| n % 2 == 0).map_ok(|n| n * 10).map_err(|n| n + 1);
    assert_eq!(
        block_on(rows.err_into::<u64>().collect::<Vec<_>>()),
        [Ok(0), Ok(20), Err(2), Err(3), Ok(40)]
    );
}

#[test]
fn flatten_keeps_every_item_of_long_and_of_empty_iterators() {
    let lens = || [0, 1, 127, 128, 129, 1_000].into_iter().chain([0; 300]).chain([2]);
    let all: Vec<_> = block_on(Pipeline::iter(lens()).map(|len| 0..len).flatten().collect());
    assert_eq!(all, Vec::from_iter(lens().flat_map(|len| 0..len)));
}

#[tokio::test(start_paused = true)]
async fn inner_jobs_may_share_a_lock_with_every_other_stage() {
    let lock = &Mutex::new(());
    let query = |n: u64| async move {
        let _held = lock.lock().await;
        Ok::<_, ()>(after(10, n).await)
    };
    for limits in 0..if cfg!(miri) { 2 } else { 4 * 4 * 4 * 4 } {
        let [first, merged, inner, last] = [0, 1, 2, 3].map(|place| (limits >> (2 * place)) % 4);
        let rows = Pipeline::iter(0..3)
            .map_ordered(first, query)
            .try_merge_map(merged, |page| {
                Pipeline::iter(4 * page..4 * page + 4).map_ordered(inner, query)
            })
            .try_map_unordered(last, query);
        let mut rows: Vec<u64> = unless_stuck(rows.try_collect()).await.expect("it ends").unwrap();
        rows.sort();
        assert_eq!(rows, Vec::from_iter(0..12));
    }
}

#[tokio::test(start_paused = true)]
async fn try_merge_map_ends_at_the_first_error_of_an_inner_stream_or_of_the_source() {
    let inner = |(millis, item): (u64, Result<u8, u8>)| {
        once(after(millis, item)).chain(once(after(100, Ok(9))))
    };
    let failing = Pipeline::iter([(5, Ok(1)), (10, Err(2)), (50, Ok(3))].map(Ok));
    assert_eq!(timed(failing.try_merge_map(3, inner).collect()).await, (vec![Ok(1), Err(2)], 10));

    let source =
        iter([(0, Ok((5, Ok(1)))), (20, Err(7))]).then(|(millis, item)| after(millis, item));
    assert_eq!(
        timed(Pipeline::new(source).try_merge_map(3, inner).collect()).await,
        (vec![Ok(1), Err(7)], 20)
    );

    let one_at_a_time = Pipeline::iter([Ok((5, Ok(1))), Err(7)]).try_merge_map(1, inner);
    assert_eq!(timed(one_at_a_time.collect()).await, (vec![Ok(1), Ok(9), Err(7)], 105));
}

#[test]
fn an_error_drops_the_jobs_of_an_inner_pipeline_whose_item_is_still_waiting() {
    let (rig, gate) = (Rig::new(4), Rig::new(1));
    let inner = |first: usize| {
        Pipeline::iter([first, first + 1].map(|id| rig.probe(id))).map_unordered(2, identity)
    };
    let mut gates = gate.probes();
    let turn = |mut all: Vec<_>, item| {
        all.push(id_of(item));
        gates
            .pop()
            .map_or(ready(()).boxed_local(), |gate| gate.map(drop).boxed_local())
            .map(|()| all)
    };
    let merged = Pipeline::iter([Ok(0), Ok(2)]).try_merge_map(2, inner);
    let mut run = task::spawn(merged.fold(Vec::new(), turn));
    for (id, end) in [(0, End::Succeed), (1, End::Succeed), (2, End::Fail)] {
        rig.release(id, end);
        assert_pending!(settle(&mut run));
    }
    assert_eq!(rig.inputs[3].drops.get(), 1);
    gate.release(0, End::Succeed);
    assert_eq!(settle(&mut run), Poll::Ready(vec![Ok(0), Ok(1), Err(2)]));
}
