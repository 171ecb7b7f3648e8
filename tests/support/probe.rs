//! Futures that do as they are told, and record what is done to them.

use std::cell::{Cell, RefCell};
use std::marker::PhantomPinned;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use super::panics::blow_up;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Succeed,
    Fail,
    Panic,
}

#[derive(Default)]
pub struct Record {
    pub polls: Cell<usize>,
    pub drops: Cell<usize>,
    pub finished: Cell<bool>,
    pub panics_on_drop: Cell<bool>,
    /// How many more times it wakes itself before it looks at `end`.
    pub yields: Cell<usize>,
    end: Cell<Option<End>>,
    address: Cell<usize>,
    waker: RefCell<Option<Waker>>,
}

/// The records of some probes.
pub struct Rig {
    pub inputs: Vec<Record>,
    /// The inputs that have been polled, in the order of their first polls.
    pub starts: RefCell<Vec<usize>>,
    pub live_tokens: Cell<isize>,
}

impl Rig {
    pub fn new(len: usize) -> Rc<Self> {
        let inputs = (0..len).map(|_| Record::default()).collect();
        Rc::new(Self { inputs, starts: RefCell::default(), live_tokens: Cell::new(0) })
    }

    pub fn probe(self: &Rc<Self>, id: usize) -> Probe {
        Probe { id, rig: self.clone(), _pinned: PhantomPinned }
    }

    pub fn probes(self: &Rc<Self>) -> Vec<Probe> {
        (0..self.inputs.len()).map(|id| self.probe(id)).collect()
    }

    pub fn release(&self, id: usize, end: End) {
        self.inputs[id].end.set(Some(end));
        self.wake(id);
    }

    pub fn release_all(&self, end: End) {
        (0..self.inputs.len()).for_each(|id| self.release(id, end));
    }

    /// Wakes an input's latest waker, if it has ever had one.
    pub fn wake(&self, id: usize) {
        self.waker(id).into_iter().for_each(Waker::wake);
    }

    pub fn waker(&self, id: usize) -> Option<Waker> {
        self.inputs[id].waker.borrow().clone()
    }

    pub fn forget_wakers(&self) {
        self.inputs.iter().for_each(|input| drop(input.waker.take()));
    }

    pub fn polls(&self) -> usize {
        self.inputs.iter().map(|input| input.polls.get()).sum()
    }

    pub fn started(&self) -> usize {
        self.starts.borrow().len()
    }

    #[track_caller]
    pub fn assert_all_dropped_once(&self, context: impl std::fmt::Debug) {
        let wrong = self.inputs.iter().position(|input| input.drops.get() != 1);
        assert_eq!(wrong, None, "an input was not dropped exactly once: {context:?}");
        assert_eq!(
            self.live_tokens.get(),
            0,
            "an output was not dropped exactly once: {context:?}"
        );
    }
}

/// A probe's output or error.
pub struct Token {
    pub id: usize,
    rig: Rc<Rig>,
}

impl std::fmt::Debug for Token {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Token({})", self.id)
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        self.rig.live_tokens.set(self.rig.live_tokens.get() - 1);
    }
}

/// It panics if it is moved once polled, or polled once finished.
pub struct Probe {
    id: usize,
    rig: Rc<Rig>,
    _pinned: PhantomPinned,
}

impl Probe {
    fn assert_unmoved(&self) {
        let (record, here) = (&self.rig.inputs[self.id], std::ptr::from_ref(self).addr());
        assert!([0, here].contains(&record.address.replace(here)), "input {} moved", self.id);
    }
}

impl Future for Probe {
    type Output = Result<Token, Token>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.assert_unmoved();
        let (id, rig) = (self.id, &self.rig);
        let record = &rig.inputs[id];
        assert!(!record.finished.get(), "input {id} was polled after it finished");
        if record.polls.replace(record.polls.get() + 1) == 0 {
            rig.starts.borrow_mut().push(id);
        }
        record.waker.replace(Some(cx.waker().clone()));
        if let Some(left) = record.yields.get().checked_sub(1) {
            record.yields.set(left);
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        let wrap = match record.end.get() {
            None => return Poll::Pending,
            Some(End::Panic) => blow_up(),
            Some(End::Succeed) => Ok,
            Some(End::Fail) => Err,
        };
        record.finished.set(true);
        rig.live_tokens.set(rig.live_tokens.get() + 1);
        Poll::Ready(wrap(Token { id, rig: rig.clone() }))
    }
}

impl Drop for Probe {
    fn drop(&mut self) {
        self.assert_unmoved();
        let record = &self.rig.inputs[self.id];
        record.drops.set(record.drops.get() + 1);
        if record.panics_on_drop.get() {
            blow_up();
        }
    }
}

/// An outcome as something that can be compared and printed.
pub fn id_of(outcome: Result<Token, Token>) -> Result<usize, usize> {
    outcome.map(|token| token.id).map_err(|token| token.id)
}
