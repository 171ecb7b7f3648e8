//! Where a scheduler stands on the ring of its inputs, and what it makes of each poll.
//!
//! A *visit* is a lap's way through one block of the table. A woken input that stays pending has *stalled*.

mod doubts;

use super::table::{BlockRef, Table};
use super::tuning::{LAPS_IN_ORDER, PATIENCE};
use super::{Supply, budget};

/// As a position: the woken inputs have had their turns, and the newcomers are having theirs.
pub(super) const NEWCOMERS: usize = usize::MAX / 2;

/// Some due inputs of one block.
pub(super) type Due<'table> = Option<(BlockRef<'table>, usize)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    InTurn,
    /// Doubted inputs go first, one to a visit.
    Retrying,
    /// The newcomers go first.
    NewcomersFirst,
    /// No woken input is polled until the task has yielded.
    Cut,
}

pub(super) struct Lap {
    /// The lowest index that this lap has yet to pass. At 0 it has not begun.
    pub(super) position: usize,
    /// Where the search for the next doubted input begins.
    next_doubt: usize,
    /// The search goes round at this index, so that newcomers beyond it cannot keep it going.
    doubts_end: usize,
    highest_doubt: usize,
    /// The stream that gave the last item.
    last_giver: usize,
    /// The position after the input that was doubted last.
    after_doubts: usize,
    /// Items given, and runs that started something, since the last yield.
    work: u32,
    /// The work after which the task yields, if an input has been pending.
    patience: u32,
    has_waited: bool,
    /// How often the woken inputs were cut short in this lap, less how often the newcomers were.
    cuts: u32,
    /// Laps that are still to keep their order, and so to retry nobody by guess.
    in_order: u8,
    /// Since the last yield, a visit has ended without an item.
    has_visited: bool,
    pub(super) mode: Mode,
    /// At some time an input has been doubted, or the lap has been cut.
    pub(super) was_contested: bool,
    /// Input order comes before everything else.
    pub(super) is_biased: bool,
}

impl Lap {
    #[inline]
    pub(super) const fn new() -> Self {
        Self {
            position: 0,
            next_doubt: 0,
            doubts_end: 0,
            highest_doubt: 0,
            last_giver: 0,
            after_doubts: 0,
            work: 0,
            patience: PATIENCE,
            has_waited: false,
            cuts: 0,
            in_order: LAPS_IN_ORDER,
            has_visited: false,
            mode: Mode::InTurn,
            was_contested: false,
            is_biased: false,
        }
    }

    /// Cuts the lap if it is time to yield for the sake of an input that waits, and says so.
    #[inline]
    pub(super) fn cut_if_tired(&mut self) -> bool {
        let is_tired = self.work >= self.patience && self.has_waited;
        if is_tired {
            (self.mode, self.in_order) = (Mode::Cut, 0);
        }
        is_tired
    }

    #[inline]
    pub(super) fn forget_waits(&mut self) {
        (self.has_waited, self.mode, self.work) = (false, Mode::InTurn, 0);
    }

    #[inline]
    pub(super) fn is_cut(&self) -> bool {
        self.mode == Mode::Cut
    }

    #[cold]
    pub(super) fn is_retrying(&self) -> bool {
        self.mode == Mode::Retrying
    }

