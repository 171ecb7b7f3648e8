//! A window's source during one run.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;

use crate::engine::pool::{Change, Driver, Key, Member, Members};
use crate::pinned::slot::Slot;
use crate::stream::maps::jobs::Jobs;
use crate::stream::maps::upstream::Upstream;
use crate::wake::tuning::{BACKLOG, STARTS_PER_POLL};

/// How a window takes items from its source.
pub(super) struct Intake<S> {
    pub(super) upstream: Option<Upstream<S>>,
    /// The most jobs that run.
    pub(super) limit: usize,
    /// The most items in all, be they jobs, outputs or items that wait to start.
    pub(super) capacity: usize,
}

impl<S> Intake<S> {
    #[inline(always)]
    fn has_room<M>(&self, members: &Members<M>) -> bool {
        let len = members.len_in_run();
        len < self.limit || (len < self.capacity && members.running_in_run() < self.limit)
    }
}

/// The source in its place on the lap. It makes jobs while there is room, and otherwise keeps an
/// earlier stage going.
pub(super) struct Feed<'a, S, J> {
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

impl<'a, S: Stream, J> Feed<'a, S, J> {
    #[inline(always)]
    pub(super) fn new(
        source: Pin<&'a mut Slot<S, Infallible>>,
        intake: &'a Intake<S>,
        jobs: &'a mut J,
        is_taking: bool,
    ) -> Self {
        Self { source, intake, jobs, is_taking, pulled: 0, standing: Standing::Unattended }
    }

    /// The source's next item, if there is room for it. It is pending if the source has to wake the task.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pull<M>(&mut self, members: &mut Members<M>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        if self.standing == Standing::Dry {
            return Poll::Ready(None);
        }
        if !self.intake.has_room(members) {
            let is_owed = self.standing == Standing::Unattended;
            let upstream =
                self.intake.upstream.as_ref().filter(|_| is_owed && !self.may_rest(members));
            let (Some(upstream), Some(source)) = (upstream, self.source.as_mut().input()) else {
                return Poll::Ready(None);
            };
            upstream.nudge.send(source, cx);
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
