//! Who gives the next item, among a few streams that are all polled at every wake.

use core::ops::ControlFlow::{self, Break, Continue};
use core::task::Context;

use super::pace::Pace;
use super::rotation::after;
use super::scope::Scope;
use super::{Step, budget};

/// The streams go round in a ring. After a yield, one that was pending leads.
///
/// No lap is cut, so an item can come after tokio has refused a stream, and the merge need never be pending.
/// So it asks for a yield with that item, and the next yield counts whoever makes it.
pub(crate) struct Turns {
    /// The stream after the one that last gave an item in its turn.
    next: usize,
    pace: Pace,
    is_biased: bool,
    /// A stream has been pending with the budget spent, and no leader has been drawn since.
    has_refusal: bool,
}

impl Turns {
    pub(crate) fn new(is_biased: bool) -> Self {
        Self { next: 0, pace: Pace::default(), is_biased, has_refusal: false }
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
        if self.has_refusal && had_budget {
            self.note_callers_yield();
        }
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
                if self.has_refusal {
                    self.note_item_after_refusal(index);
                }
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
            self.has_refusal |= budget::is_spent();
            let wants_yield = Scope::has_request() || (had_budget && self.has_refusal);
            self.pace.note_unwoken_stall(index, wants_yield);
        }
        let following = self.following(index, leader, len);
        if following.is_none() {
            self.note_yield();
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
        self.note_yield();
    }

    #[inline]
    fn note_yield(&mut self) {
        self.has_refusal = false;
        self.pace.note_yield(None);
    }

    /// The budget is back, though this combinator has not been pending.
    #[cold]
    fn note_callers_yield(&mut self) {
        self.has_refusal = false;
        self.pace.draw_leader(None);
    }

    /// A request may come from a refusal inside the stream that gave the item, which must then get to lead.
    /// If it came from a sibling, that stream only gains a turn.
    #[cold]
    fn note_item_after_refusal(&mut self, index: usize) {
        if Scope::request_yield() {
            self.pace.note_stall(index);
        }
    }
}
