//! Fairness and linearity under tokio's task budget. All of it runs inside `tokio::spawn`, where a
//! wake for want of budget is deferred.

#![cfg(not(miri))]

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll};

use conjoin::stream::ConcurrentExt;
use conjoin::{FutureSet, all_of, any_of, join, race};
use futures::future::{BoxFuture, pending};
use futures::stream::iter;
use futures::{FutureExt, StreamExt};
use tokio::sync::oneshot;

use crate::support::clock::{hog, modest};

type Job = BoxFuture<'static, ()>;

async fn spawned<T: Send + 'static>(work: impl Future<Output = T> + Send + 'static) -> T {
    tokio::spawn(work).await.unwrap()
}

/// Idle inputs, but for a hog and its victim.
fn line_up(len: usize, hog_at: usize, victim_at: usize) -> Vec<Job> {
    let job = |at| match at {
        _ if at == hog_at => hog().boxed(),
        _ if at == victim_at => modest().boxed(),
        _ => pending().boxed(),
    };
    (0..len).map(job).collect()
}

#[tokio::test]
async fn a_hog_starves_no_sibling_wherever_the_two_stand() {
    for len in [2, 3, 16, 17, 65, 1000] {
        let places = [0, 1, len / 2, len - 1];
        for (hog_at, victim_at) in
            places.into_iter().flat_map(|a| places.map(|b| (a, b))).filter(|(a, b)| a != b)
        {
            let jobs = || line_up(len, hog_at, victim_at);
            assert_eq!(spawned(any_of(jobs())).await, Some(()));
            let mut set = FutureSet::from_iter(jobs());
            assert!(spawned(async move { set.next().await }).await.is_some());
            let first = spawned(conjoin::in_completion_order(jobs()).into_future()).await.0;
            assert_eq!(first, Some((victim_at, ())));
            if let Ok([a, b, c]) = <[Job; 3]>::try_from(jobs()) {
                spawned(race((a, b, c))).await;
            }
            if let Ok(array) = <[Job; 17]>::try_from(jobs()) {
                spawned(race(array)).await;
            }
        }
    }
}

#[tokio::test]
async fn many_hogs_starve_no_sibling() {
    for len in [5, 32, 64, 100] {
        for victim_at in [1, len / 2, len - 1] {
            let jobs =
                (0..len).map(|at| if at == victim_at { modest().boxed() } else { hog().boxed() });
            assert_eq!(spawned(any_of(jobs)).await, Some(()));
        }
    }
}

#[tokio::test]
async fn nested_joins_do_not_rotate_in_step() {
    let pairs: [fn([Job; 2]) -> Job; 2] =
        [|pair| race(pair).boxed(), |pair| any_of(pair).map(drop).boxed()];
    // Three levels, each of either kind, with a hog on either side.
    for shape in 0..64 {
        let nest = (0..3).fold(modest().boxed(), |inner, level| {
            let mut pair = [inner, hog().boxed()];
            pair.rotate_left(shape >> level & 1);
            pairs[shape >> (3 + level) & 1](pair)
        });
        spawned(nest).await;
    }
}

#[tokio::test]
async fn a_hog_starves_no_signal_delay_or_branch() {
    assert_eq!(spawned(all_of([hog::<()>()]).until(modest())).await, [None]);
    assert_eq!(spawned(all_of([modest()]).until(hog::<()>())).await, [Some(())]);
    let attempts = [hog().boxed(), modest().map(Ok::<(), ()>).boxed()];
    assert_eq!(spawned(conjoin::any_ok(attempts).stagger(modest)).await, Ok(()));
    spawned(conjoin::branch(modest().map(|()| false), hog(), modest())).await;
    let (sender, receiver) = oneshot::channel::<()>();
    let condition = race((hog(), receiver.map(|_| false)));
    spawned(conjoin::branch(condition, hog(), modest().map(|()| drop(sender)))).await;
}