    /// The inputs to visit first in a run, unless the lap is cut. A new lap collects the wakes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn first_due<'t>(&mut self, table: &'t Table) -> Due<'t> {
        if self.mode != Mode::InTurn {
            return self.next_retry(table);
        }
        if self.position != 0 {
            return table.next_due(self.position);
        }
        table.collect();
        if !budget::is_guessed() {
            self.cuts = 0;
        }
        table.next_due(0)
    }

    /// [`Self::first_due`], for a caller to whom a lap that does not simply begin is rare.
    #[inline(never)]
    pub(super) fn resume<'t>(&mut self, table: &'t Table) -> Due<'t> {
        self.first_due(table)
    }

    /// Ends a visit in which the inputs in `stalled` stayed pending, and gives the next one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn end_visit<'t>(
        &mut self,
        table: &'t Table,
        (block, polled): (BlockRef<'t>, usize),
        stalled: usize,
        supply: Supply,
    ) -> Due<'t> {
        if supply != Supply::Listed && stalled != 0 {
            self.note_wait();
        }
        // While the order is kept, only an item or a newcomer could leave a woken input behind.
        let keeps_order = self.in_order > 0 && (supply == Supply::Listed || self.work == 0);
        if self.mode != Mode::InTurn || (budget::is_guessed() && !keeps_order) {
            return self.end_contested_visit(table, (block, polled), stalled);
        }
        self.has_visited = true;
        table.next_due_after(block)
    }

    #[inline(never)]
    fn end_contested_visit<'t>(
        &mut self,
        table: &'t Table,
        (block, polled): (BlockRef<'t>, usize),
        stalled: usize,
    ) -> Due<'t> {
        if self.mode == Mode::Retrying {
            return self.end_retry(
                table,
                block.first() + polled.trailing_zeros() as usize,
                stalled != 0,
            );
        }
        if budget::is_guessed() && (self.in_order == 0 || self.work > 0) {
            block.clear_doubts(polled);
            self.doubt_by_guess(table, (block, polled), stalled);
        }
        self.has_visited = true;
        if self.is_cut() { None } else { table.next_due_after(block) }
    }

    /// Ends a visit at the item of the stream at `index`. From then on there is no order to keep.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn end_visit_at_item(
        &mut self,
        table: &Table,
        visited: (BlockRef<'_>, usize),
        stalled: usize,
        index: usize,
    ) {
        if stalled != 0 {
            self.note_wait();
            if budget::is_guessed() {
                self.doubt_by_guess(table, visited, stalled);
            }
        }
        if self.mode == Mode::InTurn {
            self.position = index + 1;
        }
        self.note_item(index);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_item(&mut self, index: usize) {
        (self.work, self.in_order, self.last_giver) = (self.work.wrapping_add(1), 0, index);
        if self.is_biased {
            self.position = 0;
        }
    }

    /// Whether no other input has had a share of the budget since the last yield.
    #[inline]
    fn is_first(&self, index: usize) -> bool {
        !self.has_visited && self.work <= u32::from(self.last_giver == index)
    }

    /// Notes that the budget seems spent after a woken input, and says whether that cuts the lap.
    #[cold]
    pub(super) fn cut_after_woken(&mut self, table: &Table, index: usize) -> bool {
        if self.mode == Mode::InTurn {
            self.cut(table, index, index + 1);
            self.cuts = self.cuts.saturating_add(1);
        }
        self.is_cut()
    }

    /// Newcomers get as many polls of the task as the woken inputs had, or all that they need.
    #[cold]
    pub(super) fn cut_after_newcomer(
        &mut self,
        table: &Table,
        index: usize,
        is_finite: bool,
    ) -> bool {
        self.cut(table, index, if is_finite || self.cuts > 0 { NEWCOMERS } else { 0 });
        self.cuts = self.cuts.saturating_sub(1);
        self.is_cut()
    }

    fn cut(&mut self, table: &Table, index: usize, resume_at: usize) {
        self.was_contested = true;
        if !self.is_biased {
            (self.mode, self.position) = (Mode::Cut, resume_at);
            if !budget::is_guessed() {
                self.doubt(table, index);
            }
        } else if !budget::is_guessed() && !self.is_first(index) {
            // It keeps its priority. On a guess that cannot be done, so the lap goes on.
            (self.mode, self.position) = (Mode::Cut, 0);
            table.make_due(index);
        }
    }

    /// Takes a budget that is back, in a lap that was cut, as a sign that the caller has yielded.
    #[cold]
    pub(super) fn look_for_yield(&mut self, table: &Table) {
        if budget::is_spent() == Some(false) {
            self.note_yield(table);
        }
    }

    /// Notes that an input is pending after its first poll, and says whether that cuts the lap.
    /// Most inputs are, so it is doubted by guess only after a budget's worth of items.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_first_wait(&mut self, table: &Table, index: usize, supply: Supply) -> bool {
        self.note_wait();
        if supply == Supply::Streams && budget::is_guessed() && self.work >= PATIENCE {
            self.doubt(table, index);
        }
        budget::is_known_spent() && self.cut_after_newcomer(table, index, supply == Supply::Streams)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_wait(&mut self) {
        self.has_waited = true;
    }

    /// While the lap is cut the woken inputs wait, so each output that is given counts as work.
    #[inline]
    pub(super) fn count_if_cut(&mut self) {
        if self.is_cut() {
            (self.work, self.has_waited) = (self.work.wrapping_add(1), true);
        }
    }

    /// Notes that a run has started some newcomers.
    #[inline]
    pub(super) fn note_starts(&mut self) {
        (self.work, self.has_visited) = (self.work.wrapping_add(1), true);
    }

    #[inline]
    pub(super) fn end(&mut self) {
        (self.position, self.in_order) = (0, self.in_order.saturating_sub(1));
    }

    /// Has the next run go on after the last doubted input. Streams that were all refused, round
    /// past the end of a lap, then lose one turn each.
    #[inline]
    pub(super) fn rest_after_doubts(&mut self) {
        self.position = if self.is_biased { 0 } else { core::mem::take(&mut self.after_doubts) };
    }

    #[inline]
    pub(super) fn note_yield(&mut self, table: &Table) {
        (self.has_visited, self.work, self.mode) = (false, 0, Mode::InTurn);
        self.patience = PATIENCE;
        if self.in_order == 0 || !budget::is_guessed() {
            self.look_for_doubts(table);
        }
    }
}
