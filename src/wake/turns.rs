//! Who gives the next item, among a few streams that are all polled at every wake.

use core::mem;
use core::ops::ControlFlow;
use core::task::{Context, Waker};

use super::rotation::after;
use super::tuning::PATIENCE;
use super::{Rotation, Step, random};

const NOBODY: u32 = u32::MAX;

/// The streams go round in a ring. After a yield one that was pending is polled out of turn, and
/// those take turns at that.
pub(crate) struct Turns {
    pub(crate) rotation: Rotation,
    next: u32,
    /// The stream to poll out of turn.
    leader: u32,
    /// How often a pending stream has been passed over since the last yield.
    passed_over: u32,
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
            leader: NOBODY,
            passed_over: 0,
            next_leader: 0,
            nearest_pending: u64::MAX,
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
        let mut leader = NOBODY;
        if self.passed_over >= PATIENCE {
            self.passed_over = 0;
            leader = mem::replace(&mut self.leader, NOBODY);
            if leader == NOBODY {
                self.lose_patience(cx.waker());
                return ControlFlow::Continue(());
            }
            if poll(leader as usize, cx) == Step::Stop {
                return ControlFlow::Break(());
            }
        }
        let mut next = self.next as usize;
        for _ in 0..len {
            let index = next;
            next = after(index, len);
            if index == leader as usize {
                continue;
            }
            match poll(index, cx) {
                Step::Stop => {
                    self.next = if self.rotation.is_biased() { 0 } else { next as u32 };
                    return ControlFlow::Break(());
                }
                Step::Pending => {
                    self.passed_over += 1;
                    let distance = (index as u32).wrapping_sub(self.next_leader);
                    self.nearest_pending = self.nearest_pending.min(distance.into());
                }
                Step::Settled | Step::Absent => {}
            }
        }
        self.choose_leader();
        ControlFlow::Continue(())
    }

    /// A pending stream may have been refused, and only a yield renews the budget.
    #[cold]
    fn lose_patience(&mut self, task: &Waker) {
        self.rotation.give_up_order();
        self.choose_leader();
        task.wake_by_ref();
    }

    #[inline]
    fn choose_leader(&mut self) {
        self.passed_over = 0;
        let distance = u32::try_from(mem::replace(&mut self.nearest_pending, u64::MAX));
        if let (false, Ok(distance)) = (self.rotation.take_lap_in_order(), distance) {
            self.leader = self.next_leader.wrapping_add(distance);
            self.next_leader = self.leader + u32::from(!random::leads_again());
            // So one test at the next poll finds both a leader and a lack of patience.
            self.passed_over = PATIENCE;
        }
    }
}
