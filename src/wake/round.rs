//! One round of polls: the inputs that were due when it began, each once, in a fair order.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::ControlFlow;
use core::task::Waker;

use super::table::{BLOCK_LEN, Group, Table};
use super::{Pass, Rotation, Step};

impl Group {
    #[inline]
    fn lowest(self) -> usize {
        self.first + self.bits.trailing_zeros() as usize
    }
}

pub(super) struct Round {
    /// The rest of this round, the last group first.
    queued: Vec<Group>,
    rotation: Rotation,
    /// The input that this round began with.
    leader: usize,
    /// An input behind the leader stayed pending, perhaps only because it was behind.
    contested: bool,
}

impl Round {
    #[inline]
    pub(super) fn new() -> Self {
        Self { queued: Vec::new(), rotation: Rotation::new(), leader: 0, contested: false }
    }

    /// Polls what is left of the round, and breaks if it has to stop before the end.
    #[inline(always)]
    pub(super) fn resume(
        &mut self,
        table: &Table,
        mut poll: impl FnMut(usize, &Waker) -> Step,
        mut should_yield: impl FnMut() -> bool,
    ) -> ControlFlow<Pass, Pass> {
        let mut pass = Pass::Clear;
        // The bits are written back only at a break, so a panic repeats polls and loses none.
        while let Some(stored) = self.queued.last_mut() {
            let mut group = *stored;
            let wakers = table.wakers(group.first);
            while group.bits != 0 {
                let index = group.lowest();
                group.bits &= group.bits - 1;
                let cut = match poll(index, &wakers.lend(index)) {
                    Step::Settled => continue,
                    Step::Stop => Pass::Stopped(index),
                    Step::Pending => {
                        pass = Pass::Stalled;
                        self.contested |= index != self.leader;
                        if !should_yield() {
                            continue;
                        }
                        pass
                    }
                };
                stored.bits = group.bits;
                return ControlFlow::Break(cut);
            }
            self.queued.pop();
        }
        ControlFlow::Continue(pass)
    }

    /// Goes back to input order, and keeps it for long.
    pub(super) fn restore_order(&mut self) {
        self.rotation = Rotation::patient();
        self.contested = false;
    }

    /// Begins the next round, once this one is through. Wakes that miss it wake `task`.
    #[inline]
    pub(super) fn begin(&mut self, table: &mut Table, task: &Waker) {
        if self.contested {
            self.contested = false;
            self.rotation.turn_to(self.leader + 1);
        }
        table.collect_wakes(task);
        if !table.has_due() {
            return;
        }
        // One more than the blocks, for the group that the start splits.
        self.queued.reserve(table.blocks() + 1);
        table.take_due(&mut self.queued);
        if self.queued.len() > 1 {
            sort_last_first(&mut self.queued, table.blocks());
        }
        if self.rotation.start() != 0 {
            self.rotate();
        }
        if let Some(group) = self.queued.last() {
            self.leader = group.lowest();
        }
    }

    /// Moves the inputs below the rotation's start to the end of the round.
    fn rotate(&mut self) {
        let start = self.rotation.start();
        let ahead = self.queued.partition_point(|group| group.lowest() >= start);
        let Some(straddler) = self.queued.get_mut(ahead) else { return };
        let offset = start - straddler.first;
        let upper = Group {
            first: straddler.first,
            bits: if offset < BLOCK_LEN { straddler.bits >> offset << offset } else { 0 },
        };
        straddler.bits ^= upper.bits;
        self.queued.rotate_left(ahead);
        if upper.bits != 0 {
            self.queued.push(upper);
        }
    }
}

/// Sorts the groups of a table with this many blocks.
fn sort_last_first(groups: &mut [Group], blocks: usize) {
    const WORDS: usize = 4;
    if blocks > WORDS * BLOCK_LEN || groups.len() <= 4 {
        return groups.sort_unstable_by_key(|group| Reverse(group.first));
    }
    // No two groups are of one block, so a bitmap of the blocks sorts them without comparisons.
    let mut present = [0_usize; WORDS];
    let mut bits = [0; WORDS * BLOCK_LEN];
    for group in groups.iter() {
        let block = group.first / BLOCK_LEN;
        present[block / BLOCK_LEN] |= 1 << (block % BLOCK_LEN);
        bits[block] = group.bits;
    }
    let mut unfilled = groups.len();
    for (word, mut present) in present.into_iter().enumerate() {
        while present != 0 {
            let block = word * BLOCK_LEN + present.trailing_zeros() as usize;
            present &= present - 1;
            unfilled -= 1;
            groups[unfilled] = Group { first: block * BLOCK_LEN, bits: bits[block] };
        }
    }
}
