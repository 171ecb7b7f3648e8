//! Where a scheduler stands on the ring of its inputs, and what it makes of each poll.

use super::scope::Scope;
use super::table::{BlockRef, Table};
use super::tuning::{LAPS_IN_ORDER, PATIENCE, STALLS_PER_POLL};
use super::{budget, random};

/// In `Lap::leader`: no input has been polled since the last yield.
const NOBODY: usize = usize::MAX;
/// In `Lap::leader`: more than one has.
const SEVERAL: usize = usize::MAX - 1;

/// The parts of a lap, in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    NotBegun,
    Woken,
    Newcomers,
}

pub(super) struct Lap {
    /// The lowest index that this lap has yet to pass.
    pub(super) position: usize,
    /// The input that was first after the last yield, and so had the budget to itself.
    leader: usize,
    /// Where the search for the next doubted input begins.
    next_doubt: usize,
    /// Items given and starts made since the last yield.
    work: u32,
    pub(super) stage: Stage,
    /// Laps with a stall that are still to keep their order, and so to retry nobody by guess.
    in_order: u8,
    /// A woken input has stayed pending in this lap.
    stalled: bool,
    /// Some input has been pending, so one may be waiting for the task to yield.
    has_waited: bool,
    /// No woken input is polled until the task has yielded.
    pub(super) is_cut: bool,
    /// The task has yielded, and doubted inputs go first.
    pub(super) is_retrying: bool,
    /// Input order comes before everything else.
    pub(super) is_biased: bool,
}

impl Lap {
    #[inline]
    pub(super) const fn new() -> Self {
        Self {
            position: 0,
            leader: SEVERAL,
            next_doubt: 0,
            work: 0,
            stage: Stage::NotBegun,
            in_order: LAPS_IN_ORDER,
            stalled: false,
            has_waited: false,
            is_cut: false,
            is_retrying: false,
            is_biased: false,
        }
    }

    #[inline]
    pub(super) fn is_tired(&self) -> bool {
        self.work >= PATIENCE && self.has_waited
    }

    /// Notes that a run has started some newcomers.
    #[inline]
    pub(super) fn note_starts(&mut self) {
        (self.work, self.leader) = (self.work.saturating_add(1), SEVERAL);
    }

    #[inline]
    pub(super) fn forget_waits(&mut self) {
        (self.has_waited, self.is_cut, self.work) = (false, false, 0);
    }

    /// Notes that `index` is about to be polled.
    #[inline]
    pub(super) fn note_leader(&mut self, index: usize) {
        if self.leader != index {
            self.leader = if self.leader == NOBODY { index } else { SEVERAL };
        }
    }

    /// Notes that a stream gave an item. From then on there is no order left to keep.
    #[inline]
    pub(super) fn note_item(&mut self) {
        self.work = self.work.saturating_add(1);
        self.in_order = 0;
        if self.is_biased {
            (self.position, self.stage) = (0, Stage::NotBegun);
        }
    }

    /// Notes that a woken input stayed pending, and says whether that cuts the lap short.
    #[inline(always)]
    pub(super) fn note_stall(
        &mut self,
        table: &Table,
        block: BlockRef<'_>,
        index: usize,
        scope: &mut Scope,
    ) -> bool {
        self.stalled = true;
        let (is_doubtful, is_spent) = match budget::is_spent() {
            Some(is_spent) => (is_spent, is_spent),
            None => {
                let may_matter = self.in_order == 0 || self.work > 0;
                (may_matter && index != self.leader, scope.count_stall() >= STALLS_PER_POLL)
            }
        };
        if is_doubtful {
            table.doubt(block, index);
        }
        is_spent && !self.is_biased
    }

    /// Notes that an input is pending after its first poll, and says whether that cuts the lap short.
    /// Most inputs are, so it is doubted by guess only after a budget's worth of items.
    #[inline(always)]
    pub(super) fn note_first_wait(&mut self, table: &Table, index: usize) -> bool {
        self.has_waited = true;
        let is_spent = budget::is_spent();
        if is_spent.unwrap_or(self.work >= PATIENCE && self.in_order == 0) {
            table.doubt(table.block_of(index), index);
        }
        is_spent == Some(true) && !self.is_biased
    }

    #[inline]
    pub(super) fn end_woken_stage(&mut self) {
        self.position = 0;
        self.has_waited |= self.stalled;
        self.in_order = self.in_order.saturating_sub(self.stalled.into());
        self.stalled = false;
    }

    /// The doubted input to poll now, if any. Its marks are taken off.
    pub(super) fn next_retry(&mut self, table: &Table) -> Option<usize> {
        // A retry without budget would prove nothing.
        self.is_retrying &= !budget::is_known_spent();
        let index = if self.is_retrying { table.next_doubt(self.next_doubt) } else { None };
        self.is_retrying = index.is_some();
        let index = index?;
        self.next_doubt = index + 1;
        self.note_leader(index);
        table.unmark(index);
        Some(index)
    }

    /// Notes that a doubted input stayed pending. It is cleared only if it had its full chance.
    pub(super) fn note_failed_retry(&mut self, table: &Table, index: usize) {
        let is_spent = budget::is_spent();
        if is_spent == Some(false) {
            return;
        }
        self.is_retrying = false;
        self.is_cut = is_spent.is_some();
        if index != self.leader || (is_spent.is_none() && random::leads_again()) {
            table.doubt(table.block_of(index), index);
            self.next_doubt = index;
        }
    }

    #[inline]
    pub(super) fn note_yield(&mut self, table: &Table) {
        if self.is_tired() {
            self.in_order = 0;
        }
        let may_reorder = self.in_order == 0 || budget::is_spent().is_some();
        self.is_retrying = may_reorder && table.has_doubts() && !self.is_biased;
        (self.leader, self.work, self.is_cut) = (NOBODY, 0, false);
    }
}
