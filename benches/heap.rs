//! The bytes that each library holds: its struct, and what it has asked of the allocator.
//!
//! Every future here takes at most 24 bytes, and its output takes 8. Each measurement runs on a new
//! thread, so it includes whatever a library keeps for each thread.

// It stands apart from the timed benches because counting slows the allocator down.

#[path = "../tests/support/heap.rs"]
mod heap;

use std::task::{Context, Waker};

use conjoin::stream::ConcurrentExt;
use futures::stream::{iter, pending};
use futures::{Stream, StreamExt};
use futures_buffered::BufferedStreamExt;
use futures_concurrency::future::Join;
use harness::inputs::{many, yields};
use harness::table::{print_heading, print_sizes};
use harness::{Executor, OURS, drain, grouped};

const BURST: usize = 100_000;

/// What `$work` does to the heap. It runs on a new thread, so that it is charged for any memory
/// that a library keeps for each thread. Its result is boxed, so that the struct counts too.
macro_rules! weigh {
    ($field:ident, |$executor:pat_param| $work:expr) => {
        std::thread::scope(|scope| {
            let weighing = scope.spawn(|| {
                let $executor = &Executor::default();
                heap::measure(|| Box::new($work)).1.$field as usize
            });
            weighing.join().expect("the work does not panic")
        })
    };
}

/// Weighs a new `$set` of each library after `$work`, which gives the set back.
macro_rules! weigh_sets {
    (|$executor:pat_param, $set:ident| $work:expr) => {
        weigh_sets!(@each $executor, $set, $work,
            conjoin::FutureSet::new(),
            futures::stream::FuturesUnordered::new(),
            futures_buffered::FuturesUnordered::new()
        )
    };
    (@each $executor:pat_param, $set:ident, $work:expr, $($new:expr),+) => {
        [$(weigh!(live, |$executor| {
            #[allow(unused_mut, reason = "futures pushes through `&self`")]
            let mut $set = $new;
            $work
        })),+]
    };
}

/// A 24-byte future that waits for ever.
async fn waiting() -> u64 {
    let state = [0_u64; 2];
    std::future::pending::<()>().await;
    std::hint::black_box(&state)[0]
}

/// Polls often enough for any library to have set up all that it needs to wait.
fn settled<S: Stream + Unpin>(mut stream: S) -> S {
    for _ in 0..100 {
        assert!(stream.poll_next_unpin(&mut Context::from_waker(Waker::noop())).is_pending());
    }
    stream
}

fn small_sets() {
    assert_eq!(size_of_val(&waiting()), 24);
    for len in [1, 4, 16] {
        let sizes = weigh_sets!(|_, set| {
            for _ in 0..len {
                set.push(waiting());
            }
            settled(set)
        });
        print_sizes(&format!("FutureSet of {len} waiting"), &sizes);
    }
}

fn small_maps() {
    let (items, job) = (|| iter(0..100), |_| waiting());
    for limit in [4, 16] {
        let sizes = [
            weigh!(live, |_| settled(items().map_unordered(limit, job))),
            weigh!(live, |_| settled(items().map(job).buffer_unordered(limit))),
            weigh!(live, |_| settled(items().map(job).buffered_unordered(limit))),
        ];
        print_sizes(&format!("map_unordered with {limit} jobs waiting"), &sizes);
    }
}

fn set_after_burst() {
    let sizes = weigh_sets!(|executor, set| {
        for input in many(BURST, 2) {
            set.push(input);
        }
        assert_eq!(executor.run(drain(set.by_ref().take(BURST - 2))), BURST - 2);
        for input in many(10_000, 2) {
            set.push(input);
            executor.run(set.next());
        }
        set
    });
    print_sizes("FutureSet after a burst of 100,000, then 10,000 more, 3 at a time", &sizes);
}

fn map_after_burst() {
    fn idle<S: Stream + Unpin>(executor: &Executor, mut map: S) -> S {
        assert_eq!(executor.run(drain(map.by_ref().take(BURST))), BURST);
        settled(map)
    }
    let (items, job) = (|| iter(0..BURST as u64).chain(pending()), |value| yields(2, value));
    let sizes = [
        weigh!(live, |e| idle(e, items().map_unordered(BURST, job))),
        weigh!(live, |e| idle(e, items().map(job).buffer_unordered(BURST))),
        weigh!(live, |e| idle(e, items().map(job).buffered_unordered(BURST))),
    ];
    print_sizes("map_unordered, idle after a burst of 100,000", &sizes);
}

fn long_maps() {
    let job = |value: u64| yields(2, value);
    for len in [10_000, 1_000_000] {
        let items = || iter(0..len as u64);
        let ordered = [
            weigh!(peak, |e| e.run(drain(Box::pin(items().map_ordered(256, job))))),
            weigh!(peak, |e| e.run(drain(Box::pin(items().map(job).buffered(256))))),
            weigh!(peak, |e| e.run(drain(Box::pin(items().map(job).buffered_ordered(256))))),
        ];
        let unordered = [
            weigh!(peak, |e| e.run(drain(Box::pin(items().map_unordered(256, job))))),
            weigh!(peak, |e| e.run(drain(Box::pin(items().map(job).buffer_unordered(256))))),
            weigh!(peak, |e| e.run(drain(Box::pin(items().map(job).buffered_unordered(256))))),
        ];
        for (map, sizes) in [("map_ordered", ordered), ("map_unordered", unordered)] {
            print_sizes(&format!("{map} at its peak, {} items, limit 256", grouped(len)), &sizes);
        }
    }
}

fn large_joins() {
    for len in [100_000, 1_000_000] {
        let inputs = || many(len, 2);
        let peaks = [
            weigh!(peak, |e| e.run(conjoin::all_of(inputs()))),
            weigh!(peak, |e| e.run(futures::future::join_all(inputs()))),
            weigh!(peak, |e| e.run(futures_buffered::join_all(inputs()))),
            weigh!(peak, |e| e.run(Vec::from_iter(inputs()).join())),
            weigh!(peak, |e| e
                .run(unicycle::FuturesUnordered::from_iter(inputs()).collect::<Vec<_>>())),
        ];
        let per_input = peaks.map(|peak| format!("{:.2}", peak as f64 / len as f64));
        println!("| all_of {}, waking twice | {} |", grouped(len), per_input.join(" | "));
    }
}

fn main() {
    print_heading("Bytes held", &[OURS, "futures", "futures-buffered"]);
    small_sets();
    small_maps();
    set_after_burst();
    map_after_burst();
    long_maps();
    println!();
    let libraries = [OURS, "futures", "futures-buffered", "futures-concurrency", "unicycle"];
    print_heading("Peak bytes per input", &libraries);
    large_joins();
}
