//! A row of the comparison: one piece of work, and each library's way to do it.

use std::time::{Duration, Instant};

use futures::FutureExt;
use tokio::runtime::Runtime;

use crate::Executor;

pub const OURS: &str = "conjoin";

pub(crate) struct Contender {
    pub name: &'static str,
    /// Does the work this many times, and returns how long that took.
    pub run: Box<dyn FnMut(u64) -> Duration>,
}

pub(crate) fn is_peer(contender: &str) -> bool {
    contender != OURS
}

pub struct Workload {
    pub(crate) name: String,
    /// The inputs or items that one run deals with.
    pub(crate) units: usize,
    runtime: Option<&'static Runtime>,
    pub(crate) contenders: Vec<Contender>,
    pub(crate) left_out: Vec<&'static str>,
}

impl Workload {
    pub fn new(name: impl Into<String>, units: usize) -> Self {
        Self { name: name.into(), units, runtime: None, contenders: vec![], left_out: vec![] }
    }

    /// Says where the contenders that [`Self::with_task`] adds will run.
    pub fn on(self, runtime: &'static Runtime) -> Self {
        Self { runtime: Some(runtime), ..self }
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

    /// Adds a contender that is a future, which needs no runtime.
    pub fn with_future<F>(self, name: &'static str, once: impl Fn() -> F + 'static) -> Self
    where
        F: Future<Output = usize>,
    {
        self.with(name, move |executor| executor.run(once()))
    }

    /// Adds a contender that is a future, which runs inside `tokio::spawn`.
    ///
    /// One task does all the runs of a sample, so that spawning it is not timed.
    pub fn with_task<F>(
        mut self,
        name: &'static str,
        once: impl Fn() -> F + Copy + Send + 'static,
    ) -> Self
    where
        F: Future<Output = usize> + Send,
    {
        let (units, runtime) = (self.units, self.runtime.expect("`on` has named a runtime"));
        let run = move |times: u64| {
            let sample = async move {
                let start = Instant::now();
                for _ in 0..times {
                    let run = once();
                    assert_eq!(run.await, units);
                }
                start.elapsed()
            };
            // Boxed, so that tokio's task is compiled once and not for each contender.
            runtime.block_on(runtime.spawn(sample.boxed())).expect("the contender does not panic")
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

/// Adds contenders that are each a future. `$with` is `with_future` or `with_task`.
#[macro_export]
macro_rules! futures_of {
    ($workload:expr, $with:ident, $($name:expr => $future:expr,)+) => {
        $workload$(.$with($name, move || $future))+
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
