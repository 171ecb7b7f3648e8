//! The task that last polled a pool, which is woken at most once for each poll.

use core::task::Waker;

#[derive(Default)]
pub(crate) struct Watcher {
    task: Option<Waker>,
    is_wake_owed: bool,
}

impl Watcher {
    #[inline]
    pub(crate) fn note_poll(&mut self, task: &Waker) {
        self.is_wake_owed = true;
        match &mut self.task {
            Some(kept) => kept.clone_from(task),
            None => self.task = Some(task.clone()),
        }
    }

    #[inline]
    pub(crate) fn wake(&mut self) {
        if core::mem::take(&mut self.is_wake_owed) {
            self.task.iter().for_each(Waker::wake_by_ref);
        }
    }
}
