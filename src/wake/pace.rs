//! When a combinator yields of its own accord, and which input *leads*, or goes first, after a yield.

use super::random::Draw;
use super::tuning::{PATIENCE, POLLS_IN_ORDER};

#[derive(Default)]
pub(super) struct Pace {
    /// The items that have been given, or the runs that were made for them, since the last yield.
    work: u32,
    /// A pending input has brought the next yield forward.
    is_hurried: bool,
    /// An input has been pending, so there is somebody to yield for.
    has_waited: bool,
    /// The polls so far in which an input stalled.
    contested_polls: u8,
    /// The inputs that have stalled since the last yield.
    candidates: Draw,
    leader: Option<usize>,
}

impl Pace {
    pub(super) fn keeps_order(&self) -> bool {
        self.contested_polls < POLLS_IN_ORDER
    }

    #[cfg(feature = "alloc")]
    pub(super) fn has_worked_since_yield(&self) -> bool {
        self.work > 0
    }

    pub(super) fn note_wait(&mut self) {
        self.has_waited = true;
    }

    pub(super) fn note_work(&mut self) {
        self.work = self.work.wrapping_add(1);
    }

    /// Notes an input that stayed pending, and so may have been refused.
    #[inline]
    pub(super) fn note_stall(&mut self, index: usize) {
        // While the order is kept, all that counts is that there was one.
        if self.keeps_order() {
            self.candidates.enter_alone(index)
        } else {
            self.candidates.enter(index)
        }
    }

    /// Like [`Self::note_stall`], for an input that is polled whether or not it was woken. It may be
    /// idle for ever, so it cuts nothing short, and can only bring the next yield forward.
    #[inline]
    pub(super) fn note_unwoken_stall(&mut self, index: usize, wants_yield: bool) {
        self.note_wait();
        self.note_stall(index);
        self.is_hurried |= wants_yield;
    }

    /// Says whether it is time to yield, and if so gives up the order, as no tie is early any more.
    pub(super) fn give_up_if_tired(&mut self) -> bool {
        let is_tired = self.has_waited && (self.work >= PATIENCE || self.is_hurried);
        if is_tired {
            self.contested_polls = POLLS_IN_ORDER;
        }
        is_tired
    }

    /// Call as the combinator gives `Pending`.
    #[inline]
    pub(super) fn note_yield(&mut self, refused: Option<usize>) {
        self.draw_leader(refused);
        (self.work, self.is_hurried) = (0, false);
    }

    /// The `refused` input leads only if nobody is drawn. It has stalled like the others, and might
    /// otherwise be ahead of them after every yield.
    #[inline]
    pub(super) fn draw_leader(&mut self, refused: Option<usize>) {
        let drawn = self.candidates.take();
        self.leader = drawn.filter(|_| !self.keeps_order()).or(refused);
        self.contested_polls = self.contested_polls.saturating_add(drawn.is_some().into());
    }

    pub(super) fn take_leader(&mut self) -> Option<usize> {
        self.leader.take()
    }
}
