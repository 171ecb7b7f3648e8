//! What lets a struct literal end with `..base`.
//!
//! The constructor owns the fields that it takes from the base, and moves them into its result. A
//! kind that builds many results must call a clone of it each time; one that builds a single result
//! must not ask for `Clone`. Method lookup chooses: it tries `get(self)` before `get(&self)`, and
//! the closure around that call is then inferred to be `FnOnce` or `Fn`.

use core::marker::PhantomData;

use super::kind::{Futures, Options, Results};

/// A constructor that owns some fields of a base, for inputs of the kind `Kind`.
pub struct WithBase<Kind, F>(F, PhantomData<fn() -> Kind>);

impl<Kind, F> WithBase<Kind, F> {
    /// The macro passes the same marker along with the inputs, which is how the kind is inferred.
    pub fn new(_: PhantomData<Kind>, constructor: F) -> Self {
        Self(constructor, PhantomData)
    }
}

impl<Kind, F: Clone> Clone for WithBase<Kind, F> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

/// A kind that calls its constructor at most once.
pub trait BuildsOnce {}

impl BuildsOnce for Futures {}
impl BuildsOnce for Options {}
impl BuildsOnce for Results {}

impl<Kind: BuildsOnce, F> WithBase<Kind, F> {
    /// The constructor itself.
    pub fn get(self) -> F {
        self.0
    }
}

/// The fallback for every other kind.
pub trait CloneBase<F> {
    /// A clone of the constructor.
    fn get(&self) -> F
    where
        F: Clone; // This kind builds many values, so the fields taken from `..base` must be `Clone`.
}

impl<Kind, F> CloneBase<F> for WithBase<Kind, F> {
    fn get(&self) -> F
    where
        F: Clone,
    {
        self.0.clone()
    }
}
