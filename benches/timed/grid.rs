//! `try_all_of` over async fns: every size, crossed with every way that answers arrive.

use std::hint::black_box;
use std::io;
use std::process::ExitCode;
use std::time::Duration;

use futures::{FutureExt, TryStreamExt};
use futures_concurrency::future::TryJoin;
use harness::doorbell::{Street, scattered};
use harness::inputs::{call, uneven, yields};
use harness::{OURS, Workload, contenders, grouped};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::oneshot;

const SIZES: [usize; 16] = [2, 3, 4, 5, 8, 12, 20, 24, 30, 50, 64, 70, 200, 1_000, 10_000, 100_000];

/// In `$body`, `$join` takes an iterator of calls, and gives a future of how many it collected.
///
/// unicycle has no such join, so it is spared putting its outputs in order.
macro_rules! try_joins {
    ($len:expr, $arrival:expr, |$executor:pat_param, $join:ident| $body:expr) => {
        contenders! {
            Workload::new(format!("try_all_of {}, {}", grouped($len), $arrival), $len),
            |$executor, $join| $body,
            OURS => |calls| conjoin::try_all_of(calls).map(count),
            "futures" => |calls| futures::future::try_join_all(calls).map(count),
            "futures-buffered" => |calls| futures_buffered::try_join_all(calls).map(count),
            "futures-concurrency" => |calls| Vec::from_iter(calls).try_join().map(count),
            "unicycle" => |calls| unicycle::FuturesUnordered::from_iter(calls).try_collect().map(count),
        }
    };
}

fn count(outputs: io::Result<Vec<u64>>) -> usize {
    black_box(outputs).expect("no call fails").len()
}

/// futures-concurrency looks at every input in every poll.
fn without_quadratic_peer(workload: Workload, len: usize, batch: usize) -> Workload {
    let looks = len as u64 * (len / batch) as u64;
    if looks > 1_000_000_000 { workload.too_slow("futures-concurrency") } else { workload }
}

/// With `most` at 0, the calls are ready at once.
fn self_waking(len: usize, arrival: &str, most: u32) -> Workload {
    let waits: &[u32] =
        (0..len as u64).map(|index| uneven(index, most).min(most)).collect::<Vec<_>>().leak();
    try_joins!(len, arrival, |executor, join| {
        executor.run(join(waits.iter().map(|&times| call(yields(times, 1)))))
    })
}

fn woken_from_outside(len: usize, arrival: &str, batch: usize) -> Workload {
    let street = Street::leak(len);
    let workload = try_joins!(len, arrival, |executor, join| {
        street.ring_through(executor, batch, join(street.bells.iter().map(call)))
    });
    without_quadratic_peer(workload, len, batch)
}

async fn reply_in_time(reply: oneshot::Receiver<u64>) -> u64 {
    let reply = tokio::time::timeout(Duration::from_secs(600), reply).await;
    reply.expect("the reply is in time").expect("the reply is sent")
}

/// Lets the join run before each reply.
async fn reply_one_by_one(mut senders: Vec<Option<oneshot::Sender<u64>>>, order: &[usize]) {
    for &index in order {
        tokio::task::yield_now().await;
        senders[index].take().expect("each is sent once").send(1).expect("the join is waiting");
    }
}

fn oneshots_under_timeouts(len: usize, runtime: &'static Runtime) -> Workload {
    let order: &[usize] = scattered(len).leak();
    let workload = try_joins!(len, "tokio oneshots under time-outs", |_, join| {
        runtime.block_on(async {
            let channels = (0..len).map(|_| oneshot::channel());
            let (senders, replies): (_, Vec<_>) = channels.map(|(tx, rx)| (Some(tx), rx)).unzip();
            let task = tokio::spawn(join(replies.into_iter().map(reply_in_time).map(call)));
            reply_one_by_one(senders, order).await;
            task.await.expect("the join does not panic")
        })
    });
    without_quadratic_peer(workload, len, 1)
}

fn one_by_one_target(len: usize) -> Option<f64> {
    match len {
        4 => Some(0.75),
        12 => Some(1.1),
        24 => Some(1.6),
        1_000 => Some(1.3),
        _ => None,
    }
}

fn main() -> ExitCode {
    let runtime = Builder::new_current_thread().enable_time().build().expect("a runtime");
    let runtime: &Runtime = Box::leak(Box::new(runtime));
    let cells = SIZES.into_iter().flat_map(|len| {
        [
            self_waking(len, "ready", 0),
            self_waking(len, "waking 1 to 6 times", 6),
            woken_from_outside(len, "woken one by one", 1).target(one_by_one_target(len)),
            woken_from_outside(len, "woken in batches", (len / 4).clamp(2, 64)),
            oneshots_under_timeouts(len, runtime).target((5..=30).contains(&len).then_some(1.0)),
        ]
    });
    let short_waits = [(5, 0.8), (20, 0.9), (30, 0.9), (50, 2.5)]
        .map(|(len, target)| self_waking(len, "waking 1 to 4 times", 4).target(target));
    harness::run(cells.chain(short_waits).collect())
}
