//! The sets of `conjoin::compat`, against the types that they stand in for.
//!
//! All run inside `tokio::spawn`. A call holds 176 bytes, and sends a question to a task that answers
//! on a oneshot. A channel is an mpsc channel of 16 that a task of its own keeps filling. In churn,
//! one member joins for each that leaves. Times are for each call or item.

use std::hint::black_box;
use std::process::ExitCode;

use conjoin::compat;
use futures::{Stream, StreamExt, stream};
use futures_buffered::MergeUnbounded;
use harness::inputs::{waking, yields};
use harness::services::{Actor, Backend, MESSAGES, Threads, fed_channel};
use harness::{OURS, Workload, drain, futures_of, grouped};
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;

const SIZES: [usize; 5] = [1, 4, 16, 256, 100_000];
const FEWEST_TURNS: usize = 4_000;

/// Keeps `len` members in the set until `total` have joined, and counts the items. A member gives one.
async fn churn<S: Stream + Unpin, M>(
    mut set: S,
    push: impl Fn(&mut S, M),
    member: impl Fn(u64) -> M,
    (len, total): (usize, usize),
) -> usize {
    let mut ids = 0..total as u64;
    ids.by_ref().take(len).for_each(|id| push(&mut set, member(id)));
    let mut count = 0;
    while let Some(item) = set.next().await {
        black_box(item);
        count += 1;
        if let Some(id) = ids.next() {
            push(&mut set, member(id));
        }
    }
    count
}

/// How many members are in a set at once and in all, and the row's word for that.
fn loads() -> impl Iterator<Item = ((usize, usize), &'static str)> {
    let churning = SIZES.map(|len| ((len, FEWEST_TURNS.max(2 * len)), "in churn"));
    SIZES.map(|len| ((len, len), "drained")).into_iter().chain(churning)
}

macro_rules! set_of_calls {
    ($Set:ident, $push:ident, $backend:expr, $load:expr, $how:expr) => {{
        let call = move |id| $backend.call(id);
        let subject = format!("{} of {}, {}", stringify!($Set), grouped($load.0), $how);
        futures_of! { $backend.row(&subject, $load.1), with_task,
            OURS => churn(compat::$Set::new(), |set, call| set.$push(call), call, $load),
            "futures" => churn(stream::$Set::new(), |set, call| set.$push(call), call, $load),
            "futures-buffered" =>
                churn(futures_buffered::$Set::new(), |set, call| set.$push(call), call, $load),
        }
    }};
}

fn bare_futures(load: (usize, usize), how: &str) -> Workload {
    let job = |id| yields(1, id);
    let name = format!("FuturesUnordered of {}, {how}, {}", grouped(load.0), waking(1));
    futures_of! { Workload::new(name, load.1), with_future,
        OURS => churn(compat::FuturesUnordered::new(), |set, job| set.push(job), job, load),
        "futures" => churn(stream::FuturesUnordered::new(), |set, job| set.push(job), job, load),
        "futures-buffered" =>
            churn(futures_buffered::FuturesUnordered::new(), |set, job| set.push(job), job, load),
    }
}

fn busy_channels(len: usize) -> Workload {
    let all = move || (0..len).map(move |_| fed_channel(len));
    let name = format!("SelectAll of {len}, drained, channels");
    futures_of! { Workload::new(name, MESSAGES / len * len).on(Threads::One.runtime()), with_task,
        OURS => drain(compat::select_all(all())),
        "futures" => drain(stream::select_all(all())),
        "futures-buffered" => drain(MergeUnbounded::from_iter(all())),
    }
}

/// A channel into which a new task sends one message.
fn brief_channel(message: u64) -> ReceiverStream<u64> {
    let (sender, receiver) = mpsc::channel(1);
    tokio::spawn(async move { sender.send(message).await.expect("the receiver is open") });
    ReceiverStream::new(receiver)
}

fn brief_channels(load: (usize, usize), how: &str) -> Workload {
    let name = format!("SelectAll of {}, {how}, channels of one message", grouped(load.0));
    futures_of! { Workload::new(name, load.1).on(Threads::One.runtime()), with_task,
        OURS => churn(compat::SelectAll::new(), compat::SelectAll::push, brief_channel, load),
        "futures" => churn(stream::SelectAll::new(), stream::SelectAll::push, brief_channel, load),
        "futures-buffered" => churn(MergeUnbounded::new(), MergeUnbounded::push, brief_channel, load),
    }
}

fn main() -> ExitCode {
    let actor = Backend::<Actor>::start(Threads::One);
    let mut rows = Vec::new();
    rows.extend(loads().map(|(load, how)| set_of_calls!(FuturesUnordered, push, actor, load, how)));
    rows.extend(
        loads().map(|(load, how)| set_of_calls!(FuturesOrdered, push_back, actor, load, how)),
    );
    rows.extend(loads().map(|(load, how)| bare_futures(load, how)));
    rows.extend([1, 4, 16, 256].map(busy_channels));
    rows.push(brief_channels((100_000, 100_000), "drained"));
    rows.extend([4, 256].map(|len| brief_channels((len, FEWEST_TURNS), "in churn")));
    harness::run(rows)
}
