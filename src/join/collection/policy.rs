//! What each verb does with an output.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::take;
use core::ops::ControlFlow;

use super::batch::{Fate, Policy, Verb};
use crate::Errors;
use crate::engine::rule::{Judge, Rule};

/// Follows the rule `R`, and remembers the output that decided, with its index.
pub(super) struct Ruled<R, Verdict>(Option<(usize, Verdict)>, PhantomData<R>);

impl<R: Rule> Ruled<R, R::Verdict> {
    pub(super) const fn new() -> Self {
        Self(None, PhantomData)
    }
}

impl<R: Judge<Output>, Output> Policy<Output> for Ruled<R, R::Verdict> {
    type Kept = R::Kept;

    #[inline]
    fn admit(&mut self, index: usize, output: Output) -> Fate<R::Kept> {
        match R::judge(output) {
            ControlFlow::Continue(kept) => Fate::Keep(kept),
            ControlFlow::Break(verdict) => {
                self.0 = Some((index, verdict));
                Fate::Decisive
            }
        }
    }
}

impl<R: Judge<Output>, Output> Verb<Output> for Ruled<R, R::Verdict> {
    type Result = Result<Vec<R::Kept>, (usize, R::Verdict)>;

    #[inline]
    fn conclude(&mut self, kept: impl FnOnce() -> Vec<R::Kept>) -> Self::Result {
        self.0.take().map_or_else(|| Ok(kept()), Err)
    }
}

/// Keeps `None` for a failure.
pub(super) struct Forgive;

impl<T, E> Policy<Result<T, E>> for Forgive {
    type Kept = Option<T>;

    #[inline]
    fn admit(&mut self, _: usize, output: Result<T, E>) -> Fate<Option<T>> {
        Fate::Keep(output.ok())
    }
}

impl<T, E> Verb<Result<T, E>> for Forgive {
    type Result = Vec<Option<T>>;

    fn conclude(&mut self, kept: impl FnOnce() -> Self::Result) -> Self::Result {
        kept()
    }
}

/// Keeps what a function makes of a failure.
pub(super) struct Recover<G>(pub(super) G);

impl<G: FnMut(E) -> T, T, E> Policy<Result<T, E>> for Recover<G> {
    type Kept = T;

    #[inline]
    fn admit(&mut self, _: usize, output: Result<T, E>) -> Fate<T> {
        Fate::Keep(output.unwrap_or_else(&mut self.0))
    }
}

impl<G: FnMut(E) -> T, T, E> Verb<Result<T, E>> for Recover<G> {
    type Result = Vec<T>;

    fn conclude(&mut self, kept: impl FnOnce() -> Vec<T>) -> Vec<T> {
        kept()
    }
}

/// Keeps the successes, and sets every error aside.
pub(super) struct Audit<E>(pub(super) Vec<(usize, E)>);

impl<T, E> Policy<Result<T, E>> for Audit<E> {
    type Kept = T;

    #[inline]
    fn admit(&mut self, index: usize, output: Result<T, E>) -> Fate<T> {
        match output {
            Ok(value) => Fate::Keep(value),
            Err(error) => {
                self.0.push((index, error));
                Fate::Noted
            }
        }
    }
}

impl<T, E> Verb<Result<T, E>> for Audit<E> {
    type Result = Result<Vec<T>, Errors<E>>;

    fn conclude(&mut self, kept: impl FnOnce() -> Vec<T>) -> Self::Result {
        if self.0.is_empty() { Ok(kept()) } else { Err(Errors::new(take(&mut self.0))) }
    }
}

/// Counts successes until there are enough, or can no longer be.
pub(super) struct Ballot<T, E> {
    needed: usize,
    voters: usize,
    successes: Vec<(usize, T)>,
    errors: Vec<(usize, E)>,
}

impl<T, E> Ballot<T, E> {
    pub(super) const fn new(needed: usize, voters: usize) -> Self {
        Self { needed, voters, successes: Vec::new(), errors: Vec::new() }
    }

    fn is_carried(&self) -> bool {
        self.successes.len() == self.needed
    }
}

impl<T, E> Policy<Result<T, E>> for Ballot<T, E> {
    type Kept = core::convert::Infallible;

    fn admit(&mut self, index: usize, output: Result<T, E>) -> Fate<Self::Kept> {
        match output {
            Ok(value) => self.successes.push((index, value)),
            Err(error) => self.errors.push((index, error)),
        }
        if self.is_foregone() { Fate::Decisive } else { Fate::Noted }
    }

    fn is_foregone(&self) -> bool {
        self.is_carried() || self.voters - self.errors.len() < self.needed
    }
}

impl<T, E> Verb<Result<T, E>> for Ballot<T, E> {
    type Result = Result<Vec<(usize, T)>, Errors<E>>;

    fn conclude(&mut self, _: impl FnOnce() -> Vec<Self::Kept>) -> Self::Result {
        if self.is_carried() {
            Ok(take(&mut self.successes))
        } else {
            Err(Errors::new(take(&mut self.errors)))
        }
    }
}

/// Follows the policy `P`, and holds a key for each input.
pub(super) struct Keyed<K, P> {
    pub(super) keys: Vec<K>,
    pub(super) policy: P,
}

impl<K, P: Policy<Output>, Output> Policy<Output> for Keyed<K, P> {
    type Kept = P::Kept;

    #[inline]
    fn admit(&mut self, index: usize, output: Output) -> Fate<P::Kept> {
        self.policy.admit(index, output)
    }
}

impl<K, P: Verb<Output>, Output> Verb<Output> for Keyed<K, P> {
    type Result = (Vec<K>, P::Result);

    fn conclude(&mut self, kept: impl FnOnce() -> Vec<P::Kept>) -> Self::Result {
        (take(&mut self.keys), self.policy.conclude(kept))
    }
}
