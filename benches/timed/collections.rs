//! Lists of futures that do almost nothing, so that the join's own cost shows.
//!
//! No `async fn` is around them. A signal is a flag and a waker, with no atomic operations of its
//! own. Times are for each future.

use std::hint::black_box;
use std::process::ExitCode;
use std::sync::{LazyLock, mpsc};

use futures::stream::{FuturesUnordered, iter};
use futures::{FutureExt, StreamExt, TryFutureExt};
use futures_buffered::BufferedStreamExt;
use futures_concurrency::future::{Join, RaceOk};
use harness::doorbell::Street;
use harness::inputs::{many, padded, waking};
use harness::services::Threads;
use harness::{OURS, Workload, contenders, grouped};
use tokio::sync::oneshot;

/// In `$body`, `$join` takes an iterator of futures, and gives a future of how many it collected.
///
/// unicycle has no such join, so it is spared putting its outputs in order.
macro_rules! joins {
    ($len:expr, $inputs:expr, |$executor:pat_param, $join:ident| $body:expr) => {
        contenders! {
            Workload::new(format!("all_of {}, {}", grouped($len), $inputs), $len),
            |$executor, $join| $body,
            OURS => |inputs| conjoin::all_of(inputs).map(count),
            "futures" => |inputs| futures::future::join_all(inputs).map(count),
            "futures-buffered" => |inputs| futures_buffered::join_all(inputs).map(count),
            "futures-concurrency" => |inputs| Vec::from_iter(inputs).join().map(count),
            "unicycle" => |inputs| unicycle::FuturesUnordered::from_iter(inputs).collect().map(count),
        }
    };
}

fn count<T>(outputs: Vec<T>) -> usize {
    black_box(outputs).len()
}

fn self_waking(len: usize, times: u32) -> Workload {
    joins!(len, waking(times), |executor, join| executor.run(join(many(len, times))))
}

fn large(len: usize) -> Workload {
    joins!(len, "1 KiB each, waking twice", |executor, join| {
        executor.run(join((0..len as u64).map(|value| padded::<1008>(2, value))))
    })
}

fn signals(len: usize, batch: usize) -> Workload {
    let street = Street::leak(len);
    let pace = if batch == 1 { "one by one".into() } else { format!("{batch} at a time") };
    joins!(len, format!("signals woken {pace}"), |executor, join| {
        street.ring_through(executor, batch, join(street.bells.iter()))
    })
}

type Senders = Vec<oneshot::Sender<u64>>;

fn oneshots(len: usize) -> (Senders, Vec<oneshot::Receiver<u64>>) {
    (0..len).map(|_| oneshot::channel()).unzip()
}

fn send_all(senders: Senders) {
    senders.into_iter().for_each(|sender| sender.send(1).expect("the join is waiting"));
}

fn oneshots_together(len: usize) -> Workload {
    let runtime = Threads::One.runtime();
    joins!(len, "tokio oneshots sent together", |_, join| {
        runtime.block_on(async {
            let (senders, receivers) = oneshots(len);
            let task = tokio::spawn(join(receivers));
            tokio::task::yield_now().await;
            send_all(senders);
            task.await.expect("the join does not panic")
        })
    })
}

fn second_thread(len: usize) -> Workload {
    static SENDING_THREAD: LazyLock<mpsc::Sender<Senders>> = LazyLock::new(|| {
        let (jobs, queue) = mpsc::channel();
        std::thread::spawn(move || queue.into_iter().for_each(send_all));
        jobs
    });
    joins!(len, "tokio oneshots sent from a second thread", |_, join| {
        let (senders, receivers) = oneshots(len);
        futures::executor::block_on(async {
            let mut all = std::pin::pin!(join(receivers));
            assert!(futures::poll!(&mut all).is_pending());
            SENDING_THREAD.send(senders).expect("the thread is running");
            all.await
        })
    })
}

fn limited(len: usize) -> Workload {
    let inputs = move || iter(many(len, 2));
    contenders! {
        Workload::new(format!("all_of {}, limit(64), waking twice", grouped(len)), len),
        |executor, outputs| count(executor.run(outputs)),
        OURS => conjoin::all_of(many(len, 2)).limit(64),
        "futures (buffered)" => inputs().buffered(64).collect(),
        "futures (unordered)" => inputs().buffer_unordered(64).collect(),
        "futures-buffered (ordered)" => inputs().buffered_ordered(64).collect(),
        "futures-buffered (unordered)" => inputs().buffered_unordered(64).collect(),
    }
}

async fn first_ok(
    mut outcomes: impl StreamExt<Item = Result<usize, ()>> + Unpin,
) -> Result<usize, ()> {
    while let Some(outcome) = outcomes.next().await {
        if outcome.is_ok() {
            return outcome;
        }
    }
    Err(())
}

fn failing_one_by_one(len: usize) -> Workload {
    let street = Street::leak(len);
    let last = street.order[len - 1];
    let inputs = move || {
        let outcome = move |index| if index == last { Ok(len) } else { Err(()) };
        street.bells.iter().enumerate().map(move |(index, bell)| bell.map(move |_| outcome(index)))
    };
    contenders! {
        Workload::new(format!("any_ok {}, all but one failing one by one", grouped(len)), len),
        |executor, winner| street.ring_through(executor, 1, winner).unwrap_or(0),
        OURS => conjoin::any_ok(inputs()),
        "futures (select_ok)" => futures::future::select_ok(inputs()).map_ok(|(len, _)| len),
        "futures (unordered)" => first_ok(FuturesUnordered::from_iter(inputs())),
        "futures-buffered" => first_ok(futures_buffered::FuturesUnorderedBounded::from_iter(inputs())),
        "futures-concurrency" => Vec::from_iter(inputs()).race_ok(),
    }
}

fn main() -> ExitCode {
    harness::run(vec![
        signals(4, 1),
        signals(8, 1),
        signals(9, 1),
        signals(12, 1),
        signals(24, 1),
        signals(1_000, 1),
        signals(100_000, 1).too_slow("futures-concurrency"),
        signals(1_000, 64),
        self_waking(8, 0),
        self_waking(8, 2),
        self_waking(1_000, 0),
        self_waking(1_000, 2),
        self_waking(100_000, 0),
        self_waking(100_000, 2),
        large(1_000),
        oneshots_together(1_000),
        oneshots_together(10_000),
        second_thread(10_000),
        limited(10_000),
        failing_one_by_one(1_000),
    ])
}
