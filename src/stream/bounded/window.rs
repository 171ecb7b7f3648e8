//! A source, and a bounded number of jobs made from its items.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::pool::{Order, Pool};
use crate::engine::slot::Slot;
use crate::stream::hint::{self, Hint};
use crate::wake::{Rotation, budget_is_known_spent};

// These two matter only under a huge limit, on a source that is always ready.

/// No job is added while this many outputs wait for a consumer who could take them.
const MOST_WAITING: usize = 1024;
/// The task yields once it has added this many jobs in one poll.
const MOST_ADDED: usize = 16_384;

pin_project! {
    pub(super) struct Window<S, F, Job, T> {
        jobs: Pool<Job, T>,
        #[pin]
        source: Slot<S, Infallible>,
        make_job: Option<F>,
        limit: usize,
        rotation: Rotation,
    }
}

impl<S, F, Job, T> Window<S, F, Job, T> {
    pub(super) fn new(source: S, limit: usize, make_job: F, order: Order) -> Self {
        Self {
            jobs: Pool::new(order),
            source: Slot::new(source),
            make_job: Some(make_job),
            limit: limit.max(1),
            rotation: Rotation::new(),
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.make_job.is_none()
    }

    /// Drops the source and the jobs.
    pub(super) fn close(self: Pin<&mut Self>) {
        let mut this = self.project();
        *this.make_job = None;
        this.jobs.close();
        this.source.set(Slot::Empty);
    }
}

impl<S, F, A, Job, T> Window<S, F, Job, T>
where
    S: Stream,
    F: FnMut(S::Item) -> A,
    A: IntoFuture<IntoFuture = Job>,
    Job: Future<Output = T>,
{
    #[inline]
    pub(super) fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let wants_more = self.as_mut().fill(cx);
        let this = self.as_mut().project();
        if let Some((_, output)) = this.jobs.next_output(cx) {
            *this.rotation = Rotation::new();
            return Poll::Ready(Some(output));
        }
        if this.jobs.len() == 0 && !this.source.is_running() {
            self.close();
            return Poll::Ready(None);
        }
        self.wait(wants_more, cx);
        Poll::Pending
    }

    /// Keeps the work going without handing anything out.
    pub(super) fn poll_jobs(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let wants_more = self.as_mut().fill(cx);
        self.as_mut().project().jobs.run(cx);
        self.wait(wants_more, cx);
    }

    fn wait(self: Pin<&mut Self>, wants_more: bool, cx: &Context<'_>) {
        self.project().rotation.turn(2);
        if wants_more {
            cx.waker().wake_by_ref();
        }
    }

    /// Adds jobs while there is room. Returns `true` if it left off only to let the task yield.
    #[inline]
    fn fill(self: Pin<&mut Self>, cx: &mut Context<'_>) -> bool {
        let mut this = self.project();
        let Some(make_job) = this.make_job else { return false };
        // The source usually goes first, but must not use up the task's budget every time.
        if this.rotation.start() == 1 {
            this.jobs.run(cx);
        }
        for _ in 0..MOST_ADDED {
            let jobs = &mut *this.jobs;
            let backed_up = || jobs.finished() >= MOST_WAITING || budget_is_known_spent();
            if jobs.len() >= *this.limit || (backed_up() && jobs.has_output()) {
                return false;
            }
            let Some(Poll::Ready(Some(item))) = this.source.as_mut().poll_item(cx) else {
                return false;
            };
            if !jobs.launch(make_job(item).into_future()) {
                break;
            }
        }
        true
    }

    pub(super) fn size_hint(&self) -> Hint {
        hint::add(self.source.items_left(), (self.jobs.len(), Some(self.jobs.len())))
    }
}
