//! Stages that are dropped as they end.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::inquiry::Load;
use crate::pinned::slot::Slot;
use crate::stream::Progress;
use crate::stream::maps::consume::Close;
use crate::stuck::{Hush, Survey};

pin_project! {
    pub(super) struct Fuse<S> {
        #[pin]
        stages: Slot<S, Infallible>,
        // Found raised after a poll, it means that these stages have panicked.
        is_polling: bool,
    }
}

impl<S> Fuse<S> {
    pub(super) const fn new(stages: S) -> Self {
        Self { stages: Slot::new(stages), is_polling: false }
    }

    pub(super) fn get(&self) -> Option<&S> {
        if let Slot::Running { input, .. } = &self.stages { Some(input) } else { None }
    }

    /// For a poll, in which no shared reference may cover the stages.
    pub(super) fn is_running(self: Pin<&mut Self>) -> bool {
        self.project().stages.is_running()
    }

    pub(super) fn has_ended(&self) -> bool {
        self.get().is_none()
    }
}

impl<S: Stream> Stream for Fuse<S> {
    type Item = S::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let this = self.project();
        *this.is_polling = true;
        let polled = this.stages.poll_item(cx);
        *this.is_polling = false;
        polled.unwrap_or(Poll::Ready(None))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.stages.items_left()
    }
}

impl<S: Progress> Progress for Fuse<S> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let this = self.project();
        if let Some(stages) = this.stages.input() {
            *this.is_polling = true;
            stages.poll_progress(cx);
            *this.is_polling = false;
        }
    }

    fn __survey(&self, survey: &mut Survey) {
        self.get().into_iter().for_each(|stages| stages.__survey(survey));
    }

    fn __load(self: Pin<&mut Self>) -> Option<Load> {
        self.project().stages.input().map_or(Some(Load::default()), Progress::__load)
    }

    // After a panic elsewhere, all of their work is later or beside it, and could keep it back for ever.
    fn __salvage(self: Pin<&mut Self>) -> bool {
        let mut this = self.project();
        if !(*this.is_polling && this.stages.as_mut().input().is_some_and(Progress::__salvage)) {
            let _unwanted = Hush::new();
            this.stages.clear();
        }
        true
    }
}

impl<S: Stream + Progress> Close for Fuse<S> {
    fn close(self: Pin<&mut Self>) {
        self.project().stages.clear();
    }
}
