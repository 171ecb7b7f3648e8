//! How a map of a pipeline keeps the stages before it going.

use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::pinned::{Nudge, Nudged, nudge_at};
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::maps::upstream::Linked;
use crate::stuck::Survey;

pin_project! {
    /// The source of a concurrent stage: the stages before it, which it keeps running.
    // For that the map must be given its `Upstream`.
    #[must_use = "streams do nothing unless polled"]
    pub struct Chained<S> {
        #[pin]
        stream: S,
        is_nudged: bool,
        is_salvaged: bool,
        // Found raised after a poll, it means that a panic has come from the stages.
        is_polling: bool,
    }
}

impl<S> Chained<S> {
    pub(crate) const fn new(stream: S) -> Self {
        Self { stream, is_nudged: false, is_salvaged: false, is_polling: false }
    }
}

impl<S> Nudged for Chained<S> {
    const NUDGE: Nudge<Self> = nudge_at!(is_nudged);
}

impl<S: Progress> Linked for Chained<S> {
    const SALVAGE: Option<Nudge<Self>> = Some(nudge_at!(is_salvaged));

    fn survey(&self, survey: &mut Survey) {
        self.stream.__survey(survey);
    }
}

impl<S: Stream + Progress> Stream for Chained<S> {
    type Item = S::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let this = self.project();
        if mem::take(this.is_salvaged) {
            // If the panic came from elsewhere, all that the stages have is later than it.
            let goes_on = mem::take(this.is_polling) && this.stream.__salvage();
            return if goes_on { Poll::Pending } else { Poll::Ready(None) };
        }
        *this.is_polling = true;
        let polled = if mem::take(this.is_nudged) {
            this.stream.poll_progress(cx);
            Poll::Pending
        } else {
            this.stream.poll_next(cx)
        };
        *this.is_polling = false;
        polled
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.stream.size_hint()
    }
}

opaque_debug!(Chained<S>);
