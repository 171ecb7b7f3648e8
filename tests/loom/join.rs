//! The smallest join that a scheduler can drive, with inputs that other threads finish.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use loom::sync::atomic::{AtomicBool, Ordering::Relaxed};
use loom::thread::{self, JoinHandle};

use crate::task::Task;
use crate::wake::{Inputs, Scheduler, Step};

/// The first index of the two blocks after the root.
pub const SECOND_BLOCK: usize = usize::BITS as usize;
pub const THIRD_BLOCK: usize = 2 * SECOND_BLOCK;

/// An input whose messenger goes by the root's word, and one whose messenger goes by the stack.
pub const ROOT_AND_STACK: [usize; 2] = [0, SECOND_BLOCK];

/// Where the blocks after the root are.
#[derive(Clone, Copy)]
pub enum Blocks {
    Inline,
    Grown,
}

/// It is ready once its flag is set. The flag is relaxed, so only the wake makes it visible.
#[derive(Default)]
struct Input {
    flag: Arc<AtomicBool>,
    /// Kept from the first poll, until a [`Finisher`] takes it.
    waker: Option<Waker>,
    has_started: bool,
    on_ready: Option<Box<dyn FnOnce()>>,
}

struct Waiting {
    inputs: BTreeMap<usize, Input>,
    known_len: usize,
}

impl Waiting {
    fn unstarted(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().filter(|(_, input)| !input.has_started).map(|(index, _)| *index)
    }
}

impl Inputs for Waiting {
    fn len(&self) -> usize {
        self.known_len
    }

    fn newcomers(&self) -> usize {
        self.unstarted().count()
    }

    fn start_next(&mut self, _: &mut Context<'_>) -> Poll<Option<usize>> {
        Poll::Ready(self.unstarted().next())
    }

    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let Some(input) = self.inputs.get_mut(&index) else { return Step::Absent };
        if !input.has_started {
            (input.has_started, input.waker) = (true, Some(cx.waker().clone()));
            return Step::Pending;
        }
        if !input.flag.load(Relaxed) {
            return Step::Pending;
        }
        input.on_ready.take().into_iter().for_each(|action| action());
        self.inputs.remove(&index);
        Step::Settled
    }
}

/// The other end of an input, with the only clone of its waker.
pub struct Finisher {
    flag: Arc<AtomicBool>,
    pub waker: Waker,
}

impl Finisher {
    pub fn finish(self) {
        self.flag.store(true, Relaxed);
        self.waker.wake();
    }
}

pub struct Join {
    pub scheduler: Scheduler,
    waiting: Waiting,
}

impl Join {
    /// Its inputs have had their first poll, but it has not yet been given a task to wake.
    pub fn unarmed(indexes: &[usize], blocks: Blocks) -> Self {
        let known_len = match blocks {
            Blocks::Inline => indexes.iter().max().map_or(0, |last| last + 1),
            Blocks::Grown => 0,
        };
        let waiting = Waiting { inputs: BTreeMap::new(), known_len };
        let mut join = Self { scheduler: Scheduler::new(), waiting };
        join.start(indexes);
        join
    }

    pub fn armed(indexes: &[usize], blocks: Blocks, task: &Task) -> Self {
        let mut join = Self::unarmed(indexes, blocks);
        assert!(join.falls_asleep(task));
        join
    }

    pub fn start(&mut self, indexes: &[usize]) {
        self.waiting.inputs.extend(indexes.iter().map(|index| (*index, Input::default())));
        self.run(Waker::noop());
    }

    pub fn remove(&mut self, index: usize) {
        self.waiting.inputs.remove(&index);
    }

    /// Has `action` run inside the poll that finds input `index` ready.
    pub fn on_ready(&mut self, index: usize, action: impl FnOnce() + 'static) {
        self.input(index).on_ready = Some(Box::new(action));
    }

    pub fn finisher(&mut self, index: usize) -> Finisher {
        let input = self.input(index);
        Finisher { flag: input.flag.clone(), waker: input.waker.take().unwrap() }
    }

    /// Finishes these inputs in order, on one new thread.
    pub fn finish_elsewhere(&mut self, indexes: &[usize]) -> JoinHandle<()> {
        let finishers: Vec<_> = indexes.iter().map(|index| self.finisher(*index)).collect();
        thread::spawn(|| finishers.into_iter().for_each(Finisher::finish))
    }

    /// Says whether every input has finished.
    pub fn poll(&mut self, task: &Waker) -> bool {
        self.run(task);
        let is_done = self.waiting.inputs.is_empty();
        if !is_done {
            self.scheduler.pend(&Context::from_waker(task));
        }
        is_done
    }

    /// Polls once, and says whether `task` may then sleep.
    pub fn falls_asleep(&mut self, task: &Task) -> bool {
        self.run(&task.waker);
        self.scheduler.pend(&Context::from_waker(&task.waker))
    }

    /// Polls to the end. The threads are joined only after the drop, so that they can race with it.
    pub fn complete(mut self, task: &Task, threads: impl IntoIterator<Item = JoinHandle<()>>) {
        task.block_on(|waker| self.poll(waker));
        self.close(threads);
    }

    pub fn close(mut self, threads: impl IntoIterator<Item = JoinHandle<()>>) {
        self.scheduler.close();
        threads.into_iter().for_each(|thread| thread.join().unwrap());
    }

    fn run(&mut self, task: &Waker) {
        let flow = self.scheduler.run(&mut self.waiting, &mut Context::from_waker(task));
        assert!(flow.is_continue());
    }

    fn input(&mut self, index: usize) -> &mut Input {
        self.waiting.inputs.get_mut(&index).unwrap()
    }
}
