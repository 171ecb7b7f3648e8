//! A `Vec` of streams on the scheduler, so that idle ones cost nothing.

use alloc::vec::Vec;
use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::Context;

use futures_core::Stream;

use super::lane::Lane;
use super::lanes::{Lanes, StreamInputs, Sweep};
use crate::join::rule::Judge;
use crate::pinned::{PinnedSlice, PinnedVec, Visit};
use crate::wake::{Inputs, Pace, Pass, Scheduler, Step};

pub struct ListedLanes<S, T> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    scheduler: Scheduler,
    row: PinnedVec<Lane<S, T>>,
    started: usize,
}

impl<R: Judge<S::Item>, S: Stream> StreamInputs<R> for Vec<S> {
    type Lanes = ListedLanes<S, R::Kept>;

    fn into_lanes(self) -> (Self::Lanes, usize) {
        let len = self.len();
        let row = PinnedVec::drain_from(self.into_iter().map(Lane::new));
        (ListedLanes { scheduler: Scheduler::new(), row, started: 0 }, len)
    }
}

impl<S, T> Lanes for ListedLanes<S, T> {
    type Row = PinnedVec<Lane<S, T>>;

    fn row(&self) -> &Self::Row {
        &self.row
    }

    fn row_mut(self: Pin<&mut Self>) -> Pin<&mut Self::Row> {
        Pin::new(&mut self.get_mut().row)
    }

    fn restart(mut self: Pin<&mut Self>) {
        self.started = 0;
        self.scheduler.restore_order();
    }

    fn close(mut self: Pin<&mut Self>) {
        self.scheduler.close();
        self.row = PinnedVec::empty();
    }
}

impl<V: Visit<Lane<S, T>>, S, T> Sweep<V> for ListedLanes<S, T> {
    #[inline]
    fn sweep(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()> {
        let Self { scheduler, row, started } = self.get_mut();
        if let Pass::Stopped(index) = scheduler.run(
            &mut Visiting { row: row.as_slice(), started, visitor },
            Pace::Yielding,
            cx,
        ) {
            scheduler.revisit(index);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

struct Visiting<'a, M, V> {
    row: PinnedSlice<'a, M>,
    started: &'a mut usize,
    visitor: &'a mut V,
}

impl<M, V: Visit<M>> Inputs for Visiting<'_, M, V> {
    #[inline]
    fn span(&self) -> usize {
        self.row.len()
    }

    #[inline]
    fn start_next(&mut self) -> Option<usize> {
        let index = *self.started;
        (index < self.row.len()).then(|| {
            *self.started += 1;
            index
        })
    }

    #[inline(always)]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        if index >= *self.started {
            return Step::Settled;
        }
        self.visitor.visit(self.row.get(index), cx)
    }
}
