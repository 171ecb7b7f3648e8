//! What one atomic read-modify-write costs when no other thread touches its cache line.
//!
//! A wake takes a few of these, so it explains much of the difference between processors.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use harness::table::print_heading;

const SAMPLES: usize = 201;
const OPERATIONS: u32 = 100_000;

fn sample() -> f64 {
    let counter = AtomicUsize::new(0);
    let counter = black_box(&counter);
    let start = Instant::now();
    for _ in 0..OPERATIONS {
        black_box(counter.fetch_add(1, Ordering::AcqRel));
    }
    start.elapsed().as_nanos() as f64 / f64::from(OPERATIONS)
}

fn main() {
    let mut samples = [(); SAMPLES].map(|()| sample());
    samples.sort_by(f64::total_cmp);
    print_heading("Operation", &["ns"]);
    println!("| `fetch_add` | {:.1} |", samples[SAMPLES / 2]);
}
