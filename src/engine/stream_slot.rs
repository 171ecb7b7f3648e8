//! One input stream, and the item that is held for it.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::pinned::Extract;
use crate::pinned::slot::{Clear, Slot};
use crate::stuck::Hush;

pin_project! {
    pub struct StreamSlot<S, T> {
        #[pin]
        source: Slot<S, Infallible>,
        held: Option<T>,
    }
}

impl<S, T> StreamSlot<S, T> {
    #[cfg(feature = "alloc")]
    pub(crate) const fn empty() -> Self {
        Self { source: Slot::Empty, held: None }
    }

    pub(crate) const fn new(source: S) -> Self {
        Self { source: Slot::new(source), held: None }
    }

    pub(crate) fn is_holding(self: Pin<&mut Self>) -> bool {
        self.held().is_some()
    }

    /// Drops the stream and the held item.
    #[inline]
    pub(crate) fn clear(self: Pin<&mut Self>) {
        let this = self.project();
        this.source.clear();
        *this.held = None;
    }

    /// The stream, unless it has ended.
    #[cfg(feature = "alloc")]
    pub(crate) fn stream(self: Pin<&mut Self>) -> Option<Pin<&mut S>> {
        self.project().source.input()
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn drop_stream(self: Pin<&mut Self>) {
        self.project().source.clear();
    }

    #[cfg(feature = "std")]
    pub(crate) fn held_len(&self) -> usize {
        self.held.is_some().into()
    }

    pub(crate) fn held(self: Pin<&mut Self>) -> &mut Option<T> {
        self.project().held
    }
}

impl<S: Stream, T> StreamSlot<S, T> {
    /// Polls the source, and drops it as it ends. `None` if it had ended before.
    pub(crate) fn pull(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Option<Poll<Option<S::Item>>> {
        self.project().source.poll_item(cx)
    }

    /// The items still to come from the source, and whether one more is held.
    pub(crate) fn size_hint(&self) -> ((usize, Option<usize>), bool) {
        (self.source.items_left(), self.held.is_some())
    }
}

impl<S: Stream> Slot<S, Infallible> {
    /// Polls the stream, and drops it as it ends. `None` if it had ended before.
    #[inline]
    pub(crate) fn poll_item(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Option<Poll<Option<S::Item>>> {
        let polled = self.as_mut().input()?.poll_next(cx);
        if matches!(polled, Poll::Ready(None)) {
            let _unwanted = Hush::new();
            self.clear();
        }
        Some(polled)
    }

    pub(crate) fn items_left(&self) -> (usize, Option<usize>) {
        match self {
            Self::Running { input, .. } => input.size_hint(),
            Self::Done { .. } | Self::Empty => (0, Some(0)),
        }
    }
}

/// Takes the item of a stream that must hold one.
pub struct TakeItem;

impl<S, T> Extract<StreamSlot<S, T>> for TakeItem {
    type Value = T;

    fn extract(slot: Pin<&mut StreamSlot<S, T>>) -> T {
        slot.held().take().expect("a row is taken only when it is full")
    }
}

/// Takes the item of a slot, if it holds one.
pub struct TakeAny;

impl<S, T> Extract<StreamSlot<S, T>> for TakeAny {
    type Value = Option<T>;

    fn extract(slot: Pin<&mut StreamSlot<S, T>>) -> Option<T> {
        slot.held().take()
    }
}

/// Clones the item of a stream that must hold one.
pub struct CloneItem;

impl<S, T: Clone> Extract<StreamSlot<S, T>> for CloneItem {
    type Value = T;

    fn extract(slot: Pin<&mut StreamSlot<S, T>>) -> T {
        slot.held().clone().expect("a row is cloned only when it is full")
    }
}

impl<S, T> Extract<StreamSlot<S, T>> for Clear {
    type Value = ();

    fn extract(slot: Pin<&mut StreamSlot<S, T>>) {
        slot.clear();
    }
}
