//! The stage that reports to a monitor.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::tally::Gauge;
use crate::engine::inquiry::{Load, pass_on};
use crate::pipeline::Stages;
use crate::returned::opaque_debug;
use crate::stream::Progress;

pin_project! {
    /// The stage that [`Pipeline::watch`](crate::pipeline::Pipeline::watch) adds.
    // The slots before it change only in the polls that it passes on, so it looks after each.
    #[must_use = "streams do nothing unless polled"]
    pub struct Watch<S> {
        #[pin]
        earlier: S,
        gauge: Gauge,
        // The load of stages that do not say, which are taken for a source.
        seen: Load,
    }
}

impl<S> Watch<S> {
    pub(in crate::pipeline) fn new(earlier: S, gauge: Gauge) -> Self {
        Self { earlier, gauge, seen: Load::of_source(false, false) }
    }
}

impl<S: Stages> Stream for Watch<S> {
    type Item = S::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let mut this = self.project();
        let polled = this.earlier.as_mut().poll_next(cx);
        *this.seen = Load::of_source(polled.is_pending(), false);
        let load = match polled {
            Poll::Ready(None) => Load::default(),
            _ => this.earlier.__load().unwrap_or(*this.seen),
        };
        this.gauge.note(load, matches!(polled, Poll::Ready(Some(_))));
        polled
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.earlier.size_hint()
    }
}

impl<S: Progress> Progress for Watch<S> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let mut this = self.project();
        this.earlier.as_mut().poll_progress(cx);
        this.gauge.note(this.earlier.__load().unwrap_or(*this.seen), false);
    }

    pass_on!(earlier: survey, load, salvage);
}

opaque_debug!(Watch<S>);
