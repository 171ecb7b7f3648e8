//! What the stages give, and how far they read ahead.

use std::cell::Cell;
use std::future::ready;
use std::pin::pin;

use conjoin::pipeline::{BoxPipeline, Pipeline, Stages};
use conjoin::stream::Progress;
use futures::executor::{block_on, block_on_stream};
use futures::stream::{iter, pending, poll_fn, repeat};
use futures::{Stream, StreamExt};
use tokio_test::{assert_pending, task};

use crate::support::clock::{after, timed};
use crate::support::settle::{available, settle};

/// The items, after a check of the size hint that came before each.
fn drain<T>(pipeline: BoxPipeline<'_, T>) -> Vec<T> {
    let mut stream = block_on_stream(pipeline.into_stream());
    let mut hints = vec![stream.size_hint()];
    let items = Vec::from_iter(std::iter::from_fn(|| {
        stream.next().inspect(|_| hints.push(stream.size_hint()))
    }));
    for (left, (fewest, most)) in hints.into_iter().rev().enumerate() {
        assert!((fewest..=most.unwrap_or(usize::MAX)).contains(&left), "{fewest} to {most:?}");
    }
    items
}

#[test]
fn plain_steps_give_what_an_iterator_gives() {
    for len in [0, 1, 5, 400] {
        let (ours, theirs) = (|| Pipeline::iter(0..len), || 0..len);
        let (double, is_rare, less) =
            (|n| 2 * n, |n: &u32| n % 150 == 1, |n: u32| n.checked_sub(3));
        assert_eq!(drain(ours().map(double).boxed()), Vec::from_iter(theirs().map(double)));
        assert_eq!(drain(ours().filter(is_rare).boxed()), Vec::from_iter(theirs().filter(is_rare)));
        assert_eq!(
            drain(ours().filter_map(less).boxed()),
            Vec::from_iter(theirs().filter_map(less))
        );
    }
}

#[test]
fn batches_are_those_of_a_slice_and_a_size_of_zero_acts_as_one() {
    for len in [0, 1, 6, 7, 300] {
        let numbers = Vec::from_iter(0..len);
        for size in [0, 1, 2, 7, 127, 128, 129, usize::MAX] {
            let expected = Vec::from_iter(numbers.chunks(size.max(1)).map(<[_]>::to_vec));
            assert_eq!(drain(Pipeline::iter(0..len).chunks(size).boxed()), expected);
            let batches = Pipeline::iter(0..len).map(Ok::<_, ()>).try_chunks(size);
            assert_eq!(Result::from_iter(drain(batches.boxed())), Ok(expected));
        }
    }
}

#[test]
fn an_error_follows_the_batch_that_it_cut_short() {
    let rows = [Err('a'), Ok(1), Ok(2), Err('b'), Ok(3), Err('c'), Err('d'), Ok(4)];
    assert_eq!(
        drain(Pipeline::iter(rows).try_chunks(2).boxed()),
        [Err('a'), Ok(vec![1, 2]), Err('b'), Ok(vec![3]), Err('c'), Err('d'), Ok(vec![4])]
    );
}

#[test]
fn a_full_batch_and_an_error_do_not_wait_for_the_next_item() {
    let rows = Pipeline::new(iter([Ok(1), Ok(2), Ok(3), Err(())]).chain(pending()));
    let mut batches = task::spawn(rows.try_chunks(2).into_stream());
    assert_eq!(available(&mut batches), [Ok(vec![1, 2]), Ok(vec![3]), Err(())]);
}

#[test]
fn no_source_is_polled_after_its_end() {
    fn brittle() -> Pipeline<impl Stages<Item = u8> + Send> {
        let mut items = [Some(1), None].into_iter();
        Pipeline::iter(std::iter::from_fn(move || items.next().expect("polled after its end")))
    }
    assert_eq!(drain(brittle().chunks(5).boxed()), [[1]]);
    assert_eq!(drain(brittle().merge(Pipeline::iter(2..6)).boxed()), [1, 2, 3, 4, 5]);
    let twice = brittle().through(|mut items| {
        let mut ends = 0..2;
        poll_fn(move |cx| items.poll_next_unpin(cx).map(|item| item.or_else(|| ends.next())))
    });
    assert_eq!(drain(twice.boxed()), [1, 0, 1]);
}

#[test]
fn a_source_is_not_read_ahead_of_need() {
    let pulled = &Cell::new(0);
    let source = Pipeline::new(repeat(()).inspect(|()| pulled.set(pulled.get() + 1)));
    let batches = source.filter(|()| true).through(|items| items).chunks(3);
    let mut stuck = task::spawn(batches.map_ordered(2, |_| std::future::pending()).for_each(ready));
    for _ in 0..50 {
        assert_pending!(settle(&mut stuck));
    }
    assert_eq!(pulled.get(), 2 * 3);
}

#[tokio::test(start_paused = true)]
async fn an_item_that_comes_during_progress_is_kept_and_counted() {
    let mut slow = pin!(Pipeline::new(iter([1, 2]).then(|n| after(10, n))).into_stream());
    assert_pending!(futures::poll!(slow.next()));
    slow.alongside(after(50, ())).await;
    assert_eq!(slow.size_hint(), (2, Some(2)));
    assert_eq!(timed(slow.collect()).await, (vec![1, 2], 10));
}

#[test]
fn busy_sides_of_a_merge_take_turns() {
    let both = Pipeline::new(repeat(0)).merge(Pipeline::new(repeat(1)).map_ordered(4, ready));
    let items: Vec<u32> = block_on(both.through(|both| both.take(1_000)).collect());
    assert!((490..=510).contains(&items.iter().sum::<u32>()));
}

#[test]
fn an_inner_pipeline_is_asked_for_one_item_ahead_and_keeps_its_place_until_it_ends() {
    for limit in [1, 3, 70] {
        let pulled = &Cell::new(0);
        let inner = |n| Pipeline::iter([n; 5]).map(|n| (pulled.set(pulled.get() + 1), n).1);
        let merged = Pipeline::iter(0..2 * limit).merge_map(limit, inner).into_stream();
        let mut left = vec![5; 2 * limit];
        for (taken, n) in block_on_stream(Box::pin(merged)).enumerate() {
            assert!(pulled.get() <= taken + limit);
            left[n] -= 1;
            assert!(left.iter().filter(|left| (1..5).contains(*left)).count() <= limit);
        }
        assert_eq!(left, vec![0; 2 * limit]);
    }
}

#[tokio::test(start_paused = true)]
async fn graceful_lets_the_running_jobs_finish() {
    let jobs = || Pipeline::iter([Ok(10), Err("bad row")]).try_map_ordered(2, |n| after(n, Ok(n)));
    assert_eq!(timed(jobs().collect()).await, (vec![Err("bad row")], 0));
    assert_eq!(timed(jobs().graceful().collect()).await, (vec![Ok(10), Err("bad row")], 10));
}
