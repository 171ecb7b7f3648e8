//! A pipeline as a stream.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::Pipeline;
use super::fuse::Fuse;
use crate::engine::inquiry::pass_on;
use crate::pinned::Lens;
use crate::returned::fused_stream;
use crate::stream::Progress;
use crate::stream::maps::consume::Close;
use crate::stuck::Survey;

pin_project! {
    /// The stream that [`Pipeline::into_stream`](super::Pipeline::into_stream) returns.
    #[must_use = "streams do nothing unless polled"]
    pub struct IntoStream<S> {
        #[pin]
        stages: Fuse<S>,
        lens: Lens<S, Survey>,
    }
}

impl<S> IntoStream<S> {
    pub(super) fn new(Pipeline { stages, lens }: Pipeline<S>) -> Self {
        Self { stages: Fuse::new(stages), lens }
    }

    pub(super) fn survey(&self, survey: &mut Survey) {
        self.stages.get().into_iter().for_each(|stages| self.lens.look(stages, survey));
    }
}

impl<S: Stream> Stream for IntoStream<S> {
    type Item = S::Item;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        self.project().stages.poll_next(cx)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.stages.size_hint()
    }
}

impl<S: Progress> Progress for IntoStream<S> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        self.project().stages.poll_progress(cx);
    }

    pass_on!(stages: survey, load, salvage);
}

impl<S: Stream + Progress> Close for IntoStream<S> {
    fn close(self: Pin<&mut Self>) {
        self.project().stages.close();
    }
}

fused_stream!(
    IntoStream<S>,
    |stream| stream.stages.has_ended(),
    Survey::of(|all| stream.survey(all))
);
