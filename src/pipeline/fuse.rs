//! Stages that are dropped as they end.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::pinned::slot::Slot;
use crate::stream::Progress;
use crate::stream::maps::consume::Close;

pin_project! {
    pub(super) struct Fuse<S> {
        #[pin]
        stages: Slot<S, Infallible>,
    }
}

impl<S> Fuse<S> {
    pub(super) const fn new(stages: S) -> Self {
        Self { stages: Slot::new(stages) }
    }

    pub(super) fn has_ended(&self) -> bool {
        matches!(self.stages, Slot::Empty)
    }
}

impl<S: Stream> Stream for Fuse<S> {
    type Item = S::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        self.project().stages.poll_item(cx).unwrap_or(Poll::Ready(None))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.stages.items_left()
    }
}

impl<S: Progress> Progress for Fuse<S> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        if let Some(stages) = self.project().stages.input() {
            stages.poll_progress(cx);
        }
    }
}

impl<S: Stream + Progress> Close for Fuse<S> {
    fn close(self: Pin<&mut Self>) {
        self.project().stages.clear();
    }
}
