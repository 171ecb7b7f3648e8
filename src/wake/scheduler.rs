//! The one poll loop for every combinator whose number of inputs is known only at run time.

use core::ops::ControlFlow::{self, Break, Continue};
use core::task::Context;

use super::lap::{Lap, Stage};
use super::scope::Scope;
use super::table::{Table, TableCell};
use super::tuning::STARTS_PER_POLL;
use super::{Step, budget};

/// What the inputs of a [`Scheduler`] are, and where new ones come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Supply {
    /// Futures from a list. They all get their first poll before any gets its second.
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
    fn start_next(&mut self, cx: &mut Context<'_>) -> Option<usize>;

    /// Polls an input, unless it has not started or is gone.
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step;
}

/// Polls inputs in laps: first the woken ones in index order, and then the newcomers.
pub(crate) struct Scheduler {
    pub(super) table: TableCell,
    lap: Lap,
    /// How many newcomers this lap may still start.
    starts_left: usize,
}

impl Scheduler {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self { table: TableCell::new(), lap: Lap::new(), starts_left: 0 }
    }

    /// Always prefers the input with the lowest index.
    pub(crate) fn bias(&mut self) {
        self.lap.is_biased = true;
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
        if lap.is_retrying {
            retry_doubted(lap, table, inputs)?;
        }
        loop {
            // What is left of an earlier lap is followed by a whole one.
            let is_whole = lap.stage == Stage::NotBegun;
            if is_whole {
                lap.is_cut |= lap.is_tired();
                table.collect();
                lap.stage = Stage::Woken;
            }
            if lap.stage == Stage::Woken && !lap.is_cut {
                poll_woken(lap, table, inputs, &mut scope)?;
                if !lap.is_cut {
                    lap.end_woken_stage();
                    (lap.stage, *starts_left) = (Stage::Newcomers, inputs.newcomers());
                }
            }
            if may_start::<I>(lap, inputs, starts_left) {
                start_newcomers(lap, table, inputs, starts_left, cx)?;
            }
            if lap.is_cut {
                return Continue(());
            }
            lap.stage = Stage::NotBegun;
            if is_whole {
                return Continue(());
            }
        }
    }

    /// Sees to it that the task is woken when there is more to do. Says whether that is not yet.
    #[inline]
    pub(crate) fn pend(&mut self, cx: &Context<'_>) -> bool {
        let Some(table) = self.table.get() else { return true };
        let sleeps = !self.lap.is_cut && table.arm(cx.waker());
        self.lap.note_yield(table);
        if !sleeps {
            cx.waker().wake_by_ref();
        }
        sleeps
    }

    /// Whether the caller must [`pend`](Self::pend) now, even if it has an output to give.
    #[inline]
    pub(crate) fn must_yield(&mut self) -> bool {
        self.lap.is_cut |= self.lap.is_tired();
        self.lap.is_tired()
    }

    /// Says that no input is waiting, so that there is nobody to yield for.
    #[inline]
    pub(crate) fn forget_waits(&mut self) {
        self.lap.forget_waits();
    }

    /// Has the next run begin with the newcomers, and then go on where it was.
    pub(crate) fn let_newcomers_lead(&mut self) {
        (self.lap.stage, self.lap.is_retrying) = (Stage::Newcomers, false);
    }

    /// Notes that the item of the stream at `index` has been handed out, which makes it due again.
    #[inline]
    pub(crate) fn note_item(&mut self, index: usize) {
        self.lap.note_leader(index);
        self.lap.note_item();
        if let Some(table) = self.table.get() {
            table.make_due(index);
        }
    }

    /// Goes back to input order, for inputs that all begin anew.
    pub(crate) fn restart(&mut self) {
        self.lap = Lap::new();
        if let Some(table) = self.table.get() {
            while let Some(index) = table.next_doubt(0) {
                table.unmark(index);
            }
        }
    }

    /// Frees the wakers of inputs that are gone. `is_unused` is asked about a word's worth of them.
    pub(crate) fn trim(&mut self, is_unused: &dyn Fn(usize) -> bool) {
        if let Some(table) = self.table.get() {
            table.trim(is_unused);
        }
    }

    /// Frees the table, and lets go of the task.
    #[inline]
    pub(crate) fn close(&mut self) {
        self.table = TableCell::new();
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn poll_woken<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    scope: &mut Scope,
) -> ControlFlow<()> {
    while let Some((block, mut due)) = table.next_due(lap.position) {
        let first = block.first();
        lap.note_leader(first + due.trailing_zeros() as usize);
        loop {
            let index = first + due.trailing_zeros() as usize;
            let bit = due & due.wrapping_neg();
            block.clear_due(bit);
            let step = inputs.poll(index, &mut Context::from_waker(&block.lend(index)));
            if step == Step::Stop {
                if I::SUPPLY == Supply::Streams {
                    block.make_due(bit);
                    lap.position = index + 1;
                    lap.note_leader(index);
                    lap.note_item();
                }
                return Break(());
            }
            if step == Step::Pending && lap.note_stall(table, block, index, scope) {
                (lap.position, lap.is_cut) = (index + 1, true);
                return Continue(());
            }
            // Read anew, so that a sibling that this input woke is in the lap wherever it stands.
            due = block.due() & (bit.wrapping_neg() ^ bit);
            if due == 0 {
                lap.position = index + 1;
                break;
            }
        }
    }
    Continue(())
}

