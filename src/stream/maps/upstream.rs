//! What a map knows of a source that has work in flight of its own.

#[cfg(feature = "std")]
use core::panic::Location;

use crate::pinned::{Nudge, Nudged};
#[cfg(feature = "std")]
use crate::{pinned::Lens, stream::Progress, stuck::Survey};

pub(crate) struct Upstream<S> {
    pub(super) nudge: Nudge<S>,
    #[cfg(feature = "std")]
    pub(super) lens: Lens<S, Survey>,
    /// Where the map was added to a pipeline, which tells it from the pipeline's other maps.
    #[cfg(feature = "std")]
    pub(super) linked_at: Option<&'static Location<'static>>,
}

impl<S> Upstream<S> {
    /// For a map that is called directly on another stream of ours.
    pub(crate) fn of_stream() -> Option<Self>
    where
        S: Nudged,
    {
        Some(Self {
            nudge: S::NUDGE,
            #[cfg(feature = "std")]
            lens: Lens::blind(),
            #[cfg(feature = "std")]
            linked_at: None,
        })
    }

    #[cfg(feature = "std")]
    #[track_caller]
    pub(crate) fn of_stages() -> Option<Self>
    where
        S: Nudged + Progress,
    {
        Some(Self { nudge: S::NUDGE, lens: Lens::guarded(), linked_at: Some(Location::caller()) })
    }
}
