//! A source, and a bounded number of jobs made from its items.

use core::convert::Infallible;
use core::fmt::DebugStruct;
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::jobs::{Halt, Jobs};
use crate::engine::pool::{Change, Driver, Key, Member, Members, Order, Pool};
use crate::pinned::Nudge;
use crate::pinned::slot::Slot;
use crate::stream::hint::{self, Hint};
use crate::stuck::Hush;
use crate::wake::tuning::{BACKLOG, STARTS_PER_POLL};

/// How to keep a source going that has work in flight of its own.
pub(crate) type Upstream<S> = Option<Nudge<S>>;

pin_project! {
    pub(crate) struct Window<S, J, M> {
        pool: Pool<M>,
        #[pin]
        source: Slot<S, Infallible>,
        upstream: Upstream<S>,
        // `None` once the map has ended.
        jobs: Option<J>,
        limit: usize,
        pub(crate) is_nudged: bool,
    }
}

impl<S, J, M> Window<S, J, M> {
    pub(crate) fn new(source: S, upstream: Upstream<S>, limit: usize, jobs: J, order: Order) -> Self
    where
        M: Member,
    {
        Self {
            pool: Pool::new(order),
            source: Slot::new(source),
            upstream,
            jobs: Some(jobs),
            limit: limit.max(1),
            is_nudged: false,
        }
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
        if mem::take(this.is_nudged) {
            self.poll_progress(cx);
            return Poll::Pending;
        }
        if !this.pool.scheduler.must_yield() {
            self.as_mut().run(true, cx);
            let this = self.as_mut().project();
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

    /// Keeps the work going without handing anything out.
    pub(crate) fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        self.as_mut().run(false, cx);
        self.project().pool.pend(cx);
    }

    /// Polls the jobs that are due, and fills the window.
    fn run(self: Pin<&mut Self>, is_taking: bool, cx: &mut Context<'_>) {
        let mut this = self.project();
        let Some(jobs) = this.jobs else { return };
        let (source, upstream, limit) = (this.source.as_mut(), &*this.upstream, *this.limit);
        let standing = Standing::Unattended;
        let feed = Feed { source, upstream, jobs, limit, is_taking, pulled: 0, standing };
        let _ = this.pool.run(feed, cx);
        if let Some(halt) = jobs.halt() {
            let _unwanted = Hush::new();
            if halt == Halt::DropJobs && this.pool.members.running() > 0 {
                this.pool.members.evict_unavailable();
            }
            this.source.clear();
        }
    }

    pub(crate) fn size_hint(&self) -> Hint {
        let items = hint::add(self.source.items_left(), (self.pool.len(), Some(self.pool.len())));
        self.jobs.as_ref().map_or(hint::NOTHING, |jobs| jobs.size_hint(items))
    }
}

/// The source in its place on the lap. It makes jobs while there is room, and otherwise keeps an
/// earlier stage going.
struct Feed<'a, S, J> {
    source: Pin<&'a mut Slot<S, Infallible>>,
    upstream: &'a Upstream<S>,
    jobs: &'a mut J,
    limit: usize,
    /// Whether the caller will take an output if there is one.
    is_taking: bool,
    /// The items that the source has given in this run.
    pulled: usize,
    standing: Standing,
}

/// What came of the latest call of the source in this run. A run can come to its place twice, and
/// to repeat a call would double the polls at each stage of a chain.
#[derive(PartialEq)]
enum Standing {
    /// There was none, or it gave an item. Either way the source need not wake the task.
    Unattended,
    /// It was nudged, and wakes the task when its work can go on. It may have items.
    Nudged,
    /// It was asked for an item, and wakes the task when it has one.
    Dry,
}

impl<S, J> Feed<'_, S, J> {
    /// Whether the source has had a turn, and the caller will be back without being woken.
    fn may_rest<M>(&self, members: &mut Members<M>) -> bool {
        self.pulled > 0 && self.is_taking && members.has_output()
    }
}

impl<S: Stream, J: Jobs<S::Item, M>, M: Member> Driver<M> for Feed<'_, S, J> {
    /// A source may never run dry, so it claims as many turns as the jobs have had.
    fn newcomers(&self, members: &Members<M>) -> usize {
        members.len_in_run()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_next(
        &mut self,
        members: &mut Members<M>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<usize>> {
        if self.standing == Standing::Dry
            || self.jobs.halt().is_some()
            || (members.finished() >= BACKLOG && self.may_rest(members))
        {
            return Poll::Ready(None);
        }
        if members.len_in_run() >= self.limit {
            let is_owed = self.standing == Standing::Unattended;
            let nudge = self.upstream.as_ref().filter(|_| is_owed && !self.may_rest(members));
            let (Some(nudge), Some(source)) = (nudge, self.source.as_mut().input()) else {
                return Poll::Ready(None);
            };
            nudge.send(source, cx);
            self.standing = Standing::Nudged;
            return Poll::Pending;
        }
        if self.pulled == STARTS_PER_POLL {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        let polled = self.source.as_mut().poll_item(cx);
        let is_dry = matches!(polled, Some(Poll::Pending));
        self.standing = if is_dry { Standing::Dry } else { Standing::Unattended };
        let Some(item) = ready!(polled.unwrap_or(Poll::Ready(None))) else {
            return Poll::Ready(None);
        };
        self.pulled += 1;
        Poll::Ready(self.jobs.launch(item, members))
    }

    #[inline]
    fn poll(&mut self, _: Key, job: Pin<&mut M>, cx: &mut Context<'_>) -> Change {
        self.jobs.poll(job, cx)
    }
}
