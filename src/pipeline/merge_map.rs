//! The map whose jobs are whole pipelines.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::{Chained, IntoStages, Stages};
use crate::engine::pool::{Change, Member, Members, Order};
use crate::engine::stream_slot::StreamSlot;
use crate::pinned::{Nudged, Vacant};
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::hint::Hint;
use crate::stream::maps::jobs::{Jobs, poll_stream, streams_left};
use crate::stream::maps::window::Window;

pin_project! {
    /// The stages of an inner pipeline, and the item of theirs that waits.
    struct Inner<S, T> {
        #[pin]
        slot: StreamSlot<S, T>,
    }
}

impl<S, T> Vacant for Inner<S, T> {
    fn vacant() -> Self {
        Self { slot: StreamSlot::empty() }
    }
}

impl<S, T> Member for Inner<S, T> {
    type Output = T;

    const WORKS_WHILE_HOLDING: bool = true;

    fn take_output(self: Pin<&mut Self>) -> Option<(T, bool)> {
        self.project().slot.take_output()
    }
}

/// Each job is a pipeline or a plain stream.
struct Pipelines<F>(F);

impl<Item, F, A, Job, T> Jobs<Item, Inner<Job, T>> for Pipelines<F>
where
    F: FnMut(Item) -> A,
    A: IntoStages<Stages = Job>,
    Job: Stages<Item = T>,
{
    type Output = T;

    fn launch(&mut self, item: Item, members: &mut Members<Inner<Job, T>>) -> Option<usize> {
        Some(members.launch(|| Inner { slot: StreamSlot::new(self.0(item).into_stages()) }))
    }

    fn poll(&mut self, job: Pin<&mut Inner<Job, T>>, cx: &mut Context<'_>) -> Change {
        let mut slot = job.project().slot;
        if slot.as_mut().is_holding() {
            slot.stream().into_iter().for_each(|stages| stages.poll_progress(cx));
            return Change::Pending;
        }
        let change = poll_stream(slot, cx);
        // Stages that have given an item have left no waker, so they stay due.
        if A::HAS_WORK && matches!(change, Change::Finished) {
            cx.waker().wake_by_ref();
        }
        change
    }

    fn wrap(output: T) -> T {
        output
    }

    fn size_hint(&self, items: Hint) -> Hint {
        streams_left(items)
    }
}

pin_project! {
    /// The stage that [`Pipeline::merge_map`](super::Pipeline::merge_map) adds.
    #[must_use = "streams do nothing unless polled"]
    pub struct MergeMap<S, F, Job, T> {
        #[pin]
        window: Window<Chained<S>, Pipelines<F>, Inner<Job, T>>,
    }
}

impl<S, F, Job, T> MergeMap<S, F, Job, T> {
    pub(super) fn new(earlier: S, limit: usize, make_inner: F) -> Self {
        let (source, jobs) = (Chained::new(earlier), Pipelines(make_inner));
        Self { window: Window::new(source, Some(Chained::NUDGE), limit, jobs, Order::Completion) }
    }
}

impl<S, F, A, Job, T> Stream for MergeMap<S, F, Job, T>
where
    S: Stages,
    F: FnMut(S::Item) -> A,
    A: IntoStages<Stages = Job>,
    Job: Stages<Item = T>,
{
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        self.project().window.poll_next(cx)
    }

    fn size_hint(&self) -> Hint {
        self.window.size_hint()
    }
}

impl<S, F, A, Job, T> Progress for MergeMap<S, F, Job, T>
where
    S: Stages,
    F: FnMut(S::Item) -> A,
    A: IntoStages<Stages = Job>,
    Job: Stages<Item = T>,
{
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        self.project().window.poll_progress(cx);
    }
}

opaque_debug!(MergeMap<S, F, Job, T>);
