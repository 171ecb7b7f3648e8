//! A list of pinned members that grows without moving them.

use alloc::vec::Vec;
use core::pin::Pin;

/// A page is never resized, so its members never move.
pub(crate) struct Arena<M> {
    pages: Vec<Vec<M>>,
}

// Moving the handle leaves the members where they are.
impl<M> Unpin for Arena<M> {}

impl<M> Arena<M> {
    /// Members per page: a power of two, so that finding one is cheap, and at most 4 KiB of them
    /// unless one alone is larger.
    const PAGE_LEN: usize = 4096_usize.div_ceil(size_of::<M>().next_power_of_two());

    pub(crate) const fn new() -> Self {
        Self { pages: Vec::new() }
    }

    /// Makes sure that there is a member at `index`, which is at most one past the last.
    #[inline]
    pub(crate) fn reach(&mut self, index: usize, blank: impl Fn() -> M) {
        if index / Self::PAGE_LEN == self.pages.len() {
            self.pages.push((0..Self::PAGE_LEN).map(|_| blank()).collect());
        }
    }

    #[inline]
    pub(crate) fn get(&mut self, index: usize) -> Pin<&mut M> {
        let member = &mut self.pages[index / Self::PAGE_LEN][index % Self::PAGE_LEN];
        // SAFETY: PIN. No page is ever resized, and `Vec` drops its members in place.
        unsafe { Pin::new_unchecked(member) }
    }
}
