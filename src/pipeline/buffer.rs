//! The stage that takes items ahead of the next.

use alloc::collections::VecDeque;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::fuse::Fuse;
use crate::engine::inquiry::pass_on;
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::hint::{self, Hint};
use crate::stuck::Survey;
use crate::wake::{OwedYield, Stint};

pin_project! {
    /// The stage that [`Pipeline::buffer`](super::Pipeline::buffer) adds.
    #[must_use = "streams do nothing unless polled"]
    pub struct Buffer<S, T> {
        #[pin]
        earlier: Fuse<S>,
        items: VecDeque<T>,
        most: usize,
        owed_yield: OwedYield,
    }
}

impl<S, T> Buffer<S, T> {
    pub(super) fn new(earlier: S, most: usize) -> Self {
        Self {
            earlier: Fuse::new(earlier),
            items: VecDeque::new(),
            most: most.max(1),
            owed_yield: OwedYield::default(),
        }
    }
}

impl<S: Stream<Item = T>, T> Buffer<S, T> {
    /// It is ready once the buffer is full or the earlier stages have ended.
    fn fill(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        let mut this = self.project();
        let mut stint = Stint::new();
        while this.items.len() < *this.most {
            // The jobs of later stages are not polled until this returns.
            if stint.is_over(cx) {
                return Poll::Pending;
            }
            let Some(item) = ready!(this.earlier.as_mut().poll_next(cx)) else { break };
            this.items.push_back(item);
        }
        Poll::Ready(())
    }
}

impl<S: Stream<Item = T>, T> Stream for Buffer<S, T> {
    type Item = T;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        if self.as_mut().project().owed_yield.is_due(cx) {
            return Poll::Pending;
        }
        let filled = self.as_mut().fill(cx);
        let this = self.project();
        let item = this.items.pop_front();
        if filled.is_pending() {
            this.owed_yield.note_pending(item.is_none());
        }
        if item.is_some() { Poll::Ready(item) } else { filled.map(|()| None) }
    }

    fn size_hint(&self) -> Hint {
        hint::add(self.earlier.size_hint(), (self.items.len(), Some(self.items.len())))
    }
}

impl<S: Stream<Item = T> + Progress, T> Progress for Buffer<S, T> {
    fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        if self.as_mut().fill(cx).is_ready() {
            self.project().earlier.poll_progress(cx);
        }
    }

    fn __survey(&self, survey: &mut Survey) {
        self.earlier.__survey(survey);
        survey.add_holder("Buffer", self.items.len());
    }

    pass_on!(earlier: load, salvage);
}

opaque_debug!(Buffer<S, T>);
