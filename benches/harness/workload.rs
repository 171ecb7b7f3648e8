//! A row of the comparison: one piece of work, and each library's way to do it.

use std::time::{Duration, Instant};

use crate::Executor;

pub const OURS: &str = "conjoin";
/// Not a library, but the least that the work could cost.
pub const FLOOR: &str = "floor";

pub(crate) struct Contender {
    pub name: &'static str,
    /// Does the work this many times, and returns how long that took.
    pub run: Box<dyn FnMut(u64) -> Duration>,
}

pub(crate) fn is_peer(contender: &str) -> bool {
    ![OURS, FLOOR].contains(&contender)
}

pub struct Workload {
    pub(crate) name: String,
    /// The inputs or items that one run deals with.
    pub(crate) units: usize,
    pub(crate) target: Option<f64>,
    pub(crate) contenders: Vec<Contender>,
    pub(crate) left_out: Vec<&'static str>,
}

impl Workload {
    pub fn new(name: impl Into<String>, units: usize) -> Self {
        Self { name: name.into(), units, target: None, contenders: vec![], left_out: vec![] }
    }

    /// The least that the fastest peer's time over ours should be.
    pub fn target(self, ratio: impl Into<Option<f64>>) -> Self {
        Self { target: ratio.into(), ..self }
    }

    /// Adds a contender. It must return how many units it saw, so that none gets away with less.
    pub fn with(
        mut self,
        name: &'static str,
        mut once: impl FnMut(&Executor) -> usize + 'static,
    ) -> Self {
        let units = self.units;
        let executor = Executor::default();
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

    /// Leaves out a peer that is quadratic here and would take seconds. The table says so.
    pub fn too_slow(mut self, peer: &'static str) -> Self {
        self.contenders.retain(|contender| contender.name != peer);
        self.left_out.push(peer);
        self
    }
}

/// Adds contenders that differ in one expression, which `$body` knows as `$subject`.
#[macro_export]
macro_rules! contenders {
    (
        $workload:expr, |$executor:pat_param, $subject:pat_param| $body:expr,
        $($name:expr => $form:expr,)+
    ) => {
        $workload$(.with($name, move |$executor| {
            let $subject = $form;
            $body
        }))+
    };
}

/// Adds contenders that are each a stream to be drained.
#[macro_export]
macro_rules! drained {
    ($workload:expr, $($streams:tt)+) => {
        $crate::contenders!(
            $workload, |executor, stream| executor.run($crate::drain(stream)), $($streams)+
        )
    };
}
