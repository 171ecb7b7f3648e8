//! A `Vec` of streams on the scheduler, so that idle ones cost nothing.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::Context;

use futures_core::Stream;

use super::lane::Lane;
use super::lanes::{Lanes, StreamInputs, Sweep};
use crate::engine::rule::Judge;
use crate::pinned::{PinnedSlice, PinnedVec, Visit};
use crate::wake::{Inputs, Pace, Pass, Scheduler, Step};

pub struct ListedLanes<S, T> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    scheduler: Scheduler,
    row: PinnedVec<Lane<S, T>>,
    started: usize,
    stalls: Stalls,
    /// Lanes that are to get the turn that they may have lost, before any other is polled.
    owed: VecDeque<usize>,
}

/// The last lanes to stay pending in a run.
///
/// If the run is then cut, tokio may have refused them for want of budget. It wakes such lanes only
/// some time later, and the others would have had many turns by then.
#[derive(Default)]
struct Stalls {
    lanes: VecDeque<usize>,
    /// How many of them stalled before the present round began, and so miss that round too.
    from_last_round: usize,
}

impl Stalls {
    /// More than stall in a run before it is cut.
    const MOST: usize = 64;

    #[inline]
    fn clear(&mut self) {
        self.lanes.clear();
        self.from_last_round = 0;
    }

    #[inline]
    fn push(&mut self, index: usize) {
        if self.lanes.len() == Self::MOST {
            self.lanes.pop_front();
            self.from_last_round = self.from_last_round.saturating_sub(1);
        }
        self.lanes.push_back(index);
    }

    fn lost_turns(&self) -> impl Iterator<Item = usize> {
        self.lanes.iter().chain(self.lanes.range(..self.from_last_round)).copied()
    }
}

impl<R: Judge<S::Item>, S: Stream> StreamInputs<R> for Vec<S> {
    type Lanes = ListedLanes<S, R::Kept>;

    fn into_lanes(self) -> (Self::Lanes, usize) {
        let len = self.len();
        let row = PinnedVec::drain_from(self.into_iter().map(Lane::new));
        let (stalls, owed) = Default::default();
        (ListedLanes { scheduler: Scheduler::new(), row, started: 0, stalls, owed }, len)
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
        let Self { scheduler, row, started, stalls, owed } = self.get_mut();
        let mut lanes = Visiting { row: row.as_slice(), started, stalls, visitor };
        while let Some(index) = owed.pop_front() {
            if scheduler.poll_aside(&mut lanes, index) == Step::Stop {
                scheduler.revisit(index);
                return ControlFlow::Break(());
            }
        }
        lanes.stalls.clear();
        if let Pass::Stopped(index) = scheduler.run(&mut lanes, Pace::Yielding, cx) {
            scheduler.revisit(index);
            return ControlFlow::Break(());
        }
        if scheduler.was_cut() {
            owed.extend(stalls.lost_turns().filter(|index| !scheduler.is_woken(*index)));
        }
        ControlFlow::Continue(())
    }
}

struct Visiting<'a, M, V> {
    row: PinnedSlice<'a, M>,
    started: &'a mut usize,
    stalls: &'a mut Stalls,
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

    #[inline]
    fn begin_round(&mut self) {
        self.stalls.from_last_round = self.stalls.lanes.len();
    }

    #[inline(always)]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        if index >= *self.started {
            return Step::Settled;
        }
        let step = self.visitor.visit(self.row.get(index), cx);
        if step == Step::Pending {
            self.stalls.push(index);
        }
        step
    }
}
