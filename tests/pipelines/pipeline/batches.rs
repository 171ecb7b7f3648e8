//! `batches`, and what ends one early.

use std::cell::Cell;
use std::future::{pending, ready};

use conjoin::pipeline::{Pipeline, Stages};
use futures::StreamExt;
use futures::executor::block_on;
use futures::stream::{self, iter};
use proptest::prelude::*;
use tokio::time::Instant;

use crate::support::clock::{after, hog, spend};
use crate::support::seeded;
use crate::support::settle::unless_stuck;

/// Each item comes so many milliseconds after the one before it was taken.
fn arriving<T>(items: Vec<(u64, T)>) -> Pipeline<impl Stages<Item = T>> {
    Pipeline::new(iter(items).then(|(millis, item)| after(millis, item)))
}

/// Each item with the time at which a consumer got it, who takes `busy` milliseconds over each.
async fn seen<T>(items: Pipeline<impl Stages<Item = T>>, busy: u64) -> Vec<(u128, T)> {
    let start = Instant::now();
    let all = items.fold(Vec::new(), |mut all, item| {
        all.push((start.elapsed().as_millis(), item));
        after(busy, all)
    });
    unless_stuck(all).await.expect("it ends")
}

fn plainly_batched(
    items: &[Result<usize, ()>],
    size: usize,
    max: usize,
) -> Vec<Result<Vec<usize>, ()>> {
    let mut all: Vec<Result<Vec<usize>, ()>> = Vec::new();
    for item in items {
        match (item, all.last_mut()) {
            (Ok(weight), Some(Ok(batch)))
                if batch.len() < size
                    && batch.iter().map(|w| *w as u128).sum::<u128>() + *weight as u128
                        <= max as u128 =>
            {
                batch.push(*weight)
            }
            _ => all.push(item.map(|weight| vec![weight])),
        }
    }
    all
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn sizes_weights_and_errors_cut_batches_as_a_plain_loop_does(
        items in prop::collection::vec(prop_oneof![12 => (0..6_usize).prop_map(Ok), 1 => Just(Ok(usize::MAX)), 2 => Just(Err(()))], 0..40),
        size in 0..6_usize,
        max in prop_oneof![0..12_usize, Just(usize::MAX)],
    ) {
        let batches = Pipeline::iter(items.clone()).try_batches(size).max_wait(pending::<()>).max_weight(max, |weight| *weight);
        prop_assert_eq!(block_on(batches.collect::<Vec<_>>()), plainly_batched(&items, size.max(1), max.max(1)));
    }
}

#[tokio::test(start_paused = true)]
async fn a_batch_that_has_its_weight_waits_for_no_further_item() {
    let sizes = arriving(vec![(1, 400), (1, 600), (50, 1_500), (50, 1)])
        .batches(10)
        .max_weight(1_000, |size| *size);
    assert_eq!(seen(sizes, 0).await, [(2, vec![400, 600]), (52, vec![1_500]), (102, vec![1])]);
}

#[tokio::test(start_paused = true)]
async fn the_delay_begins_at_a_first_item_and_the_batch_grows_until_it_is_taken() {
    let batches = || {
        let items =
            arriving(vec![(100, 'a'), (4, 'b'), (10, 'c'), (20, 'd'), (20, 'e'), (500, 'f')]);
        items.batches(10).max_wait(|| after(5, ())).map(String::from_iter)
    };
    let texts = |all: &[(u128, &str)]| {
        Vec::from_iter(all.iter().map(|(time, text)| (*time, text.to_string())))
    };
    assert_eq!(
        seen(batches(), 0).await,
        texts(&[(105, "ab"), (119, "c"), (139, "d"), (159, "e"), (654, "f")])
    );
    assert_eq!(seen(batches(), 100).await, texts(&[(105, "ab"), (205, "cde"), (654, "f")]));
}

#[tokio::test(start_paused = true)]
async fn an_item_that_begins_the_next_batch_gets_a_delay_of_its_own() {
    let sizes = arriving(vec![(1, 6), (1, 6), (500, 1)]).batches(10);
    let batches = sizes.max_weight(10, |size| *size).max_wait(|| after(20, ()));
    assert_eq!(seen(batches, 0).await, [(2, vec![6]), (22, vec![6]), (502, vec![1])]);
}

#[tokio::test(start_paused = true)]
async fn a_delay_that_is_over_at_once_gives_whatever_has_gathered() {
    let batches =
        arriving(vec![(10, 0); 7]).batches(2).max_wait(|| ready(())).map(|batch| batch.len());
    assert_eq!(seen(batches, 35).await, [(10, 1), (45, 2), (80, 2), (115, 2)]);

    let endless = Pipeline::iter(0..).batches(usize::MAX).max_wait(|| ready(())).into_stream();
    assert_eq!(endless.take(3).concat().await, Vec::from_iter(0..3 * 127));
}

#[tokio::test(start_paused = true)]
async fn a_source_that_fails_gives_its_short_batch_and_then_the_error() {
    let rows = arriving(vec![(1, Ok(1)), (1, Ok(2)), (1, Err("lost"))]);
    let batches = rows.try_batches(100).max_wait(|| after(50, ()));
    assert_eq!(seen(batches, 0).await, [(3, Ok(vec![1, 2])), (3, Err("lost"))]);
}

#[tokio::test(start_paused = true)]
async fn it_holds_one_batch_and_keeps_the_earlier_jobs_going() {
    for (limit, size) in [(1, 1), (3, 5), (11, 200)] {
        let finished = &Cell::new(0);
        let jobs = Pipeline::iter(0..)
            .map_unordered(limit, |_| async { finished.set(after(1, 1).await + finished.get()) });
        assert_eq!(unless_stuck(jobs.batches(size).for_each(|_| pending())).await, None);
        assert_eq!(finished.get(), 2 * size + limit);
    }
}

#[tokio::test]
async fn neither_the_source_nor_the_delay_starves_the_other_of_budget() {
    let hogging =
        Pipeline::new(iter([1]).chain(stream::once(hog()))).batches(2).max_wait(|| spend(1));
    let hogged = Pipeline::new(iter([1, 2]).then(|n| async move { (spend(300).await, n).1 }))
        .batches(2)
        .max_wait(hog::<()>);
    for (batches, expected) in [(hogging.boxed(), vec![1]), (hogged.boxed(), vec![1, 2])] {
        let first = tokio::spawn(async { batches.into_stream().next().await });
        assert_eq!(first.await.unwrap(), Some(expected));
    }
}
