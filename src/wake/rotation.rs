//! Who is first, among a few parts that are all polled at every wake.
//!
//! Under tokio, a part that uses up the task's budget leaves nothing for those polled after it, so
//! every part has to be first now and then.

use core::ops::ControlFlow::{self, Break, Continue};

use super::scope::Scope;
use super::tuning::POLLS_IN_ORDER;
use super::{Step, random};

/// The parts keep their order for the first laps, and then take turns at being first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rotation {
    /// The part that is first once the order is given up.
    first: u32,
    /// Laps that are still to be in order.
    in_order: u8,
    /// What a lap takes from `in_order`, which is 0 if the order is kept for ever.
    wear: u8,
    /// For `Debug` of the combinator, which has no other byte to spare.
    pub(crate) has_waited: bool,
}

impl Rotation {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self { first: 0, in_order: POLLS_IN_ORDER, wear: 1, has_waited: false }
    }

    /// Keeps the order of two parts for one lap only, as it may itself last only a few.
    #[inline]
    pub(crate) const fn brief() -> Self {
        Self { first: 1, in_order: 1, wear: 1, has_waited: false }
    }

    /// Never gives up the order.
    #[inline]
    pub(crate) const fn biased() -> Self {
        Self { first: 0, in_order: 1, wear: 0, has_waited: false }
    }

    /// Begins at any of `len` parts.
    #[inline]
    pub(crate) fn fair(len: usize) -> Self {
        Self { first: random::below(len) as u32, in_order: 0, wear: 1, has_waited: false }
    }

    /// Takes a lap, if it is one of those that go in order.
    #[inline]
    pub(crate) fn take_lap_in_order(&mut self) -> bool {
        let in_order = self.in_order > 0;
        if in_order {
            self.in_order -= self.wear;
        }
        in_order
    }

    /// The first of `len` parts in a lap that is not in order.
    fn take_first(&mut self, len: usize) -> usize {
        let first = self.first as usize;
        // Now and then it stays first, or nested rotations could keep in step for ever.
        if random::below(4) != 0 {
            self.first = after(first, len) as u32;
        }
        first
    }

    /// Takes a lap of two parts, and says whether the second goes first in it.
    #[inline]
    pub(crate) fn swaps(&mut self) -> bool {
        !self.take_lap_in_order() && self.take_first(2) == 1
    }

    /// Takes a lap of `N` parts, and gives their order in it.
    #[inline]
    pub(crate) fn order<const N: usize>(&mut self) -> [usize; N] {
        let first = if self.take_lap_in_order() { 0 } else { self.take_first(N) };
        core::array::from_fn(|offset| (first + offset) % N)
    }

    /// Takes a lap of `len` parts that is not in order. It breaks if one of them says to stop.
    #[inline]
    pub(crate) fn lap(
        &mut self,
        len: usize,
        mut poll: impl FnMut(usize) -> Step,
    ) -> ControlFlow<()> {
        // Otherwise each collection among the parts would find out for itself that the budget is spent.
        let _shared = Scope::share();
        let first = self.take_first(len);
        in_order(len, |turn| poll(first + turn - if first + turn < len { 0 } else { len }))
    }
}

/// Polls `len` parts, and breaks if one of them says to stop.
#[inline]
pub(crate) fn in_order(len: usize, mut poll: impl FnMut(usize) -> Step) -> ControlFlow<()> {
    if (0..len).any(|index| poll(index) == Step::Stop) { Break(()) } else { Continue(()) }
}

#[inline]
pub(super) fn after(index: usize, len: usize) -> usize {
    if index + 1 < len { index + 1 } else { 0 }
}
