//! Iterators and plain streams as stages.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::inquiry::Load;
use crate::engine::stream_slot::StreamSlot;
use crate::returned::opaque_debug;
use crate::stream::{Progress, hint};
use crate::stuck::Survey;

pin_project! {
    /// The stage that [`Pipeline::iter`](super::Pipeline::iter) begins with.
    #[must_use = "streams do nothing unless polled"]
    pub struct Iter<I> {
        pub(super) items: I,
    }
}

impl<I: Iterator> Stream for Iter<I> {
    type Item = I::Item;

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<I::Item>> {
        Poll::Ready(self.project().items.next())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.items.size_hint()
    }
}

impl<I> Progress for Iter<I> {
    fn poll_progress(self: Pin<&mut Self>, _: &mut Context<'_>) {}

    fn __load(self: Pin<&mut Self>) -> Option<Load> {
        Some(Load::of_source(false, false))
    }
}

opaque_debug!(Iter<I>);

pin_project! {
    /// The stage that [`Pipeline::new`](super::Pipeline::new) begins with.
    // A stream that was left pending may be in the middle of a query, and whoever asked may since
    // have taken an item from elsewhere. So its progress is to get the item that was asked for.
    #[must_use = "streams do nothing unless polled"]
    pub struct Source<S, T> {
        #[pin]
        slot: StreamSlot<S, T>,
        // It was asked for an item that has yet to come.
        is_pending: bool,
    }
}

impl<S, T> Source<S, T> {
    pub(super) const fn new(stream: S) -> Self {
        Self { slot: StreamSlot::new(stream), is_pending: false }
    }

    pub(super) fn survey_as(&self, name: &str, survey: &mut Survey) {
        survey.add_holder(name, self.slot.held_len());
        if self.is_pending {
            survey.add_awaited(name);
        }
    }
}

impl<S: Stream<Item = T>, T> Stream for Source<S, T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let mut this = self.project();
        if let Some(item) = this.slot.as_mut().held().take() {
            return Poll::Ready(Some(item));
        }
        let polled = this.slot.pull(cx).unwrap_or(Poll::Ready(None));
        *this.is_pending = polled.is_pending();
        polled
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        hint::of_slot(&self.slot)
    }
}

impl<S: Stream<Item = T>, T> Progress for Source<S, T> {
    fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        if *self.as_mut().project().is_pending {
            if let Poll::Ready(item) = self.as_mut().poll_next(cx) {
                *self.project().slot.held() = item;
            }
        }
    }

    fn __survey(&self, survey: &mut Survey) {
        self.survey_as("Source", survey);
    }

    fn __load(self: Pin<&mut Self>) -> Option<Load> {
        let this = self.project();
        Some(Load::of_source(*this.is_pending, this.slot.is_holding()))
    }
}

opaque_debug!(Source<S, T>);
