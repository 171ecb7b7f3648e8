//! The one poll loop for every combinator whose number of inputs is known only at run time.

use core::ops::ControlFlow::{self, Break, Continue};
use core::task::Context;

use super::lap::{Lap, Lead, NEWCOMERS};
use super::scope::Scope;
use super::table::{BLOCK_LEN, Table, TableCell};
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
        if !budget::is_guessed() && lap.is_cut {
            lap.look_for_yield(table);
        }
        let mut skips_woken = I::SUPPLY == Supply::Endless && lap.lead == Lead::Newcomers;
        if skips_woken {
            lap.lead = Lead::Nobody;
        }
        loop {
            let is_whole = lap.position == 0 && !skips_woken;
            if is_whole {
                if I::SUPPLY == Supply::Streams {
                    lap.cut_if_tired();
                }
                lap.begin();
                table.collect();
            }
            if !skips_woken && !lap.is_cut {
                poll_woken(lap, table, inputs, &mut scope)?;
            }
            match I::SUPPLY {
                Supply::Listed | Supply::Streams if lap.is_cut => {}
                Supply::Listed | Supply::Streams => {
                    if lap.position != NEWCOMERS {
                        *starts_left = inputs.newcomers();
                    }
                    if *starts_left > 0 {
                        lap.position = NEWCOMERS;
                        start_newcomers(lap, table, inputs, starts_left, cx)?;
                    }
                    if !lap.is_cut {
                        lap.end();
                    }
                }
                Supply::Pushed | Supply::Endless => {
                    if !lap.is_cut && !skips_woken {
                        lap.end();
                    }
                    // Work that has started goes on while the caller is away, so only a budget that
                    // is known to be spent holds it up.
                    if inputs.newcomers() > 0 && !(lap.is_cut && budget::is_known_spent()) {
                        start_newcomers(lap, table, inputs, &mut { STARTS_PER_POLL }, cx)?;
                    }
                }
            }
            // What was left of an earlier lap is followed by a whole one.
            if lap.is_cut {
                return Continue(());
            }
            if is_whole {
                if I::SUPPLY == Supply::Streams {
                    lap.rest_after_doubts();
                }
                return Continue(());
            }
            skips_woken = false;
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

    /// Whether the caller must [`pend`](Self::pend) before anything more is polled or started.
    #[inline]
    pub(crate) fn must_yield(&mut self) -> bool {
        self.lap.cut_if_tired()
    }

    /// Says that no input is waiting, so that there is nobody to yield for.
    #[inline]
    pub(crate) fn forget_waits(&mut self) {
        self.lap.forget_waits();
    }

    /// Has the next run begin with the newcomers, and then go on where it was.
    pub(crate) fn let_newcomers_lead(&mut self) {
        self.lap.lead = Lead::Newcomers;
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

#[cfg_attr(not(debug_assertions), inline(always))]
fn poll_woken<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    scope: &mut Scope,
) -> ControlFlow<()> {
    let mut next = lap.first_due(table);
    while let Some((block, due)) = next {
        let first = block.first();
        let mut visit = block.visit(due);
        let mut stalled = 0;
        loop {
            let offset = visit.take_next();
            let index = first + offset;
            match inputs.poll(index, &mut Context::from_waker(&block.lend(offset))) {
                Step::Stop if I::SUPPLY == Supply::Streams => {
                    lap.end_visit_at_item(table, (block, due), stalled, index);
                    visit.put_back(offset);
                    return Break(());
                }
                Step::Stop => return Break(()),
                Step::Pending => {
                    stalled |= 1 << offset;
                    let is_spent = budget::is_spent().unwrap_or_else(|| scope.count_stall());
                    if is_spent && lap.cut_after_woken(table, index) {
                        break;
                    }
                }
                Step::Settled | Step::Absent => {}
            }
            if !visit.goes_on_after(offset, || lap.lead != Lead::Nobody) {
                break;
            }
        }
        let polled = visit.polled(due);
        drop(visit);
        next = lap.end_visit(table, (block, polled), stalled);
    }
    Continue(())
}

/// Gives newcomers their first polls. For streams and an endless supply, that is at most `left`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn start_newcomers<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    left: &mut usize,
    cx: &mut Context<'_>,
) -> ControlFlow<()> {
    let (mut block, mut first, mut has_started) = (table.block_of(0), 0, false);
    while let Some(index) = inputs.start_next(cx) {
        if index.wrapping_sub(first) >= BLOCK_LEN {
            (block, first) = (table.block_of(index), index - index % BLOCK_LEN);
        }
        has_started = true;
        if matches!(I::SUPPLY, Supply::Streams | Supply::Endless) {
            *left -= 1;
        }
        let is_cut = match inputs.poll(index, &mut Context::from_waker(&block.lend(index - first)))
        {
            Step::Pending => lap.note_first_wait(table, index, I::SUPPLY),
            Step::Stop => {
                if I::SUPPLY == Supply::Streams {
                    table.make_due(index);
                    lap.note_item(index);
                }
                return Break(());
            }
            Step::Settled | Step::Absent => false,
        };
        if is_cut || (I::SUPPLY == Supply::Endless && *left == 0) {
            lap.is_cut = true;
            break;
        }
        if I::SUPPLY == Supply::Streams && *left == 0 {
            break;
        }
    }
    if has_started {
        lap.note_starts();
    }
    Continue(())
}
