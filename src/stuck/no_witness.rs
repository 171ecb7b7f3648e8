//! What `witness.rs` has, with no size and no code, for a build without the feature `tracing`.

use super::Census;

/// Where in the user's code a join was made, which is not kept.
#[derive(Clone, Copy)]
pub struct Origin(());

impl Origin {
    /// The caller.
    pub fn caller() -> Self {
        Self(())
    }

    /// The caller, which is a macro with statements.
    pub fn named(_: &'static [&'static str]) -> Self {
        Self(())
    }
}

pub(crate) struct Witness;

impl Witness {
    pub(crate) fn new(_: Origin) -> Self {
        Self
    }

    pub(crate) fn note_poll(&mut self) {}

    pub(crate) fn note_wait(&mut self, _: &'static str, _: impl FnOnce(&Census) -> Census) {}
}

#[cfg(feature = "std")]
pub(crate) struct RunWitness;

#[cfg(feature = "std")]
impl RunWitness {
    pub(crate) fn new(_: Origin) -> Self {
        Self
    }

    pub(crate) fn note_poll(&mut self) {}

    pub(crate) fn note_wait(&mut self, _: &'static str, _: impl FnOnce(&mut super::Survey)) {}
}

pub(crate) struct Hush;

impl Hush {
    pub(crate) fn new() -> Self {
        Self
    }
}
