//! Every workload, in each library's best idiomatic form. `peers` and `report` both run these.

pub mod collections;
mod fixed;
pub mod inputs;
mod streams;

use std::time::{Duration, Instant};

use inputs::Executor;

pub const OURS: &str = "conjoin";
/// Not a library, but the least that the work could cost.
pub const FLOOR: &str = "floor";

/// One way to do a workload.
pub struct Contender {
    pub name: &'static str,
    /// Does the work this many times, and returns how long that took.
    pub run: Box<dyn FnMut(u64) -> Duration>,
}

pub struct Workload {
    pub name: String,
    /// The inputs or items that one run deals with.
    pub units: usize,
    pub contenders: Vec<Contender>,
}

impl Workload {
    fn new(name: impl Into<String>, units: usize) -> Self {
        Self { name: name.into(), units, contenders: Vec::new() }
    }

    /// Adds a contender. It must return how many units it saw, so that none gets away with less.
    fn with(
        mut self,
        name: &'static str,
        mut once: impl FnMut(&Executor) -> usize + 'static,
    ) -> Self {
        let units = self.units;
        let executor = Executor::new();
        let run = move |times: u64| {
            let start = Instant::now();
            for _ in 0..times {
                assert_eq!(once(&executor), units);
            }
            start.elapsed()
        };
        self.contenders.push(Contender { name, run: Box::new(run) });
        self
    }
}

/// Has glibc keep freed memory, as it comes to in a service that has run for a while. Otherwise a
/// row's page faults would depend on which rows ran before it.
pub fn warm_allocator() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

pub fn all() -> Vec<Workload> {
    [fixed::workloads(), collections::workloads(), streams::workloads()]
        .into_iter()
        .flatten()
        .collect()
}
