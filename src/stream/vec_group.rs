//! A `Vec` of streams on the scheduler, so that idle ones cost nothing.

use alloc::vec::Vec;
use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;

use super::group::{Group, StreamInputs, Sweep};
use crate::engine::rule::Judge;
use crate::engine::stream_slot::StreamSlot;
use crate::pinned::{PinnedSlice, PinnedVec, Visit};
use crate::stuck::Hush;
use crate::wake::{Inputs, Scheduler, Step};

pub struct VecGroup<S, T> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    scheduler: Scheduler,
    row: PinnedVec<StreamSlot<S, T>>,
    started: usize,
}

impl<R: Judge<S::Item>, S: Stream> StreamInputs<R> for Vec<S> {
    type Group = VecGroup<S, R::Kept>;

    fn into_group(self) -> (Self::Group, usize) {
        let len = self.len();
        let row = PinnedVec::drain_from(self.into_iter().map(StreamSlot::new));
        (VecGroup { scheduler: Scheduler::new(), row, started: 0 }, len)
    }
}

impl<S, T> Group for VecGroup<S, T> {
    type Row = PinnedVec<StreamSlot<S, T>>;

    fn row(&self) -> &Self::Row {
        &self.row
    }

    fn row_mut(self: Pin<&mut Self>) -> Pin<&mut Self::Row> {
        Pin::new(&mut self.get_mut().row)
    }

    fn restart(mut self: Pin<&mut Self>) {
        self.started = 0;
        self.scheduler.restart();
    }

    fn bias(&mut self) {
        self.scheduler.bias();
    }

    fn pend(mut self: Pin<&mut Self>, cx: &Context<'_>) {
        self.scheduler.pend(cx);
    }

    fn close(mut self: Pin<&mut Self>) {
        self.scheduler.close();
        let _unwanted = Hush::new();
        self.row = PinnedVec::empty();
    }
}

impl<V: Visit<StreamSlot<S, T>>, S, T> Sweep<V> for VecGroup<S, T> {
    fn sweep(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()> {
        let Self { scheduler, row, started } = self.get_mut();
        scheduler.run(&mut Visiting { row: row.pinned(), started, visitor }, cx)
    }

    #[inline]
    fn until_item(
        mut self: Pin<&mut Self>,
        visitor: &mut V,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        if self.scheduler.must_yield() {
            ControlFlow::Continue(())
        } else {
            self.sweep(visitor, cx)
        }
    }
}

struct Visiting<'a, M, V> {
    row: PinnedSlice<'a, M>,
    started: &'a mut usize,
    visitor: &'a mut V,
}

impl<M, V: Visit<M>> Inputs for Visiting<'_, M, V> {
    fn are_streams(&self) -> bool {
        true
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.row.len()
    }

    #[inline(always)]
    fn newcomers(&self) -> usize {
        self.row.len() - *self.started
    }

    #[inline(always)]
    fn start_next(&mut self, _: &mut Context<'_>) -> Poll<Option<usize>> {
        let next = (self.newcomers() > 0).then_some(*self.started);
        *self.started += usize::from(next.is_some());
        Poll::Ready(next)
    }

    #[inline(always)]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        // A zip starts its streams anew for each row, and a wake must not start one out of turn.
        if index >= *self.started {
            return Step::Absent;
        }
        self.visitor.visit(self.row.get(index), cx)
    }
}
