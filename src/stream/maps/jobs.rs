//! The three kinds of job that a map makes of its items.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;

use crate::engine::pool::{Change, Member, Members, poll_future};
use crate::engine::stream_slot::StreamSlot;
use crate::pinned::slot::Slot;
use crate::stream::hint::Hint;

/// What becomes of the running jobs after an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    DropJobs,
    FinishJobs,
}

/// Makes a job of the type `M` of each `Item`, and polls it.
pub(crate) trait Jobs<Item, M: Member> {
    /// What the map gives.
    type Output;

    /// Adds the item's job and gives its index, or `None` if the item has to wait or has halted the map.
    fn launch(&mut self, item: Item, members: &mut Members<M>) -> Option<usize>;

    /// Gives the slot that a job has left to an item that has been waiting, if one may take it.
    fn resume(&mut self, _: &mut Members<M>) -> Option<usize> {
        None
    }

    fn poll(&mut self, job: Pin<&mut M>, cx: &mut Context<'_>) -> Change;

    /// Has a job that is a stream end soon, after a panic in it or elsewhere.
    #[cfg(feature = "std")]
    fn salvage(job: Pin<&mut M>) {
        job.stop();
    }

    fn wrap(output: M::Output) -> Self::Output;

    /// The map's size hint, given that of the items that have yet to go through it.
    fn size_hint(&self, items: Hint) -> Hint;

    fn halt(&self) -> Option<Halt> {
        None
    }

    /// What the map gives after all outputs.
    fn take_last(&mut self) -> Option<Self::Output> {
        None
    }
}

/// The two halves of [`Jobs::launch`] for futures, between which an item can wait.
pub(crate) trait FutureMaker<Item, Input, Job, T> {
    /// What the user's closure is to be given, or `None` if the item has halted the map.
    fn accept(&mut self, item: Item) -> Option<Input>;

    fn make(&mut self, input: Input) -> Slot<Job, T>;
}

/// Each job is a future.
pub(crate) struct FutureJobs<F>(pub(crate) F);

impl<Item, F, A, Job, T> Jobs<Item, Slot<Job, T>> for FutureJobs<F>
where
    F: FnMut(Item) -> A,
    A: IntoFuture<IntoFuture = Job>,
    Job: Future<Output = T>,
{
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn launch(&mut self, item: Item, members: &mut Members<Slot<Job, T>>) -> Option<usize> {
        Some(members.launch(|| self.make(item)))
    }

    #[inline(always)]
    fn poll(&mut self, job: Pin<&mut Slot<Job, T>>, cx: &mut Context<'_>) -> Change {
        poll_future(job, cx)
    }

    fn wrap(output: T) -> T {
        output
    }

    fn size_hint(&self, items: Hint) -> Hint {
        items
    }
}

impl<Item, F, A, Job, T> FutureMaker<Item, Item, Job, T> for FutureJobs<F>
where
    F: FnMut(Item) -> A,
    A: IntoFuture<IntoFuture = Job>,
{
    fn accept(&mut self, item: Item) -> Option<Item> {
        Some(item)
    }

    #[inline(always)]
    fn make(&mut self, item: Item) -> Slot<Job, T> {
        Slot::of(self.0(item))
    }
}

/// The first error of a map's source or of its jobs.
pub(crate) struct Fault<E> {
    error: Option<E>,
    on_error: Halt,
}

impl<E> Fault<E> {
    pub(crate) const NONE: Self = Self { error: None, on_error: Halt::DropJobs };

    /// Gives the value, or else notes the error.
    #[inline]
    pub(crate) fn check<T>(&mut self, outcome: Result<T, E>) -> Option<T> {
        outcome.map_err(|error| self.note(error)).ok()
    }

    #[cold]
    fn note(&mut self, error: E) {
        self.error.get_or_insert(error);
    }

    pub(crate) fn halt(&self) -> Option<Halt> {
        self.error.as_ref().map(|_| self.on_error)
    }

    pub(crate) fn take<T>(&mut self) -> Option<Result<T, E>> {
        self.error.take().map(Err)
    }

    /// The size hint of a map, given what it would be if nothing could fail.
    pub(crate) fn size_hint(&self, (fewest, most): Hint) -> Hint {
        let error = usize::from(self.error.is_some());
        (fewest.min(1).max(error), most.and_then(|most| most.checked_add(error)))
    }
}

/// Each job is a future that can fail, and so can the source.
pub(crate) struct TryFutureJobs<F, E> {
    make_job: F,
    fault: Fault<E>,
}

impl<F, E> TryFutureJobs<F, E> {
    pub(crate) const fn new(make_job: F) -> Self {
        Self { make_job, fault: Fault::NONE }
    }

