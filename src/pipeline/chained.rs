//! How a map of a pipeline keeps the stages before it going.

use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::inquiry::pass_on;
use crate::pinned::{Nudge, Nudged, nudge_at};
use crate::returned::opaque_debug;
use crate::stream::Progress;

pin_project! {
    /// The source of a concurrent stage: the stages before it, which it keeps running.
    // For that the map must be given its `Upstream`.
    #[must_use = "streams do nothing unless polled"]
    pub struct Chained<S> {
        #[pin]
        stream: S,
        is_nudged: bool,
    }
}

impl<S> Chained<S> {
    pub(crate) const fn new(stream: S) -> Self {
        Self { stream, is_nudged: false }
    }
}

impl<S> Nudged for Chained<S> {
    const NUDGE: Nudge<Self> = nudge_at!(is_nudged);
}

impl<S: Stream + Progress> Stream for Chained<S> {
    type Item = S::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let this = self.project();
        if mem::take(this.is_nudged) {
            this.stream.poll_progress(cx);
            return Poll::Pending;
        }
        this.stream.poll_next(cx)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.stream.size_hint()
    }
}

impl<S: Progress> Progress for Chained<S> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        self.project().stream.poll_progress(cx);
    }

    pass_on!(stream: survey);
}

opaque_debug!(Chained<S>);
