//! The poller's half of the wake protocol: it collects wakes, and leaves the task's waker.

use core::marker::PhantomData;
use core::ptr::{self, NonNull};
use core::task::Waker;

use super::{BlockRef, Table};
use crate::sync::Ordering::{AcqRel, Acquire, Relaxed, Release};

impl Table {
    /// Whether there is anything to collect.
    #[inline]
    pub(in crate::wake) fn has_wakes(&self) -> bool {
        let root = self.root().get();
        root.woken.load(Relaxed) != 0 || !root.next.load(Relaxed).is_null()
    }

    /// Makes due the inputs that were woken from outside.
    ///
    /// The loads may miss a wake that is under way, but not one that has woken the task.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn collect(&self) {
        self.collect_with(&mut |_, _| {});
    }

    /// Like [`Self::collect`], and tells `note` each block's first index and woken bits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::wake) fn collect_with(&self, note: &mut impl FnMut(usize, usize)) {
        let root = self.root().get();
        if root.woken.load(Relaxed) != 0 {
            note(0, self.collect_root());
        }
        if !root.next.load(Relaxed).is_null() {
            self.collect_stack(note);
        }
    }

    /// Collects by swaps, so that every later messenger sees `armed` as it is now.
    fn collect_and_publish(&self) {
        self.collect_root();
        if self.is_large() {
            self.collect_stack(&mut |_, _| {});
        }
    }

    fn collect_root(&self) -> usize {
        let woken = self.root().get().woken.swap(0, AcqRel);
        self.root().make_each_due(woken);
        self.count_messenger(woken != 0);
        woken
    }

    #[inline(never)]
    fn collect_stack(&self, note: &mut impl FnMut(usize, usize)) {
        let mut next = self.root().get().next.swap(ptr::null_mut(), AcqRel);
        self.count_messenger(!next.is_null());
        while let Some(pointer) = NonNull::new(next) {
            // By STACK it has not been retired, so the table holds it.
            let block = BlockRef(pointer, PhantomData);
            next = block.get().next.load(Relaxed);
            // Release: STACK, the read of `next` comes before a later push overwrites it.
            let woken = block.get().woken.swap(0, AcqRel);
            block.make_each_due(woken);
            note(block.first(), woken);
        }
    }

    fn count_messenger(&self, was_sent: bool) {
        self.with_ledger(|ledger| ledger.sent = ledger.sent.wrapping_add(was_sent.into()));
    }

    /// Sees to it that the next wake wakes `task`, and says whether the task may sleep until then.
    #[inline]
    pub(in crate::wake) fn arm(&self, task: &Waker) -> bool {
        self.root().due() == 0 && self.arm_unless_due(task)
    }

    #[inline(never)]
    fn arm_unless_due(&self, task: &Waker) -> bool {
        self.collect();
        if self.next_due(0).is_some() {
            return false;
        }
        (self.header().armed.load(Relaxed) && self.holds(|held| held.will_wake(task)))
            || self.arm_anew(task)
    }

    fn holds(&self, test: impl FnOnce(&Waker) -> bool) -> bool {
        // SAFETY: TASK. Only the poller writes the cell, and this is the poller.
        unsafe { self.header().task.with(|task| task.is_some_and(test)) }
    }

    #[inline(never)]
    fn arm_anew(&self, task: &Waker) -> bool {
        let (header, task) = (self.header(), task.clone());
        let mut old = None;
        if self.disarm() {
            // SAFETY: TASK, as `disarm` says.
            old = Some(unsafe { header.task.replace(Some(task)) });
        } else {
            header.task.supersede(task);
        }
        header.armed.store(true, Release);
        self.collect_and_publish();
        drop(old);
        self.next_due(0).is_none()
    }

    /// Stops wakes from reaching the task, and says whether every messenger is through with it.
    pub(super) fn disarm(&self) -> bool {
        let header = self.header();
        if !header.armed.load(Relaxed) {
            return true;
        }
        header.armed.store(false, Relaxed);
        // Read first, so that it counts no messenger that `sent` does not.
        let returned = header.returned.load(Acquire);
        self.collect_and_publish();
        self.with_ledger(|ledger| ledger.sent) == returned
    }
}
