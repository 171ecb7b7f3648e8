//! What is changed after a poll holds from the next one.

use std::cell::Cell;
use std::future::{pending, poll_fn, ready};
use std::task::Poll;

use conjoin::stream::{StreamSet, merge};
use conjoin::{FutureSet, all_of, any_ok};
use futures::future::Either;
use futures::stream::repeat;
use futures::{FutureExt, StreamExt};
use tokio_test::task::spawn;

#[test]
fn a_merge_is_biased_at_once() {
    let mut array = merge([repeat(0), repeat(1)]);
    assert_eq!(array.next().now_or_never(), Some(Some(0)));
    assert_eq!(spawn(array.biased()).poll_next(), Poll::Ready(Some(0)), "array");

    let mut vec = merge(vec![repeat(0), repeat(1)]);
    assert_eq!(vec.next().now_or_never(), Some(Some(0)));
    assert_eq!(spawn(vec.biased()).poll_next(), Poll::Ready(Some(0)), "Vec");
}

#[test]
fn a_stagger_uses_a_raised_limit() {
    let inputs = [Either::Left(pending()), Either::Right(ready(Ok::<_, ()>(1)))];
    let mut hedged = any_ok(inputs).stagger(|| ready(())).limit(1);
    assert!(spawn(&mut hedged).poll().is_pending());

    let mut task = spawn(hedged.limit(2));
    assert_eq!((0..100).map(|_| task.poll()).find(Poll::is_ready), Some(Poll::Ready(Ok(1))));
}

#[test]
fn a_push_wakes_a_task_whose_last_poll_gave_an_item() {
    let mut futures = spawn(FutureSet::from_iter([ready(1)]));
    assert!(futures.poll_next().is_ready() && !futures.is_woken());
    futures.push(ready(2));
    assert!(futures.is_woken());

    let mut streams = spawn(StreamSet::from_iter([repeat(1)]));
    assert!(streams.poll_next().is_ready() && !streams.is_woken());
    streams.push(repeat(2));
    assert!(streams.is_woken());
}

#[test]
fn a_deadline_on_a_join_that_has_been_polled_looks_at_every_input() {
    let is_ready = Cell::new(false);
    // It stands for an input that was refused, and whose wake has yet to come.
    let input = poll_fn(|_| if is_ready.get() { Poll::Ready(()) } else { Poll::Pending });
    let mut all = all_of([input]);
    assert!(spawn(&mut all).poll().is_pending());
    is_ready.set(true);
    assert_eq!(spawn(all.until(ready(()))).poll(), Poll::Ready(vec![Some(())]));
}
