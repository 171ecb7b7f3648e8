//! A busy stage must not starve what comes before it.

use std::cell::Cell;
use std::future::ready;
use std::pin::pin;
use std::task::Poll;

use conjoin::compat::select_all;
use conjoin::stream::{ConcurrentExt, merge};
use futures::stream::{iter, once, repeat};
use futures::{FutureExt, Stream, StreamExt};
use tokio::sync::{mpsc, oneshot};
use tokio::task::coop::consume_budget;
use tokio::task::yield_now;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_test::task::spawn;

const MOST_ITEMS: usize = 20_000;

/// Whether `true` is among the first items, when a task of its own takes them.
async fn gives_true(items: impl Stream<Item = bool> + Send + 'static) -> bool {
    tokio::spawn(async { pin!(items.take(MOST_ITEMS)).any(ready).await }).await.unwrap()
}

/// Gives `true` once the task that polls it has let another run.
fn from_another_task() -> UnboundedReceiverStream<bool> {
    let (sender, receiver) = mpsc::unbounded_channel();
    tokio::spawn(async move {
        yield_now().await;
        sender.send(true)
    });
    receiver.into()
}

#[tokio::test]
async fn a_map_passes_on_the_yield_of_an_earlier_stage() {
    let first = || {
        iter(0..).map_unordered(4, |item| async move {
            item == 0 && from_another_task().next().await.is_some()
        })
    };
    assert!(gives_true(first()).await, "alone");
    assert!(gives_true(first().map_unordered(4, ready)).await, "before a map");
}

#[tokio::test]
async fn a_map_passes_on_the_yield_of_a_merge() {
    let merged = || merge((repeat(false), from_another_task()));
    assert!(gives_true(merged()).await, "alone");
    assert!(gives_true(merged().map_ordered(4, ready)).await, "before a map");
}

#[tokio::test]
async fn a_busy_merge_map_yields_for_its_pending_source() {
    let source = iter([false]).chain(from_another_task());
    assert!(gives_true(source.merge_map(2, repeat)).await);
}

#[test]
fn a_full_and_busy_merge_map_keeps_an_earlier_stage_running() {
    let (opener, gate) = oneshot::channel();
    let mut gates = [None, Some(gate)];
    let first = iter(&mut gates).map_ordered(2, async |gate| {
        if let Some(gate) = gate.take() {
            let held: oneshot::Sender<()> = gate.await.unwrap();
            held.send(()).unwrap();
        }
    });
    let mut task = spawn(first.merge_map(1, repeat));
    assert_eq!(task.poll_next(), Poll::Ready(Some(())));

    let (sender, mut finished) = oneshot::channel();
    opener.send(sender).unwrap();
    (0..MOST_ITEMS).for_each(|_| _ = task.poll_next());
    assert_eq!(finished.try_recv(), Ok(()));
}

#[tokio::test]
async fn an_inner_stream_that_takes_every_budget_leaves_some_to_the_source() {
    let costly = |answer| {
        repeat(()).then(move |()| async move {
            for _ in 0..66 {
                consume_budget().await;
            }
            answer
        })
    };
    let source = iter([false]).chain(from_another_task());
    let inner = move |answer| costly(answer).map_ordered(4, ready).map_ordered(1, ready);
    assert!(gives_true(source.merge_map(3, inner)).await);
}

#[tokio::test]
async fn a_select_all_that_always_has_an_item_shares_the_budget_among_its_hogs() {
    let units = &[0; 3].map(Cell::new);
    let hogs = units.iter().map(|units| {
        let spends = repeat(())
            .for_each(move |()| consume_budget().map(move |()| units.set(units.get() + 1)));
        once(spends).boxed_local()
    });
    let mut all = select_all(hogs.chain([repeat(()).boxed_local()]));
    for _ in 0..MOST_ITEMS / 4 {
        all.next().await;
        yield_now().await;
    }
    assert!(units.iter().all(|units| units.get() > 1_000), "{units:?}");
}
