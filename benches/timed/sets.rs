//! Sets that futures are pushed into.
//!
//! The futures do no work, and no set is told how large it will grow. Times are for each future.

use std::hint::black_box;
use std::process::ExitCode;

use futures::StreamExt;
use futures_concurrency::future::FutureGroup;
use harness::inputs::{Yields, many, uneven, waking, yields};
use harness::{OURS, Workload, contenders, drain, grouped};

const TURNS: usize = 10_000;

/// In `$body`, `$set` is a new, empty set, and `$push` adds a future to it.
macro_rules! sets {
    ($workload:expr, |$executor:ident, $set:ident, $push:ident| $body:expr) => {
        contenders! {
            $workload, |$executor, (mut $set, $push)| $body,
            OURS => (conjoin::FutureSet::new(), conjoin::FutureSet::push),
            "futures" => (
                futures::stream::FuturesUnordered::new(),
                |set: &mut futures::stream::FuturesUnordered<_>, future| set.push(future),
            ),
            "futures-buffered" => (
                futures_buffered::FuturesUnordered::new(),
                futures_buffered::FuturesUnordered::push,
            ),
            "futures-concurrency" => (FutureGroup::new(), FutureGroup::insert),
            "unicycle" => (unicycle::FuturesUnordered::new(), unicycle::FuturesUnordered::push),
        }
    };
}

fn filled_and_drained(len: usize, times: u32) -> Workload {
    let name = format!("new FutureSet of {}, drained, {}", grouped(len), waking(times));
    sets!(Workload::new(name, len), |executor, set, push| {
        for input in many(len, times) {
            push(&mut set, input);
        }
        executor.run(drain(set))
    })
}

fn churning(len: usize, times: u32) -> Workload {
    let name = format!("FutureSet of {len}, one leaves and one joins, {}", waking(times));
    sets!(Workload::new(name, TURNS), |executor, set, push| {
        for input in many(len, times) {
            push(&mut set, input);
        }
        executor.run(async {
            let mut left = 0;
            while left < TURNS {
                black_box(set.next().await.expect("the set is never empty"));
                left += 1;
                push(&mut set, yields(times, 1));
            }
            left
        })
    })
}

/// As `sets!`, for the sets that give outputs in the order of the pushes.
macro_rules! ordered_sets {
    ($workload:expr, |$executor:ident, $set:ident, $push:ident| $body:expr) => {
        contenders! {
            $workload, |$executor, (mut $set, $push)| $body,
            OURS => (conjoin::FutureSet::ordered(), conjoin::FutureSet::push),
            "futures" => (
                futures::stream::FuturesOrdered::new(),
                futures::stream::FuturesOrdered::push_back,
            ),
            "futures-buffered" => (
                futures_buffered::FuturesOrdered::new(),
                futures_buffered::FuturesOrdered::push_back,
            ),
        }
    };
}

/// The inputs wake unevenly, so that they finish out of order. If `most` is 0 they are ready.
fn out_of_order(index: usize, most: u32) -> Yields {
    yields(uneven(index as u64, most).min(most), index as u64)
}

fn waking_up_to(most: u32) -> String {
    if most == 0 { waking(0) } else { format!("waking 1 to {most} times") }
}

fn ordered_filled_and_drained(len: usize, most: u32) -> Workload {
    let name =
        format!("new ordered FutureSet of {}, drained, {}", grouped(len), waking_up_to(most));
    ordered_sets!(Workload::new(name, len), |executor, set, push| {
        for index in 0..len {
            push(&mut set, out_of_order(index, most));
        }
        executor.run(drain(set))
    })
}

fn ordered_churning(len: usize, most: u32) -> Workload {
    let name =
        format!("ordered FutureSet of {len}, one leaves and one joins, {}", waking_up_to(most));
    ordered_sets!(Workload::new(name, TURNS), |executor, set, push| {
        for index in 0..len {
            push(&mut set, out_of_order(index, most));
        }
        executor.run(async {
            let mut left = 0;
            while left < TURNS {
                black_box(set.next().await.expect("the set is never empty"));
                push(&mut set, out_of_order(len + left, most));
                left += 1;
            }
            left
        })
    })
}

fn main() -> ExitCode {
    harness::run(vec![
        filled_and_drained(1, 2),
        filled_and_drained(3, 0),
        filled_and_drained(10, 2),
        filled_and_drained(1_000, 0),
        filled_and_drained(1_000, 2),
        churning(16, 0),
        churning(16, 2),
        churning(256, 0),
        ordered_filled_and_drained(10, 4),
        ordered_filled_and_drained(1_000, 0),
        ordered_churning(256, 4),
    ])
}
