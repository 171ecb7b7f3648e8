//! What a pipeline allocates. `CONJOIN_ITEMS` sets the length of the long run.

use std::future::ready;

use conjoin::pipeline::Pipeline;
use futures::StreamExt;
use futures::executor::block_on;
use futures::stream::iter;
use futures_lite::future::yield_now;

use crate::support::heap::{Usage, measure};
use crate::support::many;

fn usage_of_every_stage(len: usize) -> Usage {
    let job = |n| async move {
        yield_now().await;
        n
    };
    let (count, usage) = measure(|| {
        let halves = Pipeline::iter(0..len).map_ordered(8, job).filter(|n| n % 2 == 0);
        let batches = halves.merge(Pipeline::iter(0..len / 2)).chunks(10).map_unordered(4, ready);
        let items = batches.merge_map(2, |batch| Pipeline::iter(batch).map_ordered(3, job));
        let items = items.chunks(5).through(|batches| batches.flat_map(iter));
        // Every key is new.
        let mut keys = 0_u64..;
        let items =
            items.map_ordered(5, job).per_key(1, move |_| keys.next()).run_ahead(7).buffer(9);
        let items = items.batches(6).max_weight(9, |n| n % 4).max_wait(yield_now).flatten();
        block_on(items.fold(0, |count, _| ready(count + 1)))
    });
    assert_eq!(count, len);
    usage
}

#[test]
fn memory_does_not_grow_with_the_items() {
    let len = std::env::var("CONJOIN_ITEMS").map_or(many(20_000), |len| len.parse().unwrap());
    // The first run on a thread also allocates what later ones use again.
    usage_of_every_stage(200);
    let (short, long) = (usage_of_every_stage(200), usage_of_every_stage(len / 2 * 2));
    assert!(long.peak <= 2 * short.peak, "{long:?} against {short:?}");
    assert!(long.live <= 0, "{long:?}");
}

#[test]
fn plain_steps_and_a_merge_allocate_nothing() {
    block_on(ready(()));
    let (sum, usage) = measure(|| {
        let odd = Pipeline::iter(0..1_000_u32).map(|n| n + 1).filter(|n| n % 2 == 1);
        let even = odd.filter_map(|n| n.checked_sub(1)).merge(Pipeline::new(iter([2])));
        block_on(even.fold(0, |sum, n| ready(sum + n)))
    });
    assert_eq!((sum, usage.allocations), (499 * 500 + 2, 0));
}

#[test]
fn a_huge_batch_size_allocates_nothing_in_advance() {
    let peak =
        |size| measure(|| block_on(Pipeline::iter(0..3).chunks(size).collect::<Vec<_>>())).1.peak;
    peak(4);
    assert_eq!(peak(usize::MAX), peak(4));
}

#[test]
fn a_batch_after_the_first_is_one_allocation() {
    let allocations = |batches: usize| {
        let all = Pipeline::iter(0..50 * batches).chunks(50).for_each(|_| ready(()));
        measure(|| block_on(all)).1.allocations
    };
    allocations(1);
    assert_eq!(allocations(11) - allocations(1), 10);
}

#[test]
fn the_steps_for_results_allocate_nothing() {
    block_on(ready(()));
    let (sum, usage) = measure(|| {
        let rows =
            Pipeline::iter(0..500_u32).map(|n| [n; 2]).flatten().map(|n| Ok::<_, u8>(Some(n)));
        let rows = rows.try_flatten().try_filter(|n| *n > 0).map_ok(u64::from).map_err(u16::from);
        block_on(rows.err_into::<u32>().try_fold(0, |sum, n| ready(Ok(sum + n))))
    });
    assert_eq!((sum, usage.allocations), (Ok(499 * 500), 0));
}

#[test]
fn a_huge_count_allocates_nothing_in_advance() {
    let peak = |count| {
        let keyed =
            Pipeline::iter(0..3).map_ordered(2, ready).run_ahead(count).per_key(count, |n| *n);
        measure(|| block_on(keyed.buffer(count).batches(count).collect::<Vec<_>>())).1.peak
    };
    peak(4);
    assert_eq!(peak(usize::MAX), peak(4));
}

#[test]
fn memory_is_bounded_behind_a_job_that_never_ends() {
    let peak = |len: u32, keys: u32| {
        let job = |n| async move {
            if n == 0 {
                std::future::pending().await
            }
        };
        let mut run = tokio_test::task::spawn(
            Pipeline::iter(0..len)
                .map_unordered(4, job)
                .per_key(1, |n| n % keys)
                .run_ahead(50)
                .collect::<()>(),
        );
        measure(|| tokio_test::assert_pending!(crate::support::settle::settle(&mut run))).1.peak
    };
    peak(200, 1);
    for keys in [1, 3, u32::MAX] {
        assert_eq!(peak(many(20_000) as u32, keys), peak(200, keys));
    }
}
