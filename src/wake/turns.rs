//! Who gives the next item, among a few streams that are all polled at every wake.

use core::mem;
use core::ops::ControlFlow;
use core::task::{Context, Waker};

use super::rotation::after;
use super::tuning::PATIENCE;
use super::{Rotation, Step, budget, random};

const NOBODY: u32 = u32::MAX;

/// The streams go round in a ring. After a yield one that was pending is polled out of turn, and
/// those take turns at that.
pub(crate) struct Turns {
    pub(crate) rotation: Rotation,
    next: u32,
    /// What came of the stream at `next`, if this poll has tried it.
    tried: Option<Step>,
    /// The stream to poll out of turn.
    leader: u32,
    /// The polls since the last yield, from the first that found a stream pending.
    waited: u32,
    /// Where the choice of the next leader begins.
    next_leader: u32,
    /// How far past `next_leader` the nearest pending stream stands. It wraps for earlier ones.
    nearest_pending: u64,
}

impl Turns {
    #[inline]
    pub(crate) const fn new(rotation: Rotation) -> Self {
        Self {
            rotation,
            next: 0,
            tried: None,
            leader: NOBODY,
            waited: 0,
            next_leader: 0,
            nearest_pending: u64::MAX,
        }
    }

    /// Polls just the stream whose turn it is, which among busy streams is all that a poll takes.
    /// Unless this breaks, the caller must go on with [`Self::until_item`].
    #[inline]
    pub(crate) fn try_next(
        &mut self,
        len: usize,
        poll: impl FnOnce(usize) -> Step,
    ) -> ControlFlow<()> {
        if len > 0 && self.waited == 0 {
            let index = self.next as usize;
            match poll(index) {
                Step::Stop => {
                    self.pass_turn_after(index, len);
                    return ControlFlow::Break(());
                }
                step => self.tried = Some(step),
            }
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn pass_turn_after(&mut self, index: usize, len: usize) {
        if !self.rotation.is_biased() {
            self.next = after(index, len) as u32;
        }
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
            return ControlFlow::Continue(());
        }
        let mut index = self.next;
        if self.waited >= PATIENCE {
            let Some(leader) = self.take_leader(cx.waker()) else {
                return ControlFlow::Continue(());
            };
            index = leader;
        }
        loop {
            let step = self.tried.take().unwrap_or_else(|| poll(index as usize, cx));
            if step == Step::Stop {
                self.waited += u32::from(self.waited > 0);
                if mem::replace(&mut self.leader, NOBODY) != index {
                    self.pass_turn_after(index as usize, len);
                }
                return ControlFlow::Break(());
            }
            let Some(next) = self.pass_over(index, step, len) else {
                return ControlFlow::Continue(());
            };
            index = next;
        }
    }

    /// The stream to poll after one that gave no item, unless they have all been polled.
    #[inline]
    fn pass_over(&mut self, index: u32, step: Step, len: usize) -> Option<u32> {
        if step == Step::Pending {
            self.waited += 1;
            self.nearest_pending =
                self.nearest_pending.min(index.wrapping_sub(self.next_leader).into());
        }
        let mut index = if index == self.leader { None } else { Some(index) };
        loop {
            let next = index.map_or(self.next, |index| after(index as usize, len) as u32);
            if index.is_some() && next == self.next {
                self.choose_leader();
                return None;
            }
            if next != self.leader {
                return Some(next);
            }
            index = Some(next);
        }
    }

    /// The stream to poll out of turn, or `None` if it is time to yield.
    #[cold]
    fn take_leader(&mut self, task: &Waker) -> Option<u32> {
        self.waited = 0;
        if self.leader != NOBODY {
            // An enclosing join may have spent the budget. Then it asks for another yield at once.
            let is_wasted = budget::is_known_spent();
            self.waited = if is_wasted { PATIENCE } else { 0 };
            self.next_leader = self.leader + u32::from(!is_wasted && !random::leads_again());
            return Some(self.leader);
        }
        // A pending stream may have been refused, and only a yield renews the budget.
        self.rotation.give_up_order();
        self.choose_leader();
        task.wake_by_ref();
        None
    }

    #[inline]
    fn choose_leader(&mut self) {
        (self.waited, self.leader) = (0, NOBODY);
        let distance = u32::try_from(mem::replace(&mut self.nearest_pending, u64::MAX));
        if let (false, Ok(distance)) = (self.rotation.take_lap_in_order(), distance) {
            self.leader = self.next_leader.wrapping_add(distance);
            // So one test at the next poll finds both a leader and a lack of patience.
            self.waited = PATIENCE;
        }
    }
}
