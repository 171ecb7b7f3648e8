//! One round of polls: the inputs that were due when it began, each once, in a fair order.

use alloc::vec::Vec;
use core::task::Waker;

use super::Rotation;
use super::table::{BLOCK_LEN, Table};

/// Inputs of one block: input `first + n` for each bit `n` that is set.
#[derive(Clone, Copy, Default)]
struct Group {
    first: usize,
    bits: usize,
}

impl Group {
    #[inline]
    fn lowest(self) -> usize {
        self.first + self.bits.trailing_zeros() as usize
    }
}

pub(super) struct Round {
    current: Group,
    /// The rest of this round, the last group first.
    queued: Vec<Group>,
    /// Inputs that are due in the next round without a wake.
    revisits: Vec<Group>,
    rotation: Rotation,
    /// The input that this round began with.
    leader: usize,
    /// An input behind the leader stayed pending, perhaps only because it was behind.
    contested: bool,
}

impl Round {
    #[inline]
    pub(super) fn new() -> Self {
        Self {
            current: Group::default(),
            queued: Vec::new(),
            revisits: Vec::new(),
            rotation: Rotation::new(),
            leader: 0,
            contested: false,
        }
    }

    #[inline]
    pub(super) fn next(&mut self) -> Option<usize> {
        while self.current.bits == 0 {
            self.current = self.queued.pop()?;
        }
        let index = self.current.lowest();
        self.current.bits &= self.current.bits - 1;
        Some(index)
    }

    #[inline]
    pub(super) fn note_stall(&mut self, index: usize) {
        self.contested |= index != self.leader;
    }

    #[inline]
    pub(super) fn revisit(&mut self, index: usize) {
        let (first, bit) = (index - index % BLOCK_LEN, 1 << (index % BLOCK_LEN));
        match self.revisits.last_mut() {
            Some(group) if group.first == first => group.bits |= bit,
            _ => self.revisits.push(Group { first, bits: bit }),
        }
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
        if !self.revisits.is_empty() {
            core::mem::swap(&mut self.queued, &mut self.revisits);
        }
        // One more than the blocks, for the group that the start splits.
        let most_groups = table.blocks() + 1;
        table.take_woken(task, |first, bits| {
            if self.queued.capacity() == 0 {
                self.queued.reserve_exact(most_groups);
            }
            self.queued.push(Group { first, bits });
        });
        if self.queued.len() > 1 {
            self.sort();
        }
        if self.rotation.start() != 0 {
            self.rotate();
        }
        if let Some(group) = self.queued.last() {
            self.leader = group.lowest();
        }
    }

    fn sort(&mut self) {
        self.queued.sort_unstable_by_key(|group| core::cmp::Reverse(group.first));
        self.queued.dedup_by(|repeat, kept| {
            let same = repeat.first == kept.first;
            if same {
                kept.bits |= repeat.bits;
            }
            same
        });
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
