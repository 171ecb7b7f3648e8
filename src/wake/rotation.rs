//! Whose turn it is to be polled first.
//!
//! Under tokio, an input that uses up the task's budget leaves nothing for those polled after it,
//! so every input has to be first now and then.

use super::allowance::Allowance;
use super::dice;

/// After this many turns a combinator counts as long-lived, and pays for the rarer safeguards.
const LONG_LIVED: i32 = 16;

/// The position at which a pass over the inputs starts.
///
/// The first passes all start at 0, so that inputs that become ready together are taken in input
/// order. Later ones rotate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rotation {
    start: u32,
    /// Turns taken so far; negative while the start is held in place.
    turns: i32,
}

impl Rotation {
    /// Keeps input order for three passes.
    #[inline]
    pub(crate) const fn new() -> Self {
        Self::holding_at(0)
    }

    /// Keeps input order for sixteen passes, for combinators where the order can be observed.
    #[inline]
    pub(crate) const fn patient() -> Self {
        Self { start: 0, turns: -15 }
    }

    /// Starts the next three passes at `start`.
    #[inline]
    pub(crate) const fn holding_at(start: usize) -> Self {
        Self { start: start as u32, turns: -2 }
    }

    #[inline]
    pub(crate) fn start(&self) -> usize {
        self.start as usize
    }

    /// Takes a turn, if it is one of those that are held at the first input.
    #[inline]
    pub(crate) fn take_in_order_turn(&mut self) -> bool {
        let in_order = self.turns < 0 && self.start == 0;
        if in_order {
            self.turns += 1;
        }
        in_order
    }

    /// Ends a pass that left inputs waiting. The next one is due to start at `next`.
    #[inline]
    pub(crate) fn turn_to(&mut self, next: usize) {
        let moves = if self.turns < LONG_LIVED {
            self.turns += 1;
            self.turns > 0
        } else {
            dice::roll(4) != 0
        };
        if moves {
            self.start = next as u32;
        }
    }

    /// Ends a pass over `len` inputs that left some waiting.
    #[inline]
    pub(crate) fn turn(&mut self, len: usize) {
        self.turn_to(position_after(self.start(), len));
    }

    /// The order in which to poll `N` parts this time.
    #[inline]
    pub(crate) fn take_turn<const N: usize>(&mut self) -> [usize; N] {
        let start = self.start();
        self.turn(N);
        core::array::from_fn(|offset| (start + offset) % N)
    }

    /// Gives the next pass over `len` inputs to the one after `index`.
    #[inline]
    pub(crate) fn resume_after(&mut self, index: usize, len: usize) {
        *self = Self::holding_at(position_after(index, len));
    }

    /// Like [`Self::turn`]. Once long-lived, it also gives a guard under which all collections
    /// share one allowance, so that a fixed join of many does not waste one for each.
    #[inline]
    pub(crate) fn turn_sharing(&mut self, len: usize) -> Option<Allowance> {
        let long_lived = self.turns >= LONG_LIVED;
        self.turn(len);
        long_lived.then(Allowance::enter)
    }
}

#[inline]
fn position_after(index: usize, len: usize) -> usize {
    if index + 1 < len { index + 1 } else { 0 }
}
