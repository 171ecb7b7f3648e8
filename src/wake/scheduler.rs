//! What drives every combinator whose number of inputs is known only at run time.

use core::ops::ControlFlow;
use core::task::Context;

use super::Inputs;
use super::lap::Lap;
use super::scope::Scope;
use super::table::TableCell;

/// The inputs' wakers, and the lap that polls them.
pub(crate) struct Scheduler {
    table: TableCell,
    lap: Lap,
}

impl Scheduler {
    pub(crate) fn new() -> Self {
        Self { table: TableCell::new(), lap: Lap::default() }
    }

    /// Always prefers the input with the lowest index.
    pub(crate) fn bias(&mut self) {
        self.lap = Lap::biased();
    }

    /// Polls what is due, and breaks if an input says to stop.
    ///
    /// It leaves no waker behind, so the caller must call [`Self::pend`] before it is `Pending`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn run(
        &mut self,
        inputs: &mut impl Inputs,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        self.lap.run(self.table.get_or_make(inputs.len()), inputs, cx)
    }

    /// Sees to it that the task is woken when there is more to do. Says whether that is not yet.
    #[inline]
    pub(crate) fn pend(&mut self, cx: &Context<'_>) -> bool {
        let is_cut = self.lap.note_yield();
        let sleeps = !is_cut && self.table.get().is_none_or(|table| table.arm(cx.waker()));
        if is_cut {
            Scope::ask_for_yield(cx);
        } else if !sleeps {
            cx.waker().wake_by_ref();
        }
        sleeps
    }

    /// Like [`Self::pend`], after a run that was stopped. Inputs are then likely to be due beside the
    /// one that stopped it, which spares a search for them.
    #[inline]
    pub(crate) fn pend_after_stop(&mut self, cx: &Context<'_>) {
        let paused = self.table.get().zip(self.lap.paused_at());
        if paused.is_some_and(|(table, index)| table.block_of(index).has_due()) {
            self.lap.note_yield();
            cx.waker().wake_by_ref();
        } else {
            self.pend(cx);
        }
    }

    /// Whether the caller must [`pend`](Self::pend) now, even if it has an output to give.
    #[inline]
    pub(crate) fn must_yield(&mut self) -> bool {
        self.lap.cut_if_tired()
    }

    /// Has an input polled again, though it has not been woken.
    pub(crate) fn make_due(&mut self, index: usize) {
        if let Some(table) = self.table.get() {
            table.block_of(index).make_due(index);
        }
    }

    /// Has the first `started` inputs of a short list polled again, so that they get their wakers.
    pub(super) fn take_over(&mut self, started: usize) {
        let table = self.table.get_or_make(0);
        (0..started).for_each(|index| table.block_of(index).make_due(index));
    }

    /// Like [`Self::take_over`], in a poll in which tokio has refused an input. So many had `started`
    /// before that poll, and so many `newcomers` have room after it.
    #[inline(never)]
    pub(super) fn take_over_at(&mut self, refused: usize, started: usize, newcomers: usize) {
        self.take_over(started.max(refused + 1));
        self.lap.cut_at(refused, (refused >= started).then_some(newcomers));
    }

    /// Whether an input may have been woken since it was last polled or asked about.
    pub(super) fn take_if_woken(&mut self, index: usize) -> bool {
        self.table.get().is_none_or(|table| {
            table.collect();
            table.block_of(index).take_if_due(index)
        })
    }

    /// Begins a new lap with no bias, for inputs that all begin anew.
    pub(crate) fn restart(&mut self) {
        self.lap = Lap::default();
    }

    /// Frees the wakers of inputs that are gone. `is_unused` is asked about a word's worth of them.
    pub(crate) fn trim(&mut self, is_unused: &dyn Fn(usize) -> bool) {
        if let Some(table) = self.table.get() {
            table.trim(is_unused);
        }
    }

    /// Frees the table, and lets go of the task.
    #[inline]
    pub(crate) fn close(&mut self) {
        self.table = TableCell::new();
    }
}
