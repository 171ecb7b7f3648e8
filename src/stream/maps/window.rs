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

/// How a window takes items from its source.
struct Intake<S> {
    upstream: Upstream<S>,
    /// The most jobs that run.
    limit: usize,
    /// The most items in all, be they jobs, outputs or items that wait to start.
    capacity: usize,
}

impl<S> Intake<S> {
    #[inline(always)]
    fn has_room<M>(&self, members: &Members<M>) -> bool {
        let len = members.len_in_run();
        len < self.limit || (len < self.capacity && members.running_in_run() < self.limit)
    }
}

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
            intake: Intake { upstream, limit: limit.max(1), capacity: limit.max(1) },
            jobs: Some(jobs),
            has_run_ahead: false,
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
        let Self { pool, source, intake, jobs, has_run_ahead, is_nudged } = self;
        let (pool, jobs) = (Pool::new(pool.members.order()), jobs.map(change));
        Window { pool, source, intake, jobs, has_run_ahead, is_nudged }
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
        let (source, intake, standing) =
            (this.source.as_mut(), &*this.intake, Standing::Unattended);
        let _ = this.pool.run(Feed { source, intake, jobs, is_taking, pulled: 0, standing }, cx);
        if let Some(halt) = jobs.halt() {
            let _unwanted = Hush::new();
            let members = &mut this.pool.members;
            match halt {
                Halt::DropJobs if members.len() > members.finished() => members.evict_unavailable(),
                Halt::FinishJobs if members.unstarted() > 0 => members.evict_parked(),
                Halt::DropJobs | Halt::FinishJobs => {}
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
    intake: &'a Intake<S>,
    jobs: &'a mut J,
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

impl<S: Stream, J> Feed<'_, S, J> {
    /// The source's next item, if there is room for it. It is pending if the source has to wake the task.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pull<M>(&mut self, members: &mut Members<M>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        if self.standing == Standing::Dry {
            return Poll::Ready(None);
        }
        if !self.intake.has_room(members) {
            let is_owed = self.standing == Standing::Unattended;
            let nudge =
                self.intake.upstream.as_ref().filter(|_| is_owed && !self.may_rest(members));
            let (Some(nudge), Some(source)) = (nudge, self.source.as_mut().input()) else {
                return Poll::Ready(None);
            };
            nudge.send(source, cx);
            self.standing = Standing::Nudged;
            return Poll::Pending;
        }
        if members.finished() >= BACKLOG && self.may_rest(members) {
            return Poll::Ready(None);
        }
        if self.pulled == STARTS_PER_POLL {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        let polled = self.source.as_mut().poll_item(cx).unwrap_or(Poll::Ready(None));
        self.standing = if polled.is_pending() { Standing::Dry } else { Standing::Unattended };
        self.pulled += usize::from(matches!(polled, Poll::Ready(Some(_))));
        polled
    }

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
        while self.jobs.halt().is_none() {
            if let Some(index) = self.jobs.resume(members) {
                return Poll::Ready(Some(index));
            }
            let Some(item) = ready!(self.pull(members, cx)) else { break };
            if let Some(index) = self.jobs.launch(item, members) {
                return Poll::Ready(Some(index));
            }
        }
        Poll::Ready(None)
    }

    #[inline]
    fn poll(&mut self, _: Key, job: Pin<&mut M>, cx: &mut Context<'_>) -> Change {
        self.jobs.poll(job, cx)
    }
}