/// A oneshot whose value is waiting, and that counts its polls.
struct Counted(oneshot::Receiver<()>, Arc<AtomicUsize>);

impl Future for Counted {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        self.1.fetch_add(1, Relaxed);
        self.0.poll_unpin(cx).map(Result::unwrap)
    }
}

fn tree(shape: &[usize], polls: &Arc<AtomicUsize>) -> Job {
    let Some((width, below)) = shape.split_first() else {
        let (sender, receiver) = oneshot::channel();
        sender.send(()).unwrap();
        return Counted(receiver, polls.clone()).boxed();
    };
    all_of((0..*width).map(|_| tree(below, polls))).map(drop).boxed()
}

const MOST_POLLS_EACH: f64 = if cfg!(feature = "tokio") { 1.05 } else { 3.0 };

#[tokio::test]
#[cfg_attr(not(feature = "std"), ignore = "nested joins see each other only with std")]
async fn ready_tokio_resources_take_few_polls_each_flat_or_nested() {
    for shape in [
        &[20_000][..],
        &[200],
        &[20, 40, 40],
        &[8, 2_000],
        &[2_000, 8],
        &[10, 10, 10, 10],
        &[2; 12],
    ] {
        let polls = Arc::default();
        spawned(tree(shape, &polls)).await;
        let each = polls.load(Relaxed) as f64 / shape.iter().product::<usize>() as f64;
        println!("{shape:?}: {each:.3} polls each");
        assert!(each <= MOST_POLLS_EACH, "{shape:?}: {each} polls each");
    }
}

#[tokio::test]
#[cfg_attr(not(feature = "std"), ignore = "nested joins see each other only with std")]
async fn ready_tokio_resources_take_few_polls_each_in_a_stream_or_under_a_fixed_join() {
    let polls = Arc::default();
    let set: FutureSet<_> = (0..20_000).map(|_| tree(&[], &polls)).collect();
    assert_eq!(spawned(set.count()).await, 20_000);
    assert!(polls.swap(0, Relaxed) as f64 <= 20_000.0 * MOST_POLLS_EACH);

    let leaves = || Vec::from_iter((0..20_000).map(|_| tree(&[], &polls)));
    for limit in [100, 5_000, usize::MAX] {
        let streams = [
            conjoin::in_completion_order(leaves()).limit(limit).map(drop).boxed(),
            iter(leaves()).map_unordered(limit, |leaf| leaf).boxed(),
            iter(leaves()).map_ordered(limit, |leaf| leaf).boxed(),
        ];
        for (number, stream) in streams.into_iter().enumerate() {
            assert_eq!(spawned(stream.count()).await, 20_000);
            let each = polls.swap(0, Relaxed) as f64 / 20_000.0;
            assert!(each <= MOST_POLLS_EACH, "stream {number}, limit {limit}: {each} polls each");
        }
    }

    spawned(join([(); 4].map(|()| tree(&[5_000], &polls)))).await;
    assert!(polls.swap(0, Relaxed) as f64 <= 20_000.0 * MOST_POLLS_EACH);

    spawned(join([(); 16].map(|()| tree(&[2_000], &polls)))).await;
    assert!(polls.swap(0, Relaxed) <= 32_000 * 3);
}

#[tokio::test]
async fn a_deadline_keeps_every_output_that_was_there_before_it() {
    for len in [10, 140, 1_000, 5_000] {
        let (senders, receivers): (Vec<_>, Vec<_>) =
            (0..2 * len).map(|_| oneshot::channel::<()>()).unzip();
        let (deadline, signal) = oneshot::channel::<()>();
        let task = tokio::spawn(all_of(receivers).until(signal));
        for _ in 0..100 {
            tokio::task::yield_now().await;
        }
        let _never: Vec<_> =
            senders.into_iter().enumerate().filter(|(index, _)| index % 2 == 0).collect();
        drop(deadline);
        assert_eq!(task.await.unwrap().iter().flatten().count(), len);
    }
}
