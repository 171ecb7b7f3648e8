//! `try_all_of`: every size of list, crossed with every kind of call.
//!
//! Each call is an `async fn` that gives a `Result`, and holds 176 bytes besides what it waits on.
//! The peers that collect from a set, and the unordered ones under a limit, are spared putting
//! their outputs in order. Times are for each call.
//!
//! | Calls | What each does |
//! |---|---|
//! | questions to an actor | It sends on an mpsc channel of 64, and another task answers on a oneshot. |
//! | calls that share 3 permits | It takes a permit of a `Semaphore`, and yields once. |
//! | oneshots under time-outs | It waits under `timeout` for a task that answers one call at a time, out of order. |
//! | TCP echoes | It writes 8 bytes to one of 100 open connections on loopback, and reads them back. |
//! | ready | It finishes in its first poll, with no runtime. |
//! | self-waking | It wakes itself one to six times, with no runtime. |

use std::hint::black_box;
use std::io;
use std::process::ExitCode;

use futures::stream::{FuturesUnordered, iter};
use futures::{FutureExt, StreamExt, TryStreamExt};
use futures_buffered::BufferedStreamExt;
use futures_concurrency::future::TryJoin;
use harness::inputs::{call, uneven, yields};
use harness::services::{Actor, Backend, Echoes, Permits, Service, Threads, Timeouts};
use harness::{OURS, Workload, futures_of, grouped, join_set};

/// conjoin changes its method after 8, and futures after 30.
const SIZES: [usize; 9] = [2, 4, 8, 9, 16, 30, 40, 100, 1_000];
const LIMIT: usize = 16;

macro_rules! try_joins {
    ($workload:expr, $with:ident, $calls:expr) => {
        futures_of! { $workload, $with,
            OURS => conjoin::try_all_of($calls).map(count),
            "futures" => futures::future::try_join_all($calls).map(count),
            "futures (unordered)" => FuturesUnordered::from_iter($calls).try_collect().map(count),
            "futures-buffered" => futures_buffered::try_join_all($calls).map(count),
            "futures-concurrency" => Vec::from_iter($calls).try_join().map(count),
            "unicycle" => unicycle::FuturesUnordered::from_iter($calls).try_collect().map(count),
        }
    };
}

fn count(outputs: io::Result<Vec<u64>>) -> usize {
    black_box(outputs).expect("no call fails").len()
}

/// With `most` at 0, the calls are ready at once.
fn bare(len: usize, calls: &str, most: u32) -> Workload {
    let waits: &[u32] =
        (0..len as u64).map(|index| uneven(index, most).min(most)).collect::<Vec<_>>().leak();
    let workload = Workload::new(format!("try_all_of {}, {calls}", grouped(len)), len);
    try_joins!(workload, with_future, waits.iter().map(|&times| call(yields(times, 1))))
}

fn real(backend: &'static Backend<impl Service>, len: usize) -> Workload {
    let workload = backend.row(&format!("try_all_of {}", grouped(len)), len);
    try_joins!(workload, with_task, backend.calls(len)).with_task("tokio (JoinSet)", move || {
        join_set(backend.calls(len), len).try_collect().map(count)
    })
}

fn limited(backend: &'static Backend<impl Service>, len: usize) -> Workload {
    let calls = move || backend.calls(len);
    let subject = format!("try_all_of {} with limit {LIMIT}", grouped(len));
    futures_of! { backend.row(&subject, len), with_task,
        OURS => conjoin::try_all_of(calls()).limit(LIMIT).map(count),
        "futures" => iter(calls()).buffered(LIMIT).try_collect().map(count),
        "futures (unordered)" => iter(calls()).buffer_unordered(LIMIT).try_collect().map(count),
        "futures-buffered" => iter(calls()).buffered_unordered(LIMIT).try_collect().map(count),
        "tokio (JoinSet)" => join_set(calls(), LIMIT).try_collect().map(count),
    }
}

fn rows_of<S: Service>(threads: Threads) -> Vec<Workload> {
    let backend = Backend::<S>::start(threads);
    SIZES.into_iter().map(|len| real(backend, len)).chain([limited(backend, 100)]).collect()
}

fn main() -> ExitCode {
    let mut rows = Vec::new();
    for threads in [Threads::One, Threads::Two] {
        rows.extend(rows_of::<Actor>(threads));
        rows.extend(rows_of::<Permits>(threads));
        rows.extend(rows_of::<Timeouts>(threads));
        rows.extend(rows_of::<Echoes>(threads));
    }
    rows.extend(SIZES.map(|len| bare(len, "ready", 0)));
    rows.extend(SIZES.map(|len| bare(len, "self-waking", 6)));
    harness::run(rows)
}
