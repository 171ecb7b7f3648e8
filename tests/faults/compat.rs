//! Programs poll futures' sets until `Pending`, and conclude that no member is ready.

use std::future::{pending, poll_fn, ready};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::task::Poll;

use conjoin::compat::{FuturesOrdered, FuturesUnordered, select_all};
use futures::channel::oneshot;
use futures::future::BoxFuture;
use futures::{FutureExt, StreamExt};
use futures_lite::future::yield_now;

use crate::harness::{BUDGET, sent, spawned};
use crate::support::clock::spend;

fn seven_behind(idle: usize) -> impl Iterator<Item = BoxFuture<'static, u8>> {
    let refused = || conjoin::all_of([sent(0)]).then(|_| pending()).boxed();
    (0..idle)
        .map(move |n| if n % 2 == 0 { pending().boxed() } else { refused() })
        .chain([ready(7).boxed()])
}

#[tokio::test(start_paused = true)]
async fn a_spent_budget_hides_no_ready_member() {
    for idle in [1, 2, 11, 200] {
        let firsts = async move {
            let mut unordered = FuturesUnordered::from_iter(seven_behind(idle));
            let mut streams = select_all(seven_behind(idle).map(FutureExt::into_stream));
            let mut ordered = FuturesOrdered::new();
            seven_behind(idle).for_each(|member| ordered.push_front(member));
            spend(BUDGET).await;
            let next = (unordered.next(), streams.next(), ordered.next());
            [next.0.now_or_never(), next.1.now_or_never(), next.2.now_or_never()]
        };
        assert_eq!(spawned(firsts).await, Ok([Some(Some(7)); 3]), "behind {idle}");
    }
}

#[tokio::test(start_paused = true)]
async fn stalls_of_the_join_around_a_set_hide_no_ready_member() {
    for stalls in [5, 30, 31, 32, 62] {
        let looks = async {
            let (send, answer) = oneshot::channel();
            let restless = async {
                loop {
                    yield_now().await;
                }
            };
            let mut set = FuturesUnordered::from_iter([restless.boxed(), answer.boxed()]);
            assert_eq!(set.next().now_or_never(), None);
            yield_now().await;
            spend(BUDGET - 1).await;
            send.send(7).unwrap();
            set.next().now_or_never()
        };
        let stalling = || yield_now().then(|()| yield_now()).then(|()| pending()).boxed();
        let inputs = (0..stalls).map(|_| stalling()).chain([looks.boxed()]);
        let seen = spawned(conjoin::any_of(inputs)).await;
        assert_eq!(seen, Ok(Some(Some(Some(Ok(7))))), "behind {stalls}");
    }
}

#[tokio::test(start_paused = true)]
async fn polls_stay_linear_though_the_budget_cuts_no_lap() {
    for len in [1_000, 20_000] {
        let polls = Arc::new(AtomicUsize::new(0));
        let counted = |n| {
            let (mut member, polls) = (sent(n).boxed(), polls.clone());
            poll_fn(move |cx| -> Poll<usize> {
                polls.fetch_add(1, Relaxed);
                member.poll_unpin(cx)
            })
        };
        assert_eq!(
            spawned(FuturesUnordered::from_iter((0..len).map(counted)).count()).await,
            Ok(len)
        );
        assert!(polls.load(Relaxed) <= 3 * len, "{polls:?} polls of {len}");
    }
}
