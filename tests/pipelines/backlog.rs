//! How far a map runs ahead of its caller.

use std::cell::Cell;
use std::future::{pending, ready};

use conjoin::stream::ConcurrentExt;
use futures::future::Either;
use futures::stream::iter;
use tokio_test::{assert_pending, assert_ready_eq, task};

use crate::support::many;
use crate::support::settle::next;

const BACKLOG: usize = 1_024;

#[test]
fn behind_a_stuck_first_job_outputs_pile_up_to_the_limit() {
    let len = many(40_000);
    for limit in [3, 2 * BACKLOG, usize::MAX] {
        let made = Cell::new(0);
        let mut map = task::spawn(iter(0..len).map_ordered(limit, |n| {
            made.set(made.get() + 1);
            if n == 0 { Either::Left(pending()) } else { Either::Right(ready(n)) }
        }));
        assert_pending!(next(&mut map));
        assert_eq!(made.get(), limit.min(len));
    }
}

#[test]
fn a_caller_who_takes_ready_outputs_is_never_far_behind_the_source() {
    let made = &Cell::new(0);
    let job = |n: usize| ready(made.replace(n + 1));
    let mut ordered = task::spawn(iter(0..).map_ordered(usize::MAX, job));
    for taken in 0..many(5_000) {
        assert_ready_eq!(next(&mut ordered), Some(taken));
        assert!(made.get() - taken <= BACKLOG, "{} made, {taken} taken", made.get());
    }

    made.set(0);
    let mut unordered = task::spawn(iter(0..).map_unordered(usize::MAX, job));
    for taken in 0..many(5_000) {
        assert_ready_eq!(next(&mut unordered), Some(taken));
        assert!(made.get() - taken <= BACKLOG, "{} made, {taken} taken", made.get());
    }
}
