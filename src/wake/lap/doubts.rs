//! Inputs that may have been refused for want of budget, and that go first after a yield.

use super::{Due, Lap, Mode};
use crate::wake::table::{BLOCK_LEN, BlockRef, Table, bit_of};
use crate::wake::{budget, random};

impl Lap {
    pub(super) fn doubt(&mut self, table: &Table, index: usize) {
        table.doubt(table.block_of(index), bit_of(index));
        self.highest_doubt = self.highest_doubt.max(index);
    }

    /// Doubts the inputs that stayed pending behind another.
    #[inline(never)]
    pub(super) fn doubt_by_guess(
        &mut self,
        table: &Table,
        (block, due): (BlockRef<'_>, usize),
        stalled: usize,
    ) {
        let is_first = self.is_first(block.first() + due.trailing_zeros() as usize);
        let behind = if is_first { stalled & due.wrapping_sub(1) } else { stalled };
        if behind != 0 {
            table.doubt(block, behind);
            self.was_contested = true;
            // Each needs a yield of its own, so the more there are, the sooner it comes.
            self.patience = self.patience.saturating_sub(behind.count_ones()).max(1);
            self.after_doubts = block.first() + behind.ilog2() as usize + 1;
            self.highest_doubt = self.highest_doubt.max(self.after_doubts - 1);
        }
    }

    /// Call at a yield, once the order is given up.
    pub(super) fn look_for_doubts(&mut self, table: &Table) {
        if !self.is_biased && (table.has_doubts() || (budget::is_guessed() && self.was_contested)) {
            self.mode = Mode::Retrying;
        }
    }

    /// The input to poll out of turn now, or else what the lap has next.
    #[inline(never)]
    pub(super) fn next_retry<'t>(&mut self, table: &'t Table) -> Due<'t> {
        if self.mode != Mode::Retrying {
            return None;
        }
        let Some(index) = self.collect_and_draw(table).or_else(|| self.take_doubt(table)) else {
            self.mode = Mode::InTurn;
            return table.next_due(self.position);
        };
        table.clear_doubt(index);
        table.make_due(index);
        Some((table.block_of(index), bit_of(index)))
    }

    /// Collects the wakes. Where refusals are guessed, it picks one of them to be first, half of
    /// the time: an input that is itself a join gains from being first only once it is woken.
    fn collect_and_draw(&self, table: &Table) -> Option<usize> {
        if !budget::is_guessed() || self.has_visited || self.work > 0 {
            table.collect();
            return None;
        }
        let (mut seen, mut drawn) = (0, None);
        table.collect_with(&mut |first, woken| {
            seen += woken.count_ones() as usize;
            let from_here = (0..random::below(seen).min(BLOCK_LEN))
                .fold(woken, |bits, _| bits & bits.wrapping_sub(1));
            if from_here != 0 {
                drawn = Some(first + from_here.trailing_zeros() as usize);
            }
        });
        drawn.filter(|_| random::below(2) == 0)
    }

    fn take_doubt(&mut self, table: &Table) -> Option<usize> {
        // A retry without budget would prove nothing.
        if budget::is_known_spent() || !table.has_doubts() {
            return None;
        }
        let mut index = table.next_doubt(self.next_doubt)?;
        if !(self.next_doubt..self.doubts_end).contains(&index) {
            (index, self.doubts_end) = (table.next_doubt(0)?, self.highest_doubt + 1);
        }
        // A woken future gains only by being the very first, while a stream has a turn to make up.
        if budget::is_guessed() && self.has_visited && table.is_due(index) {
            return None;
        }
        self.next_doubt = index + 1;
        Some(index)
    }

    /// An input that stays pending is cleared only if it had its full chance.
    pub(super) fn end_retry<'t>(
        &mut self,
        table: &'t Table,
        index: usize,
        is_pending: bool,
    ) -> Due<'t> {
        if is_pending && budget::is_spent() != Some(false) {
            self.mode = if budget::is_guessed() { Mode::InTurn } else { Mode::Cut };
            if !self.is_first(index) || (budget::is_guessed() && random::leads_again()) {
                self.doubt(table, index);
                // Unless it was drawn, it keeps its place.
                self.next_doubt -= usize::from(self.next_doubt == index + 1);
            }
        }
        self.has_visited = true;
        if self.mode == Mode::InTurn {
            table.next_due(self.position)
        } else {
            self.next_retry(table)
        }
    }
}
