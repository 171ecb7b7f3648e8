//! One input stream, and the item that is held for it.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::slot::{Clear, Slot};
use crate::pinned::Extract;

pin_project! {
    pub struct Lane<S, T> {
        #[pin]
        source: Slot<S, Infallible>,
        held: Option<T>,
    }
}

impl<S, T> Lane<S, T> {
    #[inline]
    pub(super) const fn new(source: S) -> Self {
        Self { source: Slot::new(source), held: None }
    }

    #[inline]
    pub(super) const fn is_holding(&self) -> bool {
        self.held.is_some()
    }

    #[inline]
    pub(super) fn held(self: Pin<&mut Self>) -> &mut Option<T> {
        self.project().held
    }
}

impl<S: Stream, T> Lane<S, T> {
    /// Polls the source, and drops it as it ends. `None` if it had ended before.
    #[inline]
    pub(super) fn pull(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Option<Poll<Option<S::Item>>> {
        self.project().source.poll_item(cx)
    }

    /// The items still to come from the source, without the held one.
    pub(super) fn size_hint(&self) -> (usize, Option<usize>) {
        self.source.items_left()
    }
}

impl<S: Stream> Slot<S, Infallible> {
    /// Polls the stream, and drops it as it ends. `None` if it had ended before.
    #[inline]
    pub(super) fn poll_item(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Option<Poll<Option<S::Item>>> {
        let polled = self.as_mut().input()?.poll_next(cx);
        if matches!(polled, Poll::Ready(None)) {
            self.set(Self::Empty);
        }
        Some(polled)
    }

    pub(super) fn items_left(&self) -> (usize, Option<usize>) {
        match self {
            Self::Running { input } => input.size_hint(),
            Self::Done { .. } | Self::Empty => (0, Some(0)),
        }
    }
}

/// Takes the item of a lane that must hold one.
pub struct TakeItem;

impl<S, T> Extract<Lane<S, T>> for TakeItem {
    type Value = T;

    #[inline]
    fn extract(lane: Pin<&mut Lane<S, T>>) -> T {
        lane.held().take().expect("a row is taken only when it is full")
    }
}

/// Takes the item of a lane, if it holds one.
pub struct TakeAny;

impl<S, T> Extract<Lane<S, T>> for TakeAny {
    type Value = Option<T>;

    #[inline]
    fn extract(lane: Pin<&mut Lane<S, T>>) -> Option<T> {
        lane.held().take()
    }
}

/// Clones the item of a lane that must hold one.
pub struct CloneItem;

impl<S, T: Clone> Extract<Lane<S, T>> for CloneItem {
    type Value = T;

    #[inline]
    fn extract(lane: Pin<&mut Lane<S, T>>) -> T {
        lane.held().clone().expect("a row is cloned only when it is full")
    }
}

impl<S, T> Extract<Lane<S, T>> for Clear {
    type Value = ();

    #[inline]
    fn extract(lane: Pin<&mut Lane<S, T>>) {
        let mut lane = lane.project();
        lane.source.set(Slot::Empty);
        *lane.held = None;
    }
}
