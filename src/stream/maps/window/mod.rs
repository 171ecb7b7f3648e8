//! A source, and a bounded number of jobs made from its items.

#[cfg(feature = "std")]
mod answers;
mod feed;

use core::convert::Infallible;
use core::fmt::DebugStruct;
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll};

#[cfg(feature = "std")]
pub(crate) use answers::answer_from_window;
use feed::{Feed, Intake};
use futures_core::Stream;
use pin_project_lite::pin_project;

use super::jobs::{Halt, Jobs};
use super::upstream::Upstream;
use crate::engine::pool::{Member, Order, Pool};
use crate::pinned::slot::Slot;
use crate::stream::hint::{self, Hint};
use crate::stuck::Hush;

pin_project! {
    pub(crate) struct Window<S, J, M> {
        pool: Pool<M>,
        #[pin]
        source: Slot<S, Infallible>,
        intake: Intake<S>,
        // `None` once the map has ended.
        jobs: Option<J>,
        // The user has chosen the capacity.
        has_run_ahead: bool,
        // It has dropped what an error makes it drop.
        has_halted: bool,
        // The next poll is for progress, and gives no item.
        pub(crate) is_nudged: bool,
    }
}

impl<S, J, M> Window<S, J, M> {
    pub(crate) fn new(
        source: S,
        upstream: Option<Upstream<S>>,
        limit: usize,
        jobs: J,
        order: Order,
    ) -> Self
    where
        M: Member,
    {
        Self {
            pool: Pool::new(order),
            source: Slot::new(source),
            intake: Intake { upstream, limit: limit.max(1), capacity: limit.max(1) },
            jobs: Some(jobs),
            has_run_ahead: false,
            has_halted: false,
            is_nudged: false,
        }
    }

    /// Makes room for so many items beyond the limit.
    pub(crate) fn run_ahead(&mut self, items: usize) {
        self.intake.capacity = self.intake.limit.saturating_add(items);
        self.has_run_ahead = true;
    }

    /// The same window, which must not have been polled, with other jobs. It runs ahead by `items`
    /// unless the user says otherwise.
    #[cfg(feature = "std")]
    pub(crate) fn with_jobs<K, N: Member>(
        mut self,
        items: usize,
        change: impl FnOnce(J) -> K,
    ) -> Window<S, K, N> {
        if !self.has_run_ahead {
            self.run_ahead(items);
        }
        let Self { pool, source, intake, jobs, has_run_ahead, has_halted, is_nudged } = self;
        let (pool, jobs) = (Pool::new(pool.members.order()), jobs.map(change));
        Window { pool, source, intake, jobs, has_run_ahead, has_halted, is_nudged }
    }

    pub(crate) fn jobs(&mut self) -> Option<&mut J> {
        self.jobs.as_mut()
    }

    pub(crate) fn is_over(&self) -> bool {
        self.jobs.is_none()
    }

    pub(crate) fn describe(&self, fields: &mut DebugStruct<'_, '_>)
    where
        M: Member,
    {
        if !self.is_over() {
            self.pool.members.describe(fields);
        }
    }

    /// Drops the source and the jobs.
    pub(crate) fn close(self: Pin<&mut Self>) {
        let this = self.project();
        let _unwanted = Hush::new();
        *this.jobs = None;
        this.pool.clear();
        this.source.clear();
    }
}

impl<S: Stream, J: Jobs<S::Item, M>, M: Member> Window<S, J, M> {
    #[inline]
    pub(crate) fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<J::Output>> {
        let this = self.as_mut().project();
        if !*this.is_nudged && this.pool.scheduler.must_yield() {
            this.pool.pend(cx);
            return Poll::Pending;
        }
        self.poll(cx)
    }

    /// Keeps the work going without handing anything out.
    #[inline]
    pub(crate) fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        *self.as_mut().project().is_nudged = true;
        let _pending = self.poll(cx);
    }

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<J::Output>> {
        let is_taking = !mem::take(self.as_mut().project().is_nudged);
        self.as_mut().run(is_taking, cx);
        let this = self.as_mut().project();
        if is_taking {
            if let Some((_, output)) = this.pool.take_output() {
                return Poll::Ready(Some(J::wrap(output)));
            }
            if this.pool.len() == 0 && !this.source.is_running() {
                let last = this.jobs.as_mut().and_then(J::take_last);
                self.close();
                return Poll::Ready(last);
            }
        }
        self.project().pool.pend(cx);
        Poll::Pending
    }

    /// Polls the jobs that are due, and fills the window.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(self: Pin<&mut Self>, is_taking: bool, cx: &mut Context<'_>) {
        let mut this = self.project();
        let Some(jobs) = this.jobs else { return };
        let _ = this.pool.run(Feed::new(this.source.as_mut(), this.intake, jobs, is_taking), cx);
        if let Some(halt) = jobs.halt().filter(|_| !*this.has_halted) {
            let _unwanted = Hush::new();
            match halt {
                Halt::DropJobs => this.pool.members.evict_unavailable(),
                Halt::FinishJobs => this.pool.members.evict_parked(),
            }
            this.source.clear();
            *this.has_halted = true;
        }
    }

    pub(crate) fn size_hint(&self) -> Hint {
        let items = hint::add(self.source.items_left(), (self.pool.len(), Some(self.pool.len())));
        self.jobs.as_ref().map_or(hint::NOTHING, |jobs| jobs.size_hint(items))
    }
}
