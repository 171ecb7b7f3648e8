//! When a combinator yields of its own accord, and which input *leads*, or goes first, after a yield.

use super::budget;
use super::random::Draw;
use super::scope::Scope;
use super::tuning::{PATIENCE, POLLS_IN_ORDER};

pub(super) struct Pace {
    /// How many more items may be given before a yield.
    patience: u32,
    /// An input has been pending, so there is somebody to yield for.
    has_waited: bool,
    /// For how many more polls with a stall the inputs keep their order.
    in_order: u8,
    /// The inputs that have stalled since the last yield.
    stalled: Draw,
    leader: Option<usize>,
}

impl Pace {
    pub(super) const fn new() -> Self {
        Self {
            patience: PATIENCE,
            has_waited: false,
            in_order: POLLS_IN_ORDER,
            stalled: Draw::new(),
            leader: None,
        }
    }

    pub(super) fn keeps_order(&self) -> bool {
        self.in_order > 0
    }

    pub(super) fn has_waited(&self) -> bool {
        self.has_waited
    }

    pub(super) fn has_given(&self) -> bool {
        self.patience < PATIENCE
    }

    pub(super) fn note_wait(&mut self) {
        self.has_waited = true;
    }

    pub(super) fn note_item(&mut self) {
        self.patience = self.patience.saturating_sub(1);
    }

    /// Notes an input that stayed pending, and so may have been refused.
    #[inline]
    pub(super) fn note_stall(&mut self, index: usize) {
        self.has_waited = true;
        self.stalled.enter(index);
    }

    /// Like [`Self::note_stall`], for an input that is polled whether or not it was woken. It may be
    /// idle for ever, so a sign of a spent budget only brings the next yield forward.
    #[inline]
    pub(super) fn note_unwoken_stall(&mut self, index: usize) {
        self.note_stall(index);
        if budget::is_spent() || Scope::wants_yield() {
            self.patience = 0;
        }
    }

    /// Whether it is time to yield. One who has waited so long has no early tie left to lose.
    #[inline]
    pub(super) fn is_tired(&mut self) -> bool {
        let is_tired = self.patience == 0 && self.has_waited;
        if is_tired {
            self.in_order = 0;
        }
        is_tired
    }

    /// Call as the combinator gives `Pending`. Unless `leader` is given, one that stalled is drawn.
    #[inline]
    pub(super) fn note_yield(&mut self, leader: Option<usize>) {
        let drawn = self.stalled.take();
        self.leader = leader.or(drawn.filter(|_| !self.keeps_order()));
        self.in_order = self.in_order.saturating_sub(drawn.is_some().into());
        self.patience = PATIENCE;
    }

    pub(super) fn take_leader(&mut self) -> Option<usize> {
        self.leader.take()
    }
}
