//! A source, and a bounded number of jobs made from its items.

use core::convert::Infallible;
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::jobs::{Halt, Jobs};
use crate::engine::pool::{Change, Driver, Key, Member, Members, Order, Pool};
use crate::engine::slot::Slot;
use crate::pinned::Nudge;
use crate::stream::hint::{self, Hint};
use crate::wake::{Rotation, Supply, is_backlog};

/// How to keep a source going that has work in flight of its own.
pub(super) type Upstream<S> = Option<Nudge<S>>;

/// What last came of the source in a run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pulled {
    Nothing,
    Item,
    /// It, or the stage that it is, will wake the task.
    Pending,
}

pin_project! {
    pub(super) struct Window<S, J, M> {
        pool: Pool<M>,
        #[pin]
        source: Slot<S, Infallible>,
        upstream: Upstream<S>,
        // `None` once the map has ended.
        jobs: Option<J>,
        limit: usize,
        rotation: Rotation,
        source_leads: bool,
        // The source was pending when it was last polled.
        source_waits: bool,
        pub(super) is_nudged: bool,
    }
}

impl<S, J, M> Window<S, J, M> {
    #[inline]
    pub(super) fn new(source: S, upstream: Upstream<S>, limit: usize, jobs: J, order: Order) -> Self
    where
        M: Member,
    {
        Self {
            pool: Pool::new(order),
            source: Slot::new(source),
            upstream,
            jobs: Some(jobs),
            limit: limit.max(1),
            rotation: Rotation::new(),
            source_leads: false,
            source_waits: false,
            is_nudged: false,
        }
    }

    pub(super) fn jobs(&mut self) -> Option<&mut J> {
        self.jobs.as_mut()
    }

    pub(super) fn is_over(&self) -> bool {
        self.jobs.is_none()
    }

    /// Drops the source and the jobs.
    #[inline(never)]
    pub(super) fn close(self: Pin<&mut Self>) {
        let this = self.project();
        *this.jobs = None;
        this.pool.clear();
        this.source.clear();
    }
}

impl<S: Stream, J, M> Window<S, J, M> {
    fn poll_upstream(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let this = self.project();
        if let (Some(nudge), Some(source)) = (this.upstream, this.source.input()) {
            nudge.send(source, cx);
        }
    }

    /// Sees to it that the task is woken when this stage or an earlier one has more to do.
    #[inline(never)]
    fn pend(mut self: Pin<&mut Self>, pulled: Pulled, cx: &mut Context<'_>) {
        if pulled != Pulled::Pending {
            self.as_mut().poll_upstream(cx);
        }
        let this = self.project();
        this.pool.fit();
        this.pool.scheduler.pend(cx);
        // A source that waits may have been refused, and so may the jobs of an earlier stage.
        *this.source_leads =
            (*this.source_waits || this.upstream.is_some()) && this.rotation.swaps();
        if *this.source_leads {
            this.pool.scheduler.let_newcomers_lead();
        }
    }
}

impl<S: Stream, J: Jobs<S::Item, M>, M: Member> Window<S, J, M> {
    #[inline]
    pub(super) fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<J::Output>> {
        if mem::take(self.as_mut().project().is_nudged) {
            self.poll_progress(cx);
            return Poll::Pending;
        }
        let mut pulled = Pulled::Nothing;
        let this = self.as_mut().project();
        if this.pool.scheduler.must_yield() {
            this.rotation.give_up_order();
        } else {
            pulled = self.as_mut().run(true, cx);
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
        self.pend(pulled, cx);
        Poll::Pending
    }

    /// Keeps the work going without handing anything out.
    pub(super) fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let pulled = self.as_mut().run(false, cx);
        self.pend(pulled, cx);
    }

    /// Polls the jobs that are due, and fills the window.
    #[inline]
    fn run(mut self: Pin<&mut Self>, is_taking: bool, cx: &mut Context<'_>) -> Pulled {
        let mut pulled = Pulled::Nothing;
        let this = self.as_mut().project();
        if mem::take(this.source_leads) && this.pool.len() >= *this.limit {
            self.as_mut().poll_upstream(cx);
            pulled = Pulled::Pending;
        }
        let mut this = self.project();
        let Some(jobs) = this.jobs else { return pulled };
        let (source, source_waits) = (this.source.as_mut(), &mut *this.source_waits);
        let feed =
            Feed { source, source_waits, pulled: &mut pulled, jobs, limit: *this.limit, is_taking };
        let _ = this.pool.run(feed, cx);
        // An earlier stage that is not pulled from is kept going only before a yield.
        let is_left_out = pulled == Pulled::Nothing && this.upstream.is_some();
        if (*this.source_waits || is_left_out) && this.source.as_mut().is_running() {
            this.pool.scheduler.note_wait();
        }
        if let Some(halt) = jobs.halt() {
            if halt == Halt::DropJobs && this.pool.members.running() > 0 {
                this.pool.members.evict_unavailable();
            }
            this.source.clear();
        }
        pulled
    }

    pub(super) fn size_hint(&self) -> Hint {
        let items = hint::add(self.source.items_left(), (self.pool.len(), Some(self.pool.len())));
        self.jobs.as_ref().map_or(hint::NOTHING, |jobs| jobs.size_hint(items))
    }
}

/// Makes jobs of the source's items, as long as there is room.
struct Feed<'a, S, J> {
    source: Pin<&'a mut Slot<S, Infallible>>,
    pulled: &'a mut Pulled,
    source_waits: &'a mut bool,
    jobs: &'a mut J,
    limit: usize,
    /// Whether the caller will take an output if there is one.
    is_taking: bool,
}

impl<S: Stream, J: Jobs<S::Item, M>, M: Member> Driver<M> for Feed<'_, S, J> {
    const SUPPLY: Supply = Supply::Endless;

    #[inline(always)]
    fn newcomers(&self, members: &Members<M>) -> usize {
        let is_dry = *self.pulled == Pulled::Pending && *self.source_waits;
        if members.len() < self.limit && !is_dry { usize::MAX } else { 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_next(&mut self, members: &mut Members<M>, cx: &mut Context<'_>) -> Option<usize> {
        // One job starts even behind a backlog, which busy streams can keep up for ever.
        let prefers_output = is_backlog(members.finished())
            && *self.pulled == Pulled::Item
            && self.is_taking
            && members.has_output();
        if members.len() >= self.limit || self.jobs.halt().is_some() || prefers_output {
            return None;
        }
        let polled = self.source.as_mut().poll_item(cx)?;
        *self.source_waits = polled.is_pending();
        *self.pulled = if polled.is_pending() { Pulled::Pending } else { Pulled::Item };
        let Poll::Ready(item) = polled else { return None };
        Some(members.launch(self.jobs.make(item?)?))
    }

    #[inline(always)]
    fn poll(&mut self, _: Key, job: Pin<&mut M>, cx: &mut Context<'_>) -> Change {
        self.jobs.poll(job, cx)
    }
}
