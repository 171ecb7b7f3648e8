//! No slot stands idle behind a slow job, a full writer or a busy key. The clock is paused, so times are exact.

#![cfg(not(miri))]

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::convert::identity;
use std::f64::consts::TAU;

use conjoin::pipeline::Pipeline;
use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::iter;
use tokio::time::Instant;
use tokio_test::{assert_pending, task};

use crate::support::clock::{after, timed};
use crate::support::probe::{End, Rig};
use crate::support::settle::settle;

/// Lognormal milliseconds with a median of 20 and a sigma of 1.
fn latencies(len: usize) -> Vec<u64> {
    let mut state = 7_u64;
    let mut uniform = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 11) + 1) as f64 / (1_u64 << 53) as f64
    };
    let mut normal = || (-2.0 * uniform().ln()).sqrt() * (TAU * uniform()).cos();
    (0..len).map(|_| (20.0 * normal().exp()).ceil() as u64).collect()
}

/// When the last call ends, if each starts as soon as a slot is free.
fn with_no_idle_slot(calls: &[u64], slots: usize) -> u128 {
    let mut ends = BinaryHeap::from(vec![Reverse(0); slots]);
    calls.iter().for_each(|millis| ends.peek_mut().unwrap().0 += millis);
    ends.into_iter().min().unwrap().0.into()
}

#[tokio::test(start_paused = true)]
async fn ordered_calls_that_run_ahead_take_no_longer_than_unordered_ones() {
    let calls = latencies(2_000);
    for slots in [5, 16] {
        let expected = (calls.clone(), with_no_idle_slot(&calls, slots));
        let piped = || Pipeline::iter(calls.clone()).map_ordered(slots, |ms| after(ms, ms));
        assert_eq!(timed(piped().run_ahead(1_000).collect()).await, expected);
        let plain = iter(calls.clone()).map_ordered(slots, |ms| after(ms, ms));
        assert_eq!(timed(plain.run_ahead(usize::MAX).collect()).await, expected);

        let (_, without) = timed(piped().collect::<Vec<_>>()).await;
        assert_eq!(timed(piped().run_ahead(0).collect::<Vec<_>>()).await.1, without);
        assert!(without > expected.1 * 3 / 2);
    }
}

#[test]
fn a_map_holds_its_limit_and_its_run_ahead_behind_a_job_that_never_ends() {
    for (limit, ahead) in [(1, 4), (2, 0), (2, 1), (5, 11), (70, 200)] {
        let rig = Rig::new(400);
        let map = Pipeline::iter(rig.probes()).map_ordered(limit, identity).run_ahead(ahead);
        let mut run = task::spawn(map.collect::<Vec<_>>());
        assert_pending!(settle(&mut run));
        assert_eq!(rig.started(), limit);

        (1..400).for_each(|id| rig.release(id, End::Succeed));
        assert_pending!(settle(&mut run));
        assert_eq!(rig.started(), if limit == 1 { 1 } else { limit + ahead });
    }
}

#[tokio::test(start_paused = true)]
async fn a_batch_fills_while_the_writer_is_busy() {
    let fetched = || Pipeline::iter(0..1_600).map_unordered(16, |n| after(20, n));
    let write = |batch: Vec<u32>| after(150, batch.len());
    let rows = |all: Vec<usize>| all.iter().sum::<usize>();

    let (all, time) = timed(fetched().batches(160).map_ordered(1, write).collect()).await;
    assert_eq!((rows(all), time), (1_600, 2_000 + 150));
    let (all, time) =
        timed(fetched().batches(160).map(write).for_each(|turn| async { _ = turn.await })).await;
    assert_eq!((all, time), ((), 2_000 + 150));
    let (all, time) = timed(fetched().chunks(160).map_ordered(1, write).collect()).await;
    assert_eq!((rows(all), time), (1_600, 10 * 350 - 9 * 20));
}

#[tokio::test(start_paused = true)]
async fn a_buffer_loads_so_many_pages_while_one_is_handled() {
    let pages = || Pipeline::new(iter(0..10).then(|page| after(100, page)));
    assert_eq!(timed(pages().for_each(|_| after(100, ()))).await.1, 2_000);
    for ahead in [0, 1, 5, usize::MAX] {
        assert_eq!(timed(pages().buffer(ahead).for_each(|_| after(100, ()))).await.1, 1_100);
    }
    for (ahead, expected) in [(0, 1), (1, 1), (11, 11), (300, 300)] {
        let taken = &Cell::new(0);
        let numbers =
            Pipeline::iter(0..1_000).map(|n| (taken.set(taken.get() + 1), n).1).buffer(ahead);
        let check = |n: usize| async move {
            after(1, ()).await;
            assert_eq!(taken.get(), (n + 1 + expected).min(1_000));
        };
        numbers.for_each(check).await;
    }
}

#[tokio::test(start_paused = true)]
async fn calls_that_are_sorted_by_host_use_every_slot() {
    let calls = (0..20).flat_map(|host| [host; 100]);
    let calls = Pipeline::iter(calls).map_unordered(64, |_| after(20, ())).per_key(4, |host| *host);
    // Sixteen hosts at once, and then the last four.
    assert_eq!(timed(calls.run_ahead(5_000).collect::<()>()).await.1, 2 * 25 * 20);
}

#[tokio::test(start_paused = true)]
async fn a_busy_key_holds_up_no_other() {
    let start = Instant::now();
    let messages = Pipeline::iter((0..21).map(|n| (n, n / 20)));
    let handle = |(n, _)| after(100, (n, start.elapsed().as_millis()));
    let starts: Vec<_> =
        messages.map_ordered(8, handle).per_key(1, |(_, key)| *key).collect().await;
    assert_eq!(starts, Vec::from_iter((0..20).map(|n| (n, 100 * n)).chain([(20, 0)])));
}
