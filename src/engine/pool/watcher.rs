//! The task that must hear of a change to a set.

use core::task::Waker;

/// A task that was given an item, or that has woken itself, is bound to poll again and is not kept.
#[derive(Default)]
pub(crate) struct Watcher {
    task: Option<Waker>,
    is_waiting: bool,
}

impl Watcher {
    /// Notes how a poll by `task` ended.
    #[inline]
    pub(crate) fn note_poll(&mut self, is_waiting: bool, task: &Waker) {
        self.is_waiting = is_waiting;
        if is_waiting {
            self.keep(task);
        }
    }

    fn keep(&mut self, task: &Waker) {
        match &mut self.task {
            Some(kept) => kept.clone_from(task),
            None => self.task = Some(task.clone()),
        }
    }

    #[inline]
    pub(crate) fn wake(&mut self) {
        if core::mem::take(&mut self.is_waiting) {
            self.task.iter().for_each(Waker::wake_by_ref);
        }
    }
}