/// Whether there are newcomers, and it is their turn.
#[inline(always)]
fn may_start<I: Inputs>(lap: &Lap, inputs: &I, starts_left: &mut usize) -> bool {
    if matches!(I::SUPPLY, Supply::Listed | Supply::Streams) {
        return *starts_left > 0 && !lap.is_cut;
    }
    // Work that has started can go on while the caller is away, so only a spent budget holds it up.
    *starts_left = inputs.newcomers();
    if I::SUPPLY == Supply::Endless {
        *starts_left = STARTS_PER_POLL.min(*starts_left);
    }
    *starts_left > 0 && !(lap.is_cut && budget::is_known_spent())
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn start_newcomers<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    starts_left: &mut usize,
    cx: &mut Context<'_>,
) -> ControlFlow<()> {
    let (allowed, mut left, mut is_cut) = (*starts_left, *starts_left, false);
    while left > 0 && !is_cut {
        let Some(index) = inputs.start_next(cx) else { break };
        left -= 1;
        match poll_one(table, inputs, index) {
            Step::Pending => is_cut = lap.note_first_wait(table, index),
            Step::Stop => {
                *starts_left = left;
                return stop_at::<I>(lap, table, index);
            }
            Step::Settled | Step::Absent => {}
        }
    }
    *starts_left = left;
    if left < allowed {
        lap.note_starts();
    }
    lap.is_cut |= is_cut || (I::SUPPLY == Supply::Endless && allowed - left == STARTS_PER_POLL);
    if matches!(I::SUPPLY, Supply::Pushed | Supply::Endless) && lap.stage == Stage::Newcomers {
        lap.stage = Stage::NotBegun;
    }
    Continue(())
}

#[cold]
#[inline(never)]
fn retry_doubted<I: Inputs>(lap: &mut Lap, table: &Table, inputs: &mut I) -> ControlFlow<()> {
    table.collect();
    while let Some(index) = lap.next_retry(table) {
        match poll_one(table, inputs, index) {
            Step::Pending => lap.note_failed_retry(table, index),
            Step::Stop => return stop_at::<I>(lap, table, index),
            Step::Settled | Step::Absent => {}
        }
    }
    Continue(())
}

#[inline(always)]
fn stop_at<I: Inputs>(lap: &mut Lap, table: &Table, index: usize) -> ControlFlow<()> {
    if I::SUPPLY == Supply::Streams {
        table.make_due(index);
        lap.note_leader(index);
        lap.note_item();
    }
    Break(())
}

#[inline(always)]
pub(super) fn poll_one(table: &Table, inputs: &mut impl Inputs, index: usize) -> Step {
    inputs.poll(index, &mut Context::from_waker(&table.block_of(index).lend(index)))
}
