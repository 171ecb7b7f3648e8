//! Many futures of one type. Most do almost nothing, so that the join's own cost shows.

use std::hint::black_box;
use std::pin::Pin;
use std::process::ExitCode;
use std::sync::{LazyLock, mpsc};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use futures::stream::{FuturesUnordered, iter};
use futures::{FutureExt, StreamExt, TryFutureExt};
use futures_buffered::BufferedStreamExt;
use futures_concurrency::future::{Join, RaceOk};
use harness::doorbell::Street;
use harness::inputs::{Yields, many, padded, waking};
use harness::{FLOOR, OURS, Workload, contenders, grouped};
use tokio::runtime::{Builder, Runtime};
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

fn ready(len: usize) -> Workload {
    self_waking(len, 0).with(FLOOR, move |_| {
        let mut cx = Context::from_waker(Waker::noop());
        let poll = |mut input: Yields| match Pin::new(&mut input).poll(&mut cx) {
            Poll::Ready(value) => value,
            Poll::Pending => unreachable!("these inputs are ready"),
        };
        count(many(len, 0).map(poll).collect())
    })
}

fn large(len: usize) -> Workload {
    joins!(len, "1 KiB each, waking twice", |executor, join| {
        executor.run(join((0..len as u64).map(|value| padded::<1008>(2, value))))
    })
}

fn woken_from_outside(len: usize, batch: usize) -> Workload {
    let street = Street::leak(len);
    joins!(len, format!("woken from outside, {batch} per poll"), |executor, join| {
        street.ring_through(executor, batch, join(street.bells.iter()))
    })
}

static PAUSED_RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    Builder::new_current_thread().enable_time().start_paused(true).build().expect("a runtime")
});

type Senders = Vec<oneshot::Sender<u64>>;

fn oneshots(len: usize) -> (Senders, Vec<oneshot::Receiver<u64>>) {
    (0..len).map(|_| oneshot::channel()).unzip()
}

fn send_all(senders: Senders) {
    senders.into_iter().for_each(|sender| sender.send(1).expect("the join is waiting"));
}

fn oneshots_together(len: usize) -> Workload {
    joins!(len, "tokio oneshots sent together", |_, join| {
        PAUSED_RUNTIME.block_on(async {
            let (senders, receivers) = oneshots(len);
            let task = tokio::spawn(join(receivers));
            tokio::task::yield_now().await;
            send_all(senders);
            task.await.expect("the join does not panic")
        })
    })
}

fn timers(len: usize) -> Workload {
    joins!(len, "tokio timers over 100 ticks", |_, join| {
        PAUSED_RUNTIME.block_on(async {
            let naps = (0..len as u64)
                .map(|index| tokio::time::sleep(Duration::from_millis(1 + index * 37 % 100)));
            tokio::spawn(join(naps)).await.expect("the join does not panic")
        })
    })
}

fn second_thread(len: usize) -> Workload {
    static SENDING_THREAD: LazyLock<mpsc::Sender<Senders>> = LazyLock::new(|| {
        let (jobs, queue) = mpsc::channel();
        std::thread::spawn(move || queue.into_iter().for_each(send_all));
        jobs
    });
    joins!(len, "woken from a second thread", |_, join| {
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
        ready(8).target(0.8),
        self_waking(8, 2).target(0.85),
        ready(1_000).target(4.5),
        ready(100_000).target(4.5),
        self_waking(1_000, 2).target(3.5),
        self_waking(100_000, 2).target(3.5),
        large(1_000),
        woken_from_outside(1_000, 1).target(1.3),
        woken_from_outside(1_000, 64).target(1.5),
        woken_from_outside(10_000, 64).target(1.5),
        second_thread(10_000),
        oneshots_together(1_000).target(1.05),
        oneshots_together(50_000).target(1.05),
        timers(10_000),
        limited(100_000),
        failing_one_by_one(1_000),
    ])
}
