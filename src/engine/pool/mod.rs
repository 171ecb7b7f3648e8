//! Members that come and go, on the scheduler. The sets and the maps are built on this.

mod access;
mod books;
mod describe;
mod key;
mod members;
#[cfg(feature = "std")]
mod parking;
mod queue;
mod until_item;
mod watched;

use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::{Context, Poll};

use super::stream_slot::StreamSlot;
use crate::pinned::slot::Slot;
use crate::pinned::{Untyped, Vacant};
use crate::wake::{Inputs, Scheduler, Step};
pub use key::Key;
pub(crate) use members::{Change, Member, Members};
use queue::Label;
pub(crate) use until_item::UntilItem;
pub(crate) use watched::WatchedPool;

/// The order in which a pool hands out outputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Insertion,
    Completion,
}

/// What differs from one pool to another: where members come from, and how one is polled.
pub(crate) trait Driver<M: Member> {
    /// See [`Inputs::are_streams`].
    const ARE_STREAMS: bool = false;

    /// See [`Inputs::stand_alone`].
    const STAND_ALONE: bool = false;

    /// See [`Inputs::newcomers`].
    fn newcomers(&self, members: &Members<M>) -> usize {
        members.unstarted()
    }

    /// See [`Inputs::start_next`].
    #[inline]
    fn start_next(&mut self, members: &mut Members<M>, _: &mut Context<'_>) -> Poll<Option<usize>> {
        Poll::Ready(members.start_next())
    }

    fn poll(&mut self, key: Key, member: Pin<&mut M>, cx: &mut Context<'_>) -> Change;
}

pub(crate) struct Pool<M> {
    // First, so that it lets go of the task before dropped members can wake their siblings.
    pub(crate) scheduler: Scheduler,
    pub(crate) members: Members<M>,
}

// The members are pinned on the heap, and nothing else is pinned at all.
impl<M> Unpin for Pool<M> {}

impl<M> Pool<M> {
    /// The members, started or not, whose outputs have not been handed out.
    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// Drops every member, and frees the memory.
    pub(crate) fn clear(&mut self) {
        self.scheduler = Scheduler::new();
        self.members.books.clear(self.members.arena.untyped());
    }

    /// Call when the pool is empty, and perhaps will not be polled for long.
    pub(crate) fn rest(&mut self) {
        self.scheduler.restart();
        self.members.evict_panicked();
        self.fit();
    }

    /// See [`Scheduler::pend`].
    pub(crate) fn pend(&mut self, cx: &Context<'_>) {
        self.fit();
        self.scheduler.pend(cx);
    }

    /// Gives back memory if there is too much of it.
    pub(crate) fn fit(&mut self) {
        if self.members.arena.is_oversized() {
            trim(self.members.arena.untyped(), &mut self.scheduler);
        }
    }
}

#[cold]
fn trim(mut arena: Untyped<'_, Label>, scheduler: &mut Scheduler) {
    arena.trim();
    scheduler.trim(&|first| arena.is_unallocated(first));
}

impl<M: Member> Pool<M> {
    pub(crate) fn new(order: Order) -> Self {
        Self { scheduler: Scheduler::new(), members: Members::new(order) }
    }

    /// Polls what is due. See [`Scheduler::run`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run(&mut self, driver: impl Driver<M>, cx: &mut Context<'_>) -> ControlFlow<()> {
        self.members.evict_panicked();
        let mut driven = Driven { members: &mut self.members, driver };
        self.scheduler.run(&mut driven, cx)
    }

    #[inline(always)]
    pub(crate) fn take_output(&mut self) -> Option<(Key, M::Output)> {
        self.fit();
        let (key, output, goes_on) = self.members.take_output()?;
        if goes_on {
            self.scheduler.make_due(key.index());
        }
        Some((key, output))
    }

    pub(crate) fn remove(&mut self, key: Key) -> bool {
        let is_member = self.members.contains(key);
        if is_member {
            self.members.books.evict(key.index(), &mut self.members.arena.untyped());
        }
        self.members.evict_panicked();
        self.fit();
        is_member
    }
}

/// A pool's members during one run.
struct Driven<'a, M, D> {
    members: &'a mut Members<M>,
    driver: D,
}

impl<M: Member, D: Driver<M>> Inputs for Driven<'_, M, D> {
    fn are_streams(&self) -> bool {
        D::ARE_STREAMS
    }

    fn stand_alone(&self) -> bool {
        D::STAND_ALONE
    }

    #[inline(always)]
    fn newcomers(&self) -> usize {
        self.driver.newcomers(self.members)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_next(&mut self, cx: &mut Context<'_>) -> Poll<Option<usize>> {
        self.driver.start_next(self.members, cx)
    }

    #[inline]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        self.members.poll(index, |key, member| self.driver.poll(key, member, cx))
    }
}

impl<F, T> Vacant for Slot<F, T> {
    fn vacant() -> Self {
        Self::Empty
    }
}

impl<F, T> Member for Slot<F, T> {
    type Output = T;

    #[inline(always)]
    fn take_output(self: Pin<&mut Self>) -> Option<(T, bool)> {
        Some((self.take()?, false))
    }
}

impl<S, T> Vacant for StreamSlot<S, T> {
    fn vacant() -> Self {
        Self::empty()
    }
}

impl<S, T> Member for StreamSlot<S, T> {
    type Output = T;
    const GIVES_MANY: bool = true;

    #[inline(always)]
    fn take_output(mut self: Pin<&mut Self>) -> Option<(T, bool)> {
        Some((self.as_mut().held().take()?, self.stream().is_some()))
    }

    fn stop(self: Pin<&mut Self>) {
        self.drop_stream();
    }
}

/// Polls a future of a pool, and keeps its output.
#[inline(always)]
pub(crate) fn poll_future<F: Future>(
    slot: Pin<&mut Slot<F, F::Output>>,
    cx: &mut Context<'_>,
) -> Change {
    match slot.poll_judged::<super::rule::KeepAll>(&mut None, cx) {
        Step::Settled => Change::Finished,
        _ => Change::Pending,
    }
}
