//! `io::copy` holds a unit of budget and gives it back when an inner operation is refused. The budget
//! then never looks spent, though everything that needs two units is refused.

use std::future::{poll_fn, ready};
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use conjoin::stream::ConcurrentExt;
use conjoin::{FutureSet, all_of, any_of};
use futures::future::{BoxFuture, pending};
use futures::stream::iter;
use futures::{FutureExt, StreamExt};
use tokio::io::{AsyncWriteExt, copy, duplex, empty};
use tokio::sync::mpsc;
use tokio::task::yield_now;

use crate::harness::spawned;
use crate::support::clock::spend;

async fn transfer() {
    copy(&mut empty(), &mut Vec::new()).await.unwrap();
}

async fn busy() {
    loop {
        transfer().await;
        spend(1).await;
    }
}

async fn small() {
    for _ in 0..5 {
        yield_now().await;
        transfer().await;
    }
}

#[tokio::test(start_paused = true)]
async fn a_busy_transfer_starves_no_small_one() {
    for (len, busy_at, small_at) in [(2, 0, 1), (2, 1, 0), (11, 3, 4), (11, 0, 10), (200, 70, 130)]
    {
        let jobs = || -> Vec<BoxFuture<'static, ()>> {
            let job = |at| match at {
                _ if at == busy_at => busy().boxed(),
                _ if at == small_at => small().boxed(),
                _ => pending().boxed(),
            };
            (0..len).map(job).collect()
        };
        assert_eq!(spawned(any_of(jobs())).await, Ok(Some(())), "any_of of {len}");
        for (name, outputs) in [
            ("set", FutureSet::from_iter(jobs()).map(drop).boxed()),
            ("map", iter(jobs()).map_unordered(len, |job| job).boxed()),
        ] {
            let first = spawned(outputs.into_future().map(|(first, _)| first)).await;
            assert_eq!(first, Ok(Some(())), "{name} of {len}");
        }
    }
}

/// A job that copies a byte which is waiting for it.
async fn ready_copy() -> impl Future<Output = u64> {
    let (mut writer, mut reader) = duplex(1);
    writer.write_all(b"x").await.unwrap();
    async move { copy(&mut reader, &mut Vec::new()).await.unwrap() }
}

#[tokio::test(start_paused = true)]
async fn copies_take_a_few_polls_each_at_any_size() {
    for sends in [0, 1, 2, 5] {
        for len in [1_000, 4_000, 16_000] {
            let (sender, _receiver) = mpsc::channel(sends * len + 1);
            let polls = Arc::new(AtomicUsize::new(0));
            let mut jobs = Vec::new();
            for _ in 0..len {
                let (copy, sender, polls) = (ready_copy().await, sender.clone(), polls.clone());
                jobs.push(async move {
                    let mut job = pin!(async {
                        copy.await;
                        for _ in 0..sends {
                            sender.send(()).await.unwrap();
                        }
                    });
                    poll_fn(|cx| {
                        polls.fetch_add(1, Relaxed);
                        job.as_mut().poll(cx)
                    })
                    .await;
                });
            }
            spawned(all_of(jobs)).await.unwrap();
            let each = polls.load(Relaxed) as f64 / len as f64;
            println!("{len} jobs with {sends} sends: {each:.2} polls each");
            assert!(each <= 5.0, "{each} polls for each of {len} jobs with {sends} sends");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_deadline_keeps_every_copy_that_was_ready() {
    // Without the feature, what other work has spent cannot be known.
    let spent_before: &[usize] =
        if cfg!(feature = "tokio") { &[0, 1, 100, 126, 127] } else { &[0] };
    for &spent in spent_before {
        for len in [1, 11, 43, 200, 1_000] {
            let mut copies = Vec::new();
            for _ in 0..len {
                copies.push(ready_copy().await);
            }
            let values = spawned(spend(spent).then(|()| all_of(copies).until(ready(())))).await;
            assert_eq!(values, Ok(vec![Some(1); len]), "{len} copies, {spent} units spent");
        }
    }
}

#[cfg(feature = "tokio")]
#[tokio::test(start_paused = true)]
async fn a_busy_transfer_costs_no_sibling_its_value() {
    let values = spawned(all_of([busy().boxed(), transfer().boxed()]).until(ready(()))).await;
    assert_eq!(values, Ok(vec![None, Some(())]));
}

/// The limits page owns up to this.
#[tokio::test(start_paused = true)]
#[cfg(feature = "tokio")]
async fn until_cannot_see_a_refusal_inside_a_costly_cooperative() {
    use crate::support::clock::spend;

    for is_wrapped in [false, true] {
        let second = if is_wrapped {
            tokio::task::coop::cooperative(spend(80)).boxed()
        } else {
            spend(80).boxed()
        };
        let all = conjoin::all_of([spend(80).boxed(), second]).until(std::future::ready(()));
        assert_eq!(spawned(all).await, Ok(vec![Some(()), (!is_wrapped).then_some(())]));
    }
}
