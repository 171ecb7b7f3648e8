//! A scheduler, a task, and inputs whose answers a test sets.

use std::mem;
use std::task::{Context, Poll, Waker};

use tokio::runtime::{Builder, Runtime};
use tokio::task::coop::poll_proceed;
use tokio_test::task::{Spawn, spawn};

use crate::wake::{Inputs, Scheduler, Step};

/// Stands for the source in a log.
pub const SOURCE: usize = usize::MAX;
/// Too few units to rule out a refusal, though tokio does not say that they are spent.
pub const LOW: usize = 1;
pub const FULL: usize = 128;

pub type Answer = Box<dyn FnMut(usize, &Context<'_>) -> Step>;

pub struct Logged<const ARE_STREAMS: bool> {
    pub answer: Answer,
    pub log: Vec<usize>,
    wakers: Vec<Waker>,
    pub unstarted: usize,
    /// The newcomers' claim, if it is not their number.
    pub claim: Option<usize>,
    /// Once all have started, a source is asked, and is pending.
    pub has_source: bool,
}

impl<const ARE_STREAMS: bool> Inputs for Logged<ARE_STREAMS> {
    fn are_streams(&self) -> bool {
        ARE_STREAMS
    }

    fn newcomers(&self) -> usize {
        self.claim.unwrap_or(self.unstarted)
    }

    fn start_next(&mut self, cx: &mut Context<'_>) -> Poll<Option<usize>> {
        if self.unstarted > 0 {
            self.unstarted -= 1;
            self.wakers.push(Waker::noop().clone());
            return Poll::Ready(Some(self.wakers.len() - 1));
        }
        if !self.has_source {
            return Poll::Ready(None);
        }
        self.log.push(SOURCE);
        (self.answer)(SOURCE, cx);
        Poll::Pending
    }

    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        self.log.push(index);
        assert!(self.log.len() < 100_000, "the run does not end");
        self.wakers[index].clone_from(cx.waker());
        (self.answer)(index, cx)
    }
}

pub struct Rig<const ARE_STREAMS: bool> {
    pub scheduler: Scheduler,
    pub inputs: Logged<ARE_STREAMS>,
    pub task: Spawn<()>,
    runtime: Runtime,
}

pub type Futures = Rig<false>;
pub type Streams = Rig<true>;

impl<const ARE_STREAMS: bool> Rig<ARE_STREAMS> {
    /// Its inputs have had their first polls, and are idle.
    pub fn started(len: usize) -> Self {
        let mut rig = Self::unstarted(len);
        assert_eq!(rig.poll(FULL), Vec::from_iter(0..len));
        rig
    }

    pub fn unstarted(len: usize) -> Self {
        let inputs = Logged {
            answer: Box::new(|_, _| Step::Pending),
            log: Vec::new(),
            wakers: Vec::new(),
            unstarted: len,
            claim: None,
            has_source: false,
        };
        Self { scheduler: Scheduler::new(), inputs, task: spawn(()), runtime: runtime() }
    }

    pub fn answer(&mut self, answer: impl FnMut(usize, &Context<'_>) -> Step + 'static) {
        self.inputs.answer = Box::new(answer);
    }

    pub fn wake(&self, indexes: impl IntoIterator<Item = usize>) {
        indexes.into_iter().for_each(|index| self.inputs.wakers[index].wake_by_ref());
    }

    /// One run with so many units of budget. It gives what was polled, and whether it was stopped.
    pub fn run(&mut self, units: usize) -> (Vec<usize>, bool) {
        let Self { scheduler, inputs, task, runtime } = self;
        let flow = with_units(runtime, units, || task.enter(|cx, _| scheduler.run(inputs, cx)));
        (mem::take(&mut inputs.log), flow.is_break())
    }

    /// Gives `Pending`, and says whether the task may sleep.
    pub fn pend(&mut self) -> bool {
        let sleeps = self.task.enter(|cx, _| self.scheduler.pend(cx));
        assert_eq!(self.task.is_woken(), !sleeps);
        sleeps
    }

    /// A run, and `Pending` unless it was stopped.
    pub fn poll(&mut self, units: usize) -> Vec<usize> {
        let (log, is_stopped) = self.run(units);
        if !is_stopped {
            self.pend();
        }
        log
    }
}

pub fn runtime() -> Runtime {
    Builder::new_current_thread().build().unwrap()
}

pub fn with_units<T>(runtime: &Runtime, units: usize, work: impl FnOnce() -> T) -> T {
    runtime.block_on(async {
        spend(FULL - units);
        work()
    })
}

/// Takes up to so many units.
pub fn spend(units: usize) {
    for _ in 0..units {
        match poll_proceed(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(unit) => unit.made_progress(),
            Poll::Pending => return,
        }
    }
}

pub fn waking_itself(_: usize, cx: &Context<'_>) -> Step {
    cx.waker().wake_by_ref();
    Step::Pending
}

/// Does what a nested combinator does when it has been cut short.
pub fn ask_for_yield(cx: &Context<'_>) {
    let mut nested = Futures::unstarted(1);
    let mut cx = Context::from_waker(cx.waker());
    while !nested.scheduler.must_yield() {
        let _ = nested.scheduler.run(&mut nested.inputs, &mut cx);
        nested.scheduler.make_due(0);
    }
    nested.scheduler.pend(&cx);
    nested.runtime.shutdown_background();
}
