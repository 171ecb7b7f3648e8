//! Two pipelines as one.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::fuse::Fuse;
use crate::engine::inquiry::Load;
use crate::returned::opaque_debug;
use crate::stream::{Progress, hint};
use crate::stuck::Survey;
use crate::wake::{Rotation, Step, Turns};

pin_project! {
    /// The stage that [`Pipeline::merge`](super::Pipeline::merge) adds.
    #[must_use = "streams do nothing unless polled"]
    pub struct Merge<A, B> {
        #[pin]
        first: Fuse<A>,
        #[pin]
        second: Fuse<B>,
        // Who is asked for an item first.
        turns: Turns,
        // Who is kept going first.
        rotation: Rotation,
    }
}

impl<A, B> Merge<A, B> {
    pub(super) fn new(first: A, second: B) -> Self {
        Self {
            first: Fuse::new(first),
            second: Fuse::new(second),
            turns: Turns::new(false),
            rotation: Rotation::new(),
        }
    }
}

impl<A: Stream, B: Stream<Item = A::Item>> Stream for Merge<A, B> {
    type Item = A::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<A::Item>> {
        let mut this = self.project();
        let mut next = None;
        let _ = this.turns.until_item(2, cx, |side, cx| {
            let polled = match side {
                0 => this.first.as_mut().poll_next(cx),
                _ => this.second.as_mut().poll_next(cx),
            };
            let Poll::Ready(item) = polled else { return Step::Pending };
            next = item;
            if next.is_some() { Step::Stop } else { Step::Absent }
        });
        let has_ended = !this.first.is_running() && !this.second.is_running();
        if next.is_some() || has_ended { Poll::Ready(next) } else { Poll::Pending }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        hint::add(self.first.size_hint(), self.second.size_hint())
    }
}

impl<A: Progress, B: Progress> Progress for Merge<A, B> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let mut this = self.project();
        for side in this.rotation.order::<2>() {
            match side {
                0 => this.first.as_mut().poll_progress(cx),
                _ => this.second.as_mut().poll_progress(cx),
            }
        }
    }

    fn __survey(&self, survey: &mut Survey) {
        self.first.__survey(survey);
        self.second.__survey(survey);
    }

    fn __load(self: Pin<&mut Self>) -> Option<Load> {
        let this = self.project();
        Some(this.first.__load()?.plus(this.second.__load()?))
    }

    fn __salvage(self: Pin<&mut Self>) -> bool {
        let this = self.project();
        this.first.__salvage() && this.second.__salvage()
    }
}

opaque_debug!(Merge<A, B>);
