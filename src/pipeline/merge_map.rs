//! The maps whose jobs are whole pipelines.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::{Chained, IntoStages, Stages};
use crate::engine::pool::{Change, Member, Members, Order};
use crate::engine::stream_slot::StreamSlot;
use crate::pinned::Vacant;
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::hint::Hint;
use crate::stream::maps::jobs::{Fault, Halt, Jobs, poll_stream, streams_left};
use crate::stream::maps::upstream::Upstream;
use crate::stream::maps::window::{Window, answer_from_window};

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

    const GIVES_MANY: bool = true;
    const WORKS_WHILE_HOLDING: bool = true;

    fn take_output(self: Pin<&mut Self>) -> Option<(T, bool)> {
        self.project().slot.take_output()
    }

    fn stop(self: Pin<&mut Self>) {
        self.project().slot.stop();
    }
}

impl<S: Stages, T> Inner<S, T> {
    fn of(inner: impl IntoStages<Stages = S>) -> Self {
        Self { slot: StreamSlot::new(inner.into_stages()) }
    }

    fn salvage(self: Pin<&mut Self>) {
        let mut slot = self.project().slot;
        if !slot.as_mut().stream().is_some_and(Progress::__salvage) {
            slot.stop();
        }
    }

    /// `A` is what the stages were made of, and `keep` says what to hold of an item.
    fn poll<A: IntoStages>(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        keep: impl FnOnce(S::Item) -> Option<T>,
    ) -> Change {
        let mut slot = self.project().slot;
        if slot.as_mut().is_holding() {
            slot.stream().into_iter().for_each(|stages| stages.poll_progress(cx));
            return Change::Pending;
        }
        let change = poll_stream(slot, cx, keep);
        // Stages that have given an item have left no waker, so they stay due.
        if A::HAS_WORK && matches!(change, Change::Finished) {
            cx.waker().wake_by_ref();
        }
        change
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
        Some(members.launch(|| Inner::of(self.0(item))))
    }

    fn poll(&mut self, job: Pin<&mut Inner<Job, T>>, cx: &mut Context<'_>) -> Change {
        job.poll::<A>(cx, Some)
    }

    fn salvage(job: Pin<&mut Inner<Job, T>>) {
        job.salvage();
    }

    fn wrap(output: T) -> T {
        output
    }

    fn size_hint(&self, items: Hint) -> Hint {
        streams_left(items)
    }
}

/// Each job is a pipeline or a plain stream of `Result`s, and the source can fail too.
struct TryPipelines<F, E> {
    make_inner: F,
    fault: Fault<E>,
}

impl<Item, F, A, Job, T, E> Jobs<Result<Item, E>, Inner<Job, T>> for TryPipelines<F, E>
where
    F: FnMut(Item) -> A,
    A: IntoStages<Stages = Job>,
    Job: Stages<Item = Result<T, E>>,
{
    type Output = Result<T, E>;

    fn launch(
        &mut self,
        item: Result<Item, E>,
        members: &mut Members<Inner<Job, T>>,
    ) -> Option<usize> {
        let item = self.fault.check(item)?;
        Some(members.launch(|| Inner::of((self.make_inner)(item))))
    }

    fn poll(&mut self, job: Pin<&mut Inner<Job, T>>, cx: &mut Context<'_>) -> Change {
        // The poll of an inner pipeline could start jobs.
        if self.fault.halt().is_some() {
            return Change::Pending;
        }
        job.poll::<A>(cx, |item| self.fault.check(item))
    }

    fn salvage(job: Pin<&mut Inner<Job, T>>) {
        job.salvage();
    }

    fn wrap(output: T) -> Result<T, E> {
        Ok(output)
    }

    fn size_hint(&self, items: Hint) -> Hint {
        self.fault.size_hint(streams_left(items))
    }

    fn halt(&self) -> Option<Halt> {
        self.fault.halt()
    }

    fn take_last(&mut self) -> Option<Result<T, E>> {
        self.fault.take()
    }
}

macro_rules! merging_map {
    (
        $method:literal, $Name:ident<$($E:ident)?>, $Jobs:ty = $jobs:expr, $Item:ty => $Output:ty
    ) => {
        pin_project! {
            #[doc = concat!("The stage that [`Pipeline::", $method, "`](super::Pipeline::", $method, ") adds.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, F, Job, T $(, $E)?> {
                #[pin]
                window: Window<Chained<S>, $Jobs, Inner<Job, T>>,
            }
        }

        impl<S: Progress, F, Job, T $(, $E)?> $Name<S, F, Job, T $(, $E)?> {
            #[track_caller]
            pub(super) fn new(earlier: S, limit: usize, make_inner: F) -> Self {
                let (source, upstream) = (Chained::new(earlier), Some(Upstream::new()));
                Self { window: Window::new(source, upstream, limit, ($jobs)(make_inner), Order::Completion) }
            }
        }

        impl<S, F, A, Job, T, $($E,)? Input> Stream for $Name<S, F, Job, T $(, $E)?>
        where
            S: Stages<Item = $Item>,
            F: FnMut(Input) -> A,
            A: IntoStages<Stages = Job>,
            Job: Stages<Item = $Output>,
        {
            type Item = $Output;

            fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<$Output>> {
                self.project().window.poll_next(cx)
            }

            fn size_hint(&self) -> Hint {
                self.window.size_hint()
            }
        }

        impl<S, F, A, Job, T, $($E,)? Input> Progress for $Name<S, F, Job, T $(, $E)?>
        where
            S: Stages<Item = $Item>,
            F: FnMut(Input) -> A,
            A: IntoStages<Stages = Job>,
            Job: Stages<Item = $Output>,
        {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().window.poll_progress(cx);
            }

            answer_from_window!();
        }

        opaque_debug!($Name<S, F, Job, T $(, $E)?>, |map| map.window);
    };
}

merging_map!("merge_map", MergeMap<>, Pipelines<F> = Pipelines, Input => T);

merging_map! {
    "try_merge_map", TryMergeMap<E>,
    TryPipelines<F, E> = |make_inner| TryPipelines { make_inner, fault: Fault::NONE },
    Result<Input, E> => Result<T, E>
}
