//! A queue of a pool's members, linked through their labels so that it allocates nothing.

use crate::pinned::Vacant;

const END: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Vacant,
    /// In the queue of those that have yet to start.
    Unstarted,
    /// Has yet to start, and waits for its driver. It is in a queue only if a running one would be.
    Parked,
    Running,
    /// Has an output, and is in the queue of those that are to be handed out.
    Finished,
    /// Removed while it was in a queue, and to be released when it leaves that.
    Removed,
}

// Without its padding, a small member fits beside it in three words.
#[repr(C, packed(2))]
pub(super) struct Label {
    pub(super) serial: u64,
    next: u32,
    pub(super) state: State,
}

impl Label {
    pub(super) const fn new(serial: u64, state: State) -> Self {
        Self { serial, next: END, state }
    }
}

impl Vacant for Label {
    fn vacant() -> Self {
        Self::new(0, State::Vacant)
    }
}

pub(super) struct Queue {
    front: u32,
    back: u32,
}

impl Queue {
    pub(super) const EMPTY: Self = Self { front: END, back: END };

    pub(super) fn front(&self) -> Option<usize> {
        (self.front != END).then_some(self.front as usize)
    }

    /// The member must be in no queue.
    #[inline(always)]
    pub(super) fn push<'a>(
        &mut self,
        index: usize,
        label_of: impl FnOnce(usize) -> Option<&'a mut Label>,
    ) {
        if self.front == END {
            self.front = index as u32;
        } else if let Some(back) = label_of(self.back as usize) {
            back.next = index as u32;
        }
        self.back = index as u32;
    }

    /// Takes off the front, whose label this is.
    #[inline(always)]
    pub(super) fn pop(&mut self, front: &mut Label) {
        (self.front, front.next) = (front.next, END);
    }
}