    pub(crate) fn finish_jobs_on_error(&mut self) {
        self.fault.on_error = Halt::FinishJobs;
    }
}

impl<Item, F, A, Job, T, E> Jobs<Result<Item, E>, Slot<Job, T>> for TryFutureJobs<F, E>
where
    F: FnMut(Item) -> A,
    A: IntoFuture<IntoFuture = Job>,
    Job: Future<Output = Result<T, E>>,
{
    type Output = Result<T, E>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn launch(
        &mut self,
        item: Result<Item, E>,
        members: &mut Members<Slot<Job, T>>,
    ) -> Option<usize> {
        let input = FutureMaker::<_, _, Job, T>::accept(self, item)?;
        Some(members.launch(|| self.make(input)))
    }

    #[inline(always)]
    fn poll(&mut self, mut job: Pin<&mut Slot<Job, T>>, cx: &mut Context<'_>) -> Change {
        match job.as_mut().poll_input(cx) {
            Some(Poll::Ready(Ok(output))) => {
                job.keep(output);
                Change::Finished
            }
            Some(Poll::Ready(Err(error))) => {
                self.fault.note(error);
                // One that is to be dropped stays for now, as a gap that later outputs may not pass.
                if self.fault.on_error == Halt::FinishJobs {
                    Change::Ended
                } else {
                    Change::Pending
                }
            }
            Some(Poll::Pending) | None => Change::Pending,
        }
    }

    fn wrap(output: T) -> Result<T, E> {
        Ok(output)
    }

    fn size_hint(&self, items: Hint) -> Hint {
        self.fault.size_hint(items)
    }

    fn halt(&self) -> Option<Halt> {
        self.fault.halt()
    }

    fn take_last(&mut self) -> Option<Result<T, E>> {
        self.fault.take()
    }
}

impl<Item, F, A, Job, T, E> FutureMaker<Result<Item, E>, Item, Job, T> for TryFutureJobs<F, E>
where
    F: FnMut(Item) -> A,
    A: IntoFuture<IntoFuture = Job>,
{
    #[inline]
    fn accept(&mut self, item: Result<Item, E>) -> Option<Item> {
        self.fault.check(item)
    }

    #[inline(always)]
    fn make(&mut self, item: Item) -> Slot<Job, T> {
        Slot::of((self.make_job)(item))
    }
}

/// Each job is a stream, which holds at most one item until that is handed out.
pub(crate) struct StreamJobs<F>(pub(crate) F);

impl<Item, F, Job, T> Jobs<Item, StreamSlot<Job, T>> for StreamJobs<F>
where
    F: FnMut(Item) -> Job,
    Job: Stream<Item = T>,
{
    type Output = T;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn launch(&mut self, item: Item, members: &mut Members<StreamSlot<Job, T>>) -> Option<usize> {
        Some(members.launch(|| StreamSlot::new(self.0(item))))
    }

    #[inline(always)]
    fn poll(&mut self, job: Pin<&mut StreamSlot<Job, T>>, cx: &mut Context<'_>) -> Change {
        poll_stream(job, cx, Some)
    }

    fn wrap(output: T) -> T {
        output
    }

    fn size_hint(&self, items: Hint) -> Hint {
        streams_left(items)
    }
}

/// Polls a job that is a stream, and holds what `keep` makes of its item.
#[inline(always)]
pub(crate) fn poll_stream<S: Stream, T>(
    mut job: Pin<&mut StreamSlot<S, T>>,
    cx: &mut Context<'_>,
    keep: impl FnOnce(S::Item) -> Option<T>,
) -> Change {
    match job.as_mut().pull(cx) {
        Some(Poll::Pending) => Change::Pending,
        Some(Poll::Ready(None)) | None => Change::Ended,
        Some(Poll::Ready(Some(item))) => {
            let held = job.held();
            *held = keep(item);
            if held.is_some() { Change::Finished } else { Change::Pending }
        }
    }
}

/// The size hint of a merge of as many streams as the given hint says.
pub(crate) fn streams_left((_, most): Hint) -> Hint {
    (0, most.filter(|most| *most == 0))
}
