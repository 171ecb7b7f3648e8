//! What each function over a collection does with an output, and when it stops.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::take;
use core::ops::ControlFlow;

use crate::Errors;
use crate::engine::rule::{Judge, Rule};

/// What a policy made of one output.
pub(super) enum Outcome<Kept> {
    /// Hold this until the end.
    Keep(Kept),
    /// The policy has dealt with it.
    Noted,
    /// The policy has its result, and gives it once the running inputs have finished.
    StartNoMore,
    /// The policy has its result, and gives it now.
    Decided,
}

pub(super) trait Policy<Output> {
    type Kept;
    type Result;

    fn admit(&mut self, index: usize, output: Output) -> Outcome<Self::Kept>;

    /// `kept` collects what was kept, and may be called only if that was something of every output.
    fn conclude(&mut self, kept: impl FnOnce() -> Vec<Self::Kept>) -> Self::Result;

    /// Whether the result is known before any input has been polled.
    fn is_foregone(&self) -> bool {
        false
    }

    /// Whether another input may start, given that the limit of `limit` has room for it.
    fn has_room(&self, _limit: usize) -> bool {
        true
    }
}

/// Follows the rule `R`, and remembers the first output that decided, with its index.
pub(super) struct ByRule<R, Verdict> {
    verdict: Option<(usize, Verdict)>,
    pub(super) is_graceful: bool,
    rule: PhantomData<R>,
}

impl<R: Rule> ByRule<R, R::Verdict> {
    pub(super) const fn new() -> Self {
        Self { verdict: None, is_graceful: false, rule: PhantomData }
    }
}

impl<R: Judge<Output>, Output> Policy<Output> for ByRule<R, R::Verdict> {
    type Kept = R::Kept;
    type Result = Result<Vec<R::Kept>, (usize, R::Verdict)>;

    fn admit(&mut self, index: usize, output: Output) -> Outcome<R::Kept> {
        match R::judge(output) {
            ControlFlow::Continue(kept) => Outcome::Keep(kept),
            ControlFlow::Break(verdict) => {
                self.verdict.get_or_insert((index, verdict));
                if self.is_graceful { Outcome::StartNoMore } else { Outcome::Decided }
            }
        }
    }

    fn conclude(&mut self, kept: impl FnOnce() -> Vec<R::Kept>) -> Self::Result {
        self.verdict.take().map_or_else(|| Ok(kept()), Err)
    }
}

/// Keeps `None` for a failure.
pub(super) struct NoneOnError;

impl<T, E> Policy<Result<T, E>> for NoneOnError {
    type Kept = Option<T>;
    type Result = Vec<Option<T>>;

    fn admit(&mut self, _: usize, output: Result<T, E>) -> Outcome<Option<T>> {
        Outcome::Keep(output.ok())
    }

    fn conclude(&mut self, kept: impl FnOnce() -> Self::Result) -> Self::Result {
        kept()
    }
}

/// Keeps what a function makes of a failure.
pub(super) struct FallbackOnError<G>(pub(super) G);

impl<G: FnMut(E) -> T, T, E> Policy<Result<T, E>> for FallbackOnError<G> {
    type Kept = T;
    type Result = Vec<T>;

    fn admit(&mut self, _: usize, output: Result<T, E>) -> Outcome<T> {
        Outcome::Keep(output.unwrap_or_else(&mut self.0))
    }

    fn conclude(&mut self, kept: impl FnOnce() -> Vec<T>) -> Vec<T> {
        kept()
    }
}

/// Keeps the successes, and sets every error aside.
pub(super) struct CollectErrors<E>(pub(super) Vec<(usize, E)>);

impl<T, E> Policy<Result<T, E>> for CollectErrors<E> {
    type Kept = T;
    type Result = Result<Vec<T>, Errors<E>>;

    fn admit(&mut self, index: usize, output: Result<T, E>) -> Outcome<T> {
        match output {
            Ok(value) => Outcome::Keep(value),
            Err(error) => {
                self.0.push((index, error));
                Outcome::Noted
            }
        }
    }

    fn conclude(&mut self, kept: impl FnOnce() -> Vec<T>) -> Self::Result {
        if self.0.is_empty() { Ok(kept()) } else { Err(Errors::new(take(&mut self.0))) }
    }
}

/// Counts successes until there are enough, or can no longer be.
pub(super) struct CountSuccesses<T, E> {
    needed: usize,
    inputs: usize,
    successes: Vec<(usize, T)>,
    errors: Vec<(usize, E)>,
}

impl<T, E> CountSuccesses<T, E> {
    pub(super) const fn new(needed: usize, inputs: usize) -> Self {
        Self { needed, inputs, successes: Vec::new(), errors: Vec::new() }
    }

    fn has_enough(&self) -> bool {
        self.successes.len() == self.needed
    }
}

impl<T, E> Policy<Result<T, E>> for CountSuccesses<T, E> {
    type Kept = core::convert::Infallible;
    type Result = Result<Vec<(usize, T)>, Errors<E>>;

    fn admit(&mut self, index: usize, output: Result<T, E>) -> Outcome<Self::Kept> {
        match output {
            Ok(value) => self.successes.push((index, value)),
            Err(error) => self.errors.push((index, error)),
        }
        if self.is_foregone() { Outcome::Decided } else { Outcome::Noted }
    }

    fn conclude(&mut self, _: impl FnOnce() -> Vec<Self::Kept>) -> Self::Result {
        if self.has_enough() {
            Ok(take(&mut self.successes))
        } else {
            Err(Errors::new(take(&mut self.errors)))
        }
    }

    fn is_foregone(&self) -> bool {
        self.has_enough() || self.inputs - self.errors.len() < self.needed
    }
}

/// Follows the policy `P`, and gives `label` with its result.
pub(super) struct Labelled<L, P> {
    pub(super) label: L,
    pub(super) policy: P,
}

impl<L: Default, P: Policy<Output>, Output> Policy<Output> for Labelled<L, P> {
    type Kept = P::Kept;
    type Result = (L, P::Result);

    fn admit(&mut self, index: usize, output: Output) -> Outcome<P::Kept> {
        self.policy.admit(index, output)
    }

    fn conclude(&mut self, kept: impl FnOnce() -> Vec<P::Kept>) -> Self::Result {
        (take(&mut self.label), self.policy.conclude(kept))
    }
}
