//! `Pipeline`, and its methods by subject. The stages that they add are beside this folder.

#![allow(clippy::type_complexity, reason = "the stages are returned under their own names")]

// The type's page lists the methods in this order.
mod begin;

mod maps;

mod map_modifiers;

mod plain;

mod holding;

mod compose;

mod observe;

mod run;

use alloc::boxed::Box;
use core::pin::Pin;

use super::Stages;
use crate::pinned::Lens;
use crate::returned::opaque_debug;
use crate::stuck::Survey;

/// A source and the stages after it, all of which keep running while it is awaited.
///
/// The [module's page](crate::pipeline) has an example, and says what is promised.
#[must_use = "a pipeline does nothing until it is run, by `collect`, `for_each` or `fold`"]
pub struct Pipeline<S> {
    pub(super) stages: S,
    pub(super) lens: Lens<S, Survey>,
}

opaque_debug!(Pipeline<S>, |all| Survey::of(|survey| all.lens.look(&all.stages, survey)));

/// A pipeline whose stages are not part of its type. [`Pipeline::boxed`] makes one.
pub type BoxPipeline<'a, T> = Pipeline<Pin<Box<dyn Stages<Item = T> + Send + 'a>>>;
