//! What drives every combinator whose number of inputs is known only at run time.

use core::ops::ControlFlow;
use core::task::Context;

use super::lap::{Lap, Mode, NEWCOMERS};
use super::polling::{lap_of_list, laps_of_pool, laps_of_streams};
use super::table::TableCell;
use super::{Step, budget};

/// What the inputs of a [`Scheduler`] are, and where new ones come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Supply {
    /// Futures from a list.
    Listed,
    /// Futures that the user adds. They start as early as they can, but hold up no woken one.
    Pushed,
    /// Like `Pushed`, but from a source that may never run dry.
    Endless,
    /// Streams. One that stops the run has given an item, and stays due.
    Streams,
}

/// The inputs that a [`Scheduler`] drives, each known by its index.
pub(crate) trait Inputs {
    const SUPPLY: Supply;

    /// How many inputs there will ever be, or 0 if that is not known.
    fn len(&self) -> usize {
        0
    }

    /// The most inputs that could start now.
    fn newcomers(&self) -> usize;

    /// The next input to get its first poll, if one may start now. `cx` is the task's own.
    ///
    /// In a list it only looks, and an input starts when it is first polled.
    fn start_next(&mut self, cx: &mut Context<'_>) -> Option<usize>;

    /// Polls an input, unless it has not started or is gone.
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step;
}

/// Polls inputs in laps: first the woken ones in index order, and then the newcomers.
pub(crate) struct Scheduler {
    pub(super) table: TableCell,
    pub(super) lap: Lap,
    /// How many newcomers this lap may still start.
    starts_left: usize,
}

impl Scheduler {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self { table: TableCell::new(), lap: Lap::new(), starts_left: 0 }
    }

    /// For inputs that are all there from the start, so that the first run goes straight to them.
    #[inline]
    pub(crate) const fn for_list() -> Self {
        let mut scheduler = Self::new();
        scheduler.lap.position = NEWCOMERS;
        scheduler
    }

    /// Always prefers the input with the lowest index.
    pub(crate) fn bias(&mut self) {
        (self.lap.is_biased, self.lap.position) = (true, 0);
    }

    /// Polls what is due, and breaks if an input says to stop.
    ///
    /// It leaves no waker behind, so the caller must call [`Self::pend`] before it is `Pending`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run<I: Inputs>(
        &mut self,
        inputs: &mut I,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        let Self { table, lap, starts_left } = self;
        let table = &*table.get_or_make(inputs.len());
        let mut scope = table.enter();
        if !budget::is_guessed() && lap.is_cut() {
            lap.look_for_yield(table);
        }
        match I::SUPPLY {
            Supply::Listed => lap_of_list(lap, table, inputs, &mut scope, cx),
            Supply::Pushed | Supply::Endless => laps_of_pool(lap, table, inputs, &mut scope, cx),
            Supply::Streams => laps_of_streams(lap, table, inputs, starts_left, &mut scope, cx),
        }
    }

    /// Sees to it that the task is woken when there is more to do. Says whether that is not yet.
    #[inline]
    pub(crate) fn pend(&mut self, cx: &Context<'_>) -> bool {
        let Some(table) = self.table.get() else { return true };
        let sleeps = !self.lap.is_cut() && table.arm(cx.waker());
        self.lap.note_yield(table);
        if !sleeps {
            cx.waker().wake_by_ref();
        }
        sleeps
    }

    /// Whether the caller must [`pend`](Self::pend) now, even if it has an output to give.
    #[inline]
    pub(crate) fn must_yield(&mut self) -> bool {
        self.lap.count_if_cut();
        self.lap.cut_if_tired()
    }

    /// Says that something is waiting: a source, or an input of a list.
    #[inline]
    pub(crate) fn note_wait(&mut self) {
        self.lap.note_wait();
    }

    /// Says that no input is waiting, so that there is nobody to yield for.
    #[inline]
    pub(crate) fn forget_waits(&mut self) {
        self.lap.forget_waits();
    }

    /// Has the next run begin with the newcomers, and then go on where it was.
    pub(crate) fn let_newcomers_lead(&mut self) {
        self.lap.mode = Mode::NewcomersFirst;
    }

    /// Notes that the item of the stream at `index` has been handed out, which makes it due again.
    #[inline]
    pub(crate) fn note_item(&mut self, index: usize) {
        self.lap.note_item(index);
        if let Some(table) = self.table.get() {
            table.make_due(index);
        }
    }

    /// Goes back to input order, for inputs that all begin anew.
    pub(crate) fn restart(&mut self) {
        self.lap = Lap::new();
        if let Some(table) = self.table.get() {
            while let Some(index) = table.next_doubt(0) {
                table.clear_doubt(index);
            }
        }
    }

    /// Frees the wakers of inputs that are gone. `is_unused` is asked about a word's worth of them.
    pub(crate) fn trim(&mut self, is_unused: &dyn Fn(usize) -> bool) {
        if let Some(table) = self.table.get() {
            table.trim(is_unused);
        }
    }

    /// Begins anew, for other inputs.
    pub(crate) fn reset(&mut self) {
        *self = Self::new();
    }

    /// Frees the table, and lets go of the task.
    #[inline]
    pub(crate) fn close(&mut self) {
        self.table = TableCell::new();
    }
}
