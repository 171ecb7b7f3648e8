//! Maps over a stream, with a limit on the jobs that run at once.
//!
//! Times are for each item.

use std::io;
use std::process::ExitCode;

use conjoin::stream::ConcurrentExt;
use futures::stream::iter;
use futures::{StreamExt, TryStreamExt};
use futures_buffered::{BufferedStreamExt, BufferedTryStreamExt};
use harness::inputs::{waking, yields};
use harness::services::{Actor, Backend, Threads};
use harness::{OURS, Workload, drain, drained, futures_of, grouped, join_set};

const QUESTIONS: usize = 1_000;

fn subject(map: &str, len: usize, limit: usize) -> String {
    format!("{map}, {} items, limit {limit}", grouped(len))
}

fn unordered_questions(actor: &'static Backend<Actor>, limit: usize) -> Workload {
    let (items, job) = (|| iter(0..QUESTIONS as u64), |question| actor.call(question));
    futures_of! { actor.row(&subject("map_unordered", QUESTIONS, limit), QUESTIONS), with_task,
        OURS => drain(items().map_unordered(limit, job)),
        "futures" => drain(items().map(job).buffer_unordered(limit)),
        "futures-buffered" => drain(items().map(job).buffered_unordered(limit)),
        "tokio (JoinSet)" => drain(join_set(actor.calls(QUESTIONS), limit)),
    }
}

fn ordered_questions(actor: &'static Backend<Actor>, limit: usize) -> Workload {
    let (items, job) = (|| iter(0..QUESTIONS as u64), |question| actor.call(question));
    futures_of! { actor.row(&subject("map_ordered", QUESTIONS, limit), QUESTIONS), with_task,
        OURS => drain(items().map_ordered(limit, job)),
        "futures" => drain(items().map(job).buffered(limit)),
        "futures-buffered" => drain(items().map(job).buffered_ordered(limit)),
    }
}

fn fallible_questions(actor: &'static Backend<Actor>, limit: usize) -> Workload {
    let items = || iter(0..QUESTIONS as u64).map(io::Result::Ok);
    let job = |question| actor.call(question);
    futures_of! { actor.row(&subject("try_map_unordered", QUESTIONS, limit), QUESTIONS), with_task,
        OURS => drain(items().try_map_unordered(limit, job)),
        "futures" => drain(items().map_ok(job).try_buffer_unordered(limit)),
        "futures-buffered" => drain(items().map_ok(job).try_buffered_unordered(limit)),
        "tokio (JoinSet)" => drain(join_set(actor.calls(QUESTIONS), limit)),
    }
}

fn workload(map: &str, len: usize, limit: usize, times: u32) -> Workload {
    Workload::new(format!("{}, {}", subject(map, len, limit), waking(times)), len)
}

fn unordered(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| yields(times, value);
    drained! { workload("map_unordered", len, limit, times),
        OURS => items().map_unordered(limit, job),
        "futures" => items().map(job).buffer_unordered(limit),
        "futures-buffered" => items().map(job).buffered_unordered(limit),
    }
}

fn ordered(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| yields(times, value);
    drained! { workload("map_ordered", len, limit, times),
        OURS => items().map_ordered(limit, job),
        "futures" => items().map(job).buffered(limit),
        "futures-buffered" => items().map(job).buffered_ordered(limit),
    }
}

fn three_stages(len: usize, limit: usize, times: u32) -> Workload {
    let items = move || iter(0..len as u64);
    let job = move |value| yields(times, value);
    drained! { workload("3 stages of map_ordered", len, limit, times),
        OURS => items().map_ordered(limit, job).map_ordered(limit, job).map_ordered(limit, job),
        "futures" => items()
            .map(job).buffered(limit)
            .map(job).buffered(limit)
            .map(job).buffered(limit),
        "futures-buffered" => items()
            .map(job).buffered_ordered(limit)
            .map(job).buffered_ordered(limit)
            .map(job).buffered_ordered(limit),
    }
}

fn main() -> ExitCode {
    let [actor, threaded_actor] = [Threads::One, Threads::Two].map(Backend::start);
    harness::run(vec![
        unordered_questions(actor, 4),
        unordered_questions(actor, 16),
        unordered_questions(actor, 64),
        unordered_questions(threaded_actor, 16),
        ordered_questions(actor, 4),
        ordered_questions(actor, 16),
        ordered_questions(actor, 64),
        fallible_questions(actor, 16),
        unordered(10, 4, 0),
        unordered(10, 4, 2),
        unordered(10_000, 8, 0),
        unordered(10_000, 8, 2),
        unordered(10_000, 16, 0),
        unordered(10_000, 256, 0),
        unordered(10_000, 256, 2),
        ordered(10_000, 8, 2),
        ordered(10_000, 256, 2),
        three_stages(10_000, 8, 2),
    ])
}
