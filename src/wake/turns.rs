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
    #[inline]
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
        } else {
            // Once there is somebody to yield for, a stream that asks or spends the budget brings that on.
            let watch = self.pace.has_waited().then(|| {
                Scope::forget_request();
                !budget::is_spent()
            });
            let leader = self.pace.take_leader().filter(|_| !self.is_biased);
            let mut gives_item = |index| {
                let step = poll(index, cx);
                if step == Step::Pending {
                    let wants_yield = watch.is_some_and(|had_budget| {
                        Scope::has_request() || (had_budget && budget::is_spent())
                    });
                    self.pace.note_unwoken_stall(index, wants_yield);
                } else if step == Step::Stop {
                    self.pace.note_work();
                }
                step == Step::Stop
            };
            if leader.is_some_and(&mut gives_item) {
                return Break(());
            }
            let mut index = if self.is_biased { 0 } else { self.next };
            for _ in 0..len {
                if Some(index) != leader && gives_item(index) {
                    self.next = after(index, len);
                    return Break(());
                }
                index = after(index, len);
            }
        }
        self.pace.note_yield(None);
        Continue(())
    }
}
