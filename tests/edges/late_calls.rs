//! A setting that is changed after a poll holds from the next one.

use std::future::{pending, ready};
use std::task::Poll;

use conjoin::any_ok;
use conjoin::stream::merge;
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
