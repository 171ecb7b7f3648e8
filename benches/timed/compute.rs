//! A stage that computes for 20 µs an item, on the real clock and two threads.
//!
//! conjoin gathers batches of 100, and hands four at a time to `task::spawn_blocking`, whose pool has two
//! threads. The aim is 1.6 times the speed of one thread that does the work inline. Times are for each item.

use std::convert::Infallible;
use std::future::ready;
use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use conjoin::pipeline::Pipeline;
use conjoin::task::spawn_blocking;
use harness::{OURS, Workload, drain, futures_of, grouped, join_set};
use tokio::runtime::Builder;

const ITEMS: usize = 4_000;
const WORK: Duration = Duration::from_micros(20);
const BATCH: usize = 100;
const THREADS: usize = 2;
/// Enough of each that a thread always finds one waiting.
const BATCHES: usize = 4;
const TASKS: usize = 64;

/// A fixed amount of work. One that watched the clock would also get on while its thread was not running.
#[inline(never)]
fn compute(item: u64, rounds: u32) -> u64 {
    let mix = |bits: u64, _| (bits ^ (bits >> 29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    black_box((0..black_box(rounds)).fold(item, mix))
}

/// The rounds that take `WORK` on this machine.
fn calibrate() -> u32 {
    const ROUNDS: u32 = 20_000;
    let time = |item| {
        let start = Instant::now();
        compute(item, ROUNDS);
        start.elapsed()
    };
    let fastest = (1..=100).map(time).min().expect("there are trials");
    (f64::from(ROUNDS) * WORK.div_duration_f64(fastest)) as u32
}

fn computing(rounds: u32) -> Workload {
    let name = format!("{} items of {WORK:?}, two threads", grouped(ITEMS));
    let (items, work) = (|| 0..ITEMS as u64, move |item| compute(item, rounds));
    let one = move |item| spawn_blocking(move || Ok::<_, Infallible>(work(item)));
    let many = move |batch: Vec<u64>| {
        spawn_blocking(move || Ok::<Vec<_>, Infallible>(batch.into_iter().map(work).collect()))
    };
    let runtime =
        Builder::new_multi_thread().worker_threads(THREADS).max_blocking_threads(THREADS).build();
    futures_of! { Workload::new(name, ITEMS).on(Box::leak(Box::new(runtime.expect("a runtime")))), with_task,
        OURS => Pipeline::iter(items()).batches(BATCH).map_unordered(BATCHES, many)
            .fold(0, |total, outputs| ready(total + outputs.expect("no task panics").len())),
        "one thread" => async move { Vec::from_iter(items().map(work)).len() },
        "a blocking task for each" => drain(Pipeline::iter(items()).map_unordered(TASKS, one).into_stream()),
        "a tokio task for each" => drain(join_set(items().map(move |item| async move { work(item) }), TASKS)),
    }
}

fn main() -> ExitCode {
    harness::run(vec![computing(calibrate())])
}
