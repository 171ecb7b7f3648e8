//! Who gives the next item, among a few streams that are all polled at every wake.

use core::ops::ControlFlow::{self, Break, Continue};
use core::task::Context;

use super::pace::Pace;
use super::rotation::after;
use super::scope::Scope;
use super::{Step, budget};

/// The streams go round in a ring. After a yield, one that was pending leads.
pub(crate) struct Turns {
    /// The stream after the one that last gave an item in its turn.
    next: usize,
    pace: Pace,
    is_biased: bool,
}

impl Turns {
    pub(crate) fn new(is_biased: bool) -> Self {
        Self { next: 0, pace: Pace::default(), is_biased }
    }

    /// Polls `len` streams until one says to stop. If none does, the caller must return `Pending`.
    #[inline]
    pub(crate) fn until_item(
        &mut self,
        len: usize,
        cx: &mut Context<'_>,
        mut poll: impl FnMut(usize, &mut Context<'_>) -> Step,
    ) -> ControlFlow<()> {
        if self.pace.give_up_if_tired() {
            Scope::ask_for_yield(cx);
            self.pace.note_yield(None);
            return Continue(());
        }
        // A stream that asks for a yield, or that spends the budget, brings the next one forward.
        let had_budget = !budget::is_spent();
        Scope::forget_request();
        let leader = self.pace.take_leader().filter(|_| !self.is_biased);
        let mut ring = (self.next..len).chain(0..self.next).filter(|index| Some(*index) != leader);
        let mut next = leader.or_else(|| ring.next());
        while let Some(index) = next {
            match poll(index, cx) {
                Step::Stop => {
                    if Some(index) != leader && !self.is_biased {
                        self.next = after(index, len);
                    }
                    self.pace.note_work();
                    return Break(());
                }
                Step::Pending => {
                    let wants_yield = Scope::has_request() || (had_budget && budget::is_spent());
                    self.pace.note_unwoken_stall(index, wants_yield);
                }
                Step::Settled | Step::Absent => {}
            }
            next = ring.next();
        }
        self.pace.note_yield(None);
        Continue(())
    }
}
