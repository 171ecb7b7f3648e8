//! A level of nesting must not double the polls or the wakes of what is below it.

use std::convert::identity;
use std::future::{poll_fn, ready};
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::{Context, Poll, Wake, Waker};

use conjoin::FutureSet;
use conjoin::pipeline::{BoxPipeline, Pipeline};
use conjoin::stream::{ConcurrentExt, merge};
use futures::future::BoxFuture;
use futures::stream::{iter, once, select_all};
use futures::{FutureExt, StreamExt};

use crate::harness::spawned;
use crate::support::clock::spend;

type Work = BoxFuture<'static, ()>;

#[derive(Default)]
struct Count(AtomicUsize);

impl Wake for Count {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, Relaxed);
    }
}

fn spin(polls: Arc<Count>) -> Work {
    poll_fn(move |cx| {
        polls.0.fetch_add(1, Relaxed);
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .boxed()
}

/// The most polls of the leaf, and the most wakes of the task, in one of many polls of the task.
async fn most_polls_and_wakes(nest: impl FnOnce(Work) -> Work) -> (usize, usize) {
    let (polls, wakes) = (Arc::<Count>::default(), Arc::<Count>::default());
    let work = nest(spin(polls.clone()));
    let run = async move {
        let (mut work, mut most) = (pin!(work), (0, 0));
        let waker = Waker::from(wakes.clone());
        for _ in 0..300 {
            assert!(work.as_mut().poll(&mut Context::from_waker(&waker)).is_pending());
            most = (most.0.max(polls.0.swap(0, Relaxed)), most.1.max(wakes.0.swap(0, Relaxed)));
            tokio::task::yield_now().await;
        }
        most
    };
    spawned(run).await.unwrap()
}

#[tokio::test(start_paused = true)]
async fn a_leaf_that_wakes_itself_is_polled_once_at_any_depth() {
    let levels: [fn([Work; 2]) -> Work; 6] = [
        |both| conjoin::all_of(both).map(drop).boxed(),
        |both| FutureSet::from_iter(both).count().map(drop).boxed(),
        |both| conjoin::compat::FuturesUnordered::from_iter(both).collect().boxed(),
        |both| merge(Vec::from(both.map(once))).collect().boxed(),
        |both| iter(both).map_unordered(2, identity).consume(ready).boxed(),
        |both| Pipeline::iter(both).map_ordered(2, identity).through(identity).collect().boxed(),
    ];
    for (number, level) in levels.into_iter().enumerate() {
        for depth in [1, 8, 11, 16, 24] {
            let nest =
                |leaf| (0..depth).fold(leaf, |below, _| level([spin(Arc::default()), below]));
            assert_eq!(most_polls_and_wakes(nest).await.0, 1, "level {number}, {depth} deep");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn adapters_multiply_neither_the_polls_of_a_source_nor_its_wakes() {
    type Units = BoxPipeline<'static, ()>;
    let adapters: [fn(Units) -> Units; 3] = [
        |all| all.through(identity).boxed(),
        |all| all.through(|all| select_all([all])).boxed(),
        |all| all.through(|all| iter([all]).flatten_unordered(None)).boxed(),
    ];
    for (number, adapt) in adapters.into_iter().enumerate() {
        for depth in [1, 8, 11, 24] {
            let nest = |leaf| {
                let source = Pipeline::new(once(leaf)).boxed();
                (0..depth).fold(source, |all, _| adapt(all)).collect().boxed()
            };
            let (polls, wakes) = most_polls_and_wakes(nest).await;
            assert!(
                polls <= 2 && wakes <= 4,
                "{polls} and {wakes} under {depth} of adapter {number}"
            );
        }
    }
}

/// tokio wakes the hog and the small call late and together, and the inner list is due all along.
#[tokio::test(start_paused = true)]
async fn a_list_that_keeps_waking_itself_does_not_stay_behind_a_hog() {
    for depth in [1, 2, 5] {
        let (hog, small) = (spend(usize::MAX).boxed(), spend(3).boxed());
        let nest = (0..depth).fold(small, |inner, _| {
            conjoin::any_of([inner, spin(Arc::default())]).map(drop).boxed()
        });
        assert_eq!(spawned(conjoin::any_of([hog, nest])).await, Ok(Some(())), "depth {depth}");
    }
}

/// Without the feature, each level is cut after one stall beside its leader's.
#[tokio::test(start_paused = true)]
async fn laps_that_are_cut_at_every_poll_do_not_stay_in_step() {
    let spin = || spin(Arc::default());
    let mixed =
        |len| (0..len).map(move |n| if n % 2 == 0 { spend(usize::MAX).boxed() } else { spin() });
    let race = |inputs: Vec<Work>| conjoin::any_of(inputs).map(drop).boxed();
    for (beside, members) in (14..22).flat_map(|beside| [(beside, 33), (beside, 34)]) {
        let set = conjoin::compat::FuturesUnordered::from_iter(mixed(members));
        let needy = race(mixed(9).chain([spend(1_000).boxed()]).collect());
        let inner = race(vec![
            set.count().map(drop).boxed(),
            race(vec![spin()]),
            race(vec![spin()]),
            needy,
        ]);
        let streams = merge(Vec::from_iter(mixed(beside).map(once))).count().map(drop).boxed();
        let (mut work, mut polls) = (race(vec![streams, inner]), 0);
        // It is not spawned, so that tokio's late wakes come at every poll.
        poll_fn(|cx| {
            polls += 1;
            assert!(polls < 20_000, "{members} members beside {beside}");
            work.poll_unpin(cx)
        })
        .await;
    }
}
