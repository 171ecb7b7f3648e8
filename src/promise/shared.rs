//! The state that a promise's completers and readers share.
//!
//! Wakers, callbacks and destructors are user code, and all run with no lock held.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use core::mem;
use core::task::{Context, Poll, Waker};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::PoisonError;

use slab::Slab;

use super::Failure;
use crate::sync::{Arc, Mutex, MutexGuard};

pub(super) type Outcome<T, E> = Result<T, Failure<E>>;

type Callback<T, E> = Box<dyn FnOnce(&Shared<T, E>) + Send>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Open,
    Cancelled,
    Settled,
}

pub(super) struct Shared<T, E> {
    state: Mutex<State<T, E>>,
    /// Readers clone it under a lock of its own, so it need not be `Sync`.
    outcome: Mutex<Option<Outcome<T, E>>>,
}

struct State<T, E> {
    status: Status,
    completers: usize,
    /// Emptied for good when the status leaves `Open`.
    waiters: Slab<Waker>,
    callbacks: VecDeque<Callback<T, E>>,
    /// Some thread is working through `callbacks`, and will also run any that are added.
    running_callbacks: bool,
}

/// No update is left half done by a panic, so poison means nothing here.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One listener's panic, which the panic hook has reported, must not cost the others their turn.
fn contain(listener: impl FnOnce()) {
    let _ = catch_unwind(AssertUnwindSafe(listener));
}

impl<T, E> Shared<T, E> {
    /// An open promise with one completer.
    pub(super) fn new() -> Arc<Self> {
        let state = State {
            status: Status::Open,
            completers: 1,
            waiters: Slab::new(),
            callbacks: VecDeque::new(),
            running_callbacks: false,
        };
        Arc::new(Self { state: Mutex::new(state), outcome: Mutex::new(None) })
    }

    pub(super) fn status(&self) -> Status {
        lock(&self.state).status
    }

    pub(super) fn outcome(&self) -> Option<Outcome<T, E>>
    where
        T: Clone,
        E: Clone,
    {
        // Asking the status first means that no reader sees the outcome before `is_done` is true.
        if self.status() == Status::Open { None } else { lock(&self.outcome).clone() }
    }

    /// Returns whether this call was the one that won.
    pub(super) fn settle(&self, outcome: Outcome<T, E>) -> bool {
        let mut state = lock(&self.state);
        if state.status != Status::Open {
            drop(state);
            return false;
        }
        let cancelled = matches!(outcome, Err(Failure::Cancelled));
        state.status = if cancelled { Status::Cancelled } else { Status::Settled };
        *lock(&self.outcome) = Some(outcome);
        state.running_callbacks = true;
        let waiters = mem::take(&mut state.waiters);
        drop(state);
        for (_, waker) in waiters {
            contain(|| waker.wake());
        }
        self.run_callbacks();
        true
    }

    pub(super) fn add_completer(&self) {
        lock(&self.state).completers += 1;
    }

    pub(super) fn remove_completer(&self) {
        let mut state = lock(&self.state);
        state.completers -= 1;
        let was_last = state.completers == 0;
        drop(state);
        if was_last {
            self.settle(Err(Failure::Abandoned));
        }
    }

    pub(super) fn add_callback(&self, callback: Callback<T, E>) {
        let mut state = lock(&self.state);
        state.callbacks.push_back(callback);
        let run_here =
            state.status != Status::Open && !mem::replace(&mut state.running_callbacks, true);
        drop(state);
        if run_here {
            self.run_callbacks();
        }
    }

    fn run_callbacks(&self) {
        while let Some(callback) = self.next_callback() {
            contain(|| callback(self));
        }
    }

    fn next_callback(&self) -> Option<Callback<T, E>> {
        let mut state = lock(&self.state);
        let callback = state.callbacks.pop_front();
        state.running_callbacks = callback.is_some();
        callback
    }
}

/// A handle on the shared state that can wait for it, and leaves nothing registered when dropped.
pub(super) struct Waiter<T, E> {
    pub(super) shared: Arc<Shared<T, E>>,
    key: Option<usize>,
}

impl<T, E> Waiter<T, E> {
    pub(super) fn new(shared: &Arc<Shared<T, E>>) -> Self {
        Self { shared: Arc::clone(shared), key: None }
    }

    /// Gives the status once it is no longer `Open`.
    pub(super) fn poll(&mut self, cx: &Context<'_>) -> Poll<Status> {
        // Declared before the guard, so that whichever waker ends up here is dropped after it.
        let mut waker = cx.waker().clone();
        let mut state = lock(&self.shared.state);
        if state.status != Status::Open {
            self.key = None;
            return Poll::Ready(state.status);
        }
        match self.key {
            Some(key) => mem::swap(&mut state.waiters[key], &mut waker),
            None => self.key = Some(state.waiters.insert(waker)),
        }
        Poll::Pending
    }
}

impl<T, E> Drop for Waiter<T, E> {
    fn drop(&mut self) {
        if let Some(key) = self.key {
            let waker = lock(&self.shared.state).waiters.try_remove(key);
            drop(waker);
        }
    }
}
