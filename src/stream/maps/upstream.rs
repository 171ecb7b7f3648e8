//! What a map knows of a source that has work in flight of its own.

#[cfg(feature = "std")]
use core::panic::Location;

use crate::pinned::{Nudge, Nudged};
use crate::{FutureSet, InCompletionOrder};
#[cfg(feature = "std")]
use crate::{
    pinned::{Lens, Sight},
    stuck::Survey,
};

/// One of our own streams, on which a map can be called directly.
pub(crate) trait Linked: Nudged {
    /// It has the stream do as `Progress::__salvage` says, and end if it must be dropped.
    #[cfg(feature = "std")]
    const SALVAGE: Option<Nudge<Self>> = None;

    #[cfg(feature = "std")]
    fn survey(&self, survey: &mut Survey);
}

impl<F, T> Linked for FutureSet<F, T> {
    #[cfg(feature = "std")]
    fn survey(&self, survey: &mut Survey) {
        self.add_to(survey);
    }
}

impl<F, T> Linked for InCompletionOrder<F, T> {
    #[cfg(feature = "std")]
    fn survey(&self, survey: &mut Survey) {
        self.add_to(survey);
    }
}

pub(crate) struct Upstream<S> {
    pub(super) nudge: Nudge<S>,
    #[cfg(feature = "std")]
    pub(super) salvage: Option<Nudge<S>>,
    #[cfg(feature = "std")]
    pub(super) lens: Lens<S, Survey>,
    /// Where the map was made, which tells it from the other maps of a pipeline.
    #[cfg(feature = "std")]
    pub(super) linked_at: &'static Location<'static>,
}

impl<S: Linked> Upstream<S> {
    #[track_caller]
    pub(crate) fn new() -> Self {
        Self {
            nudge: S::NUDGE,
            #[cfg(feature = "std")]
            salvage: S::SALVAGE,
            #[cfg(feature = "std")]
            lens: Lens::guarded::<Self>(),
            #[cfg(feature = "std")]
            linked_at: Location::caller(),
        }
    }
}

#[cfg(feature = "std")]
impl<S: Linked> Sight<S, Survey> for Upstream<S> {
    fn look(source: &S, survey: &mut Survey) {
        source.survey(survey);
    }
}
