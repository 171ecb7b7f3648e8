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
        if len == 0 {
            return Continue(());
        }
        if self.pace.give_up_if_tired() {
            self.yield_now(cx);
            return Continue(());
        }
        let had_budget = !budget::is_spent();
        Scope::forget_request();
        let leader = self.pace.take_leader().filter(|_| !self.is_biased);
        let mut index = leader.unwrap_or(self.next);
        loop {
            let step = poll(index, cx);
            if step == Step::Stop {
                if Some(index) != leader && !self.is_biased {
                    self.next = after(index, len);
                }
                self.pace.note_work();
                return Break(());
            }
            let Some(following) = self.pass(index, step, leader, had_budget, len) else {
                return Continue(());
            };
            index = following;
        }
    }

    /// Notes a stream that had no item, and gives the next to poll. It is apart, or the compiler would
    /// prepare for it even when the first stream has an item.
    #[inline(never)]
    fn pass(
        &mut self,
        index: usize,
        step: Step,
        leader: Option<usize>,
        had_budget: bool,
        len: usize,
    ) -> Option<usize> {
        // A stream that asks for a yield, or that spends the budget, brings the next one forward.
        if step == Step::Pending {
            let wants_yield = Scope::has_request() || (had_budget && budget::is_spent());
            self.pace.note_unwoken_stall(index, wants_yield);
        }
        let following = self.following(index, leader, len);
        if following.is_none() {
            self.pace.note_yield(None);
        }
        following
    }

    /// The stream to poll after `index`: the leader is first, and the rest go round from `next`.
    #[inline]
    fn following(&self, index: usize, leader: Option<usize>, len: usize) -> Option<usize> {
        let onward = |index| Some(after(index, len)).filter(|index| *index != self.next);
        let candidate = if Some(index) == leader { self.next } else { onward(index)? };
        if Some(candidate) == leader { onward(candidate) } else { Some(candidate) }
    }

    #[cold]
    fn yield_now(&mut self, cx: &Context<'_>) {
        Scope::ask_for_yield(cx);
        self.pace.note_yield(None);
    }
}
