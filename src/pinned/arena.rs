//! Pinned members that come and go, in memory that follows their number up and down.
//!
//! # Invariant PAGE
//!
//! A page is never resized, and is freed only when none of its indexes is taken. Indexes are taken
//! lowest first, so a page is made for the first of its indexes.

use alloc::vec::Vec;
use core::pin::Pin;

use super::occupancy::{Occupancy, WORD};

/// The first page holds about this much, so that an arena of one member is small.
const FIRST_PAGE_BYTES: usize = 256;
/// Pages double up to this size, which is the most that one lasting member keeps from being freed.
const PAGE_BYTES: usize = 16 << 10;
/// This much, and as much again as is in use, may lie empty, so that a load which goes up and down
/// does not allocate each time.
const SPARE_BYTES: usize = 128 << 10;

struct Entry<L, M> {
    label: L,
    member: M,
}

/// Each member has a label, which is not pinned. Both stay behind when their index is released,
/// until it is taken again or the page is freed.
pub(crate) struct Arena<L, M> {
    first: Vec<Entry<L, M>>,
    later: Vec<Vec<Entry<L, M>>>,
    occupancy: Occupancy,
    /// Full-sized pages that are allocated, and those of them that are in use.
    pages: usize,
    used_pages: usize,
}

// Moving the handle leaves the members where they are.
impl<L, M> Unpin for Arena<L, M> {}

/// The greatest power of two of entries that fits in `bytes`, from 1 to `most`.
const fn entries_in(bytes: usize, entry: usize, most: usize) -> usize {
    match bytes / entry {
        0 => 1,
        fitting if fitting >= most => most,
        fitting => 1 << fitting.ilog2(),
    }
}

impl<L, M> Arena<L, M> {
    const FIRST_LEN: usize = entries_in(FIRST_PAGE_BYTES, size_of::<Entry<L, M>>(), 4);
    const PAGE_LEN: usize = entries_in(PAGE_BYTES, size_of::<Entry<L, M>>(), WORD);
    /// How many of the later pages are less than full-sized.
    const SMALL_PAGES: usize = (Self::PAGE_LEN / Self::FIRST_LEN).ilog2() as usize;
    const SPARE_PAGES: usize = SPARE_BYTES / (Self::PAGE_LEN * size_of::<Entry<L, M>>());

    pub(crate) fn new() -> Self {
        let occupancy = Occupancy::default();
        Self { first: Vec::new(), later: Vec::new(), occupancy, pages: 0, used_pages: 0 }
    }

    /// The later page that holds `index`, and how many entries that page has room for.
    #[inline(always)]
    fn locate(index: usize) -> (usize, usize) {
        if index < Self::PAGE_LEN {
            let power = (index | 1).ilog2();
            ((power - Self::FIRST_LEN.ilog2()) as usize, 1 << power)
        } else {
            (Self::SMALL_PAGES + index / Self::PAGE_LEN - 1, Self::PAGE_LEN)
        }
    }

    /// Whether no index of the full-sized page that holds `index` is taken, but for `except`.
    #[inline]
    fn is_page_idle(&self, index: usize, except: usize) -> bool {
        let page =
            (usize::MAX >> (WORD - Self::PAGE_LEN)) << ((index % WORD) & !(Self::PAGE_LEN - 1));
        self.occupancy.word(index) & page & !except == 0
    }

    /// Takes the lowest free index. Its entry is one that was left behind, or else from `blank`.
    #[inline(always)]
    pub(crate) fn occupy(&mut self, blank: impl Fn() -> (L, M)) -> (usize, &mut L, Pin<&mut M>) {
        let index = self.occupancy.take_lowest();
        if index >= Self::PAGE_LEN && index % Self::PAGE_LEN == 0 {
            self.used_pages += usize::from(self.is_page_idle(index, 1 << (index % WORD)));
        }
        let entry = self.entry(index).unwrap_or_else(|| self.add_page(index, blank));
        // SAFETY: PIN and PAGE. The arena is borrowed mutably, and `Vec` drops its members in place.
        unsafe { (index, &mut (*entry).label, Pin::new_unchecked(&mut (*entry).member)) }
    }

    /// Makes the page that begins at `index`, and gives its first entry.
    #[inline(never)]
    fn add_page(&mut self, index: usize, blank: impl Fn() -> (L, M)) -> *mut Entry<L, M> {
        let (page, len) = if index == 0 {
            (&mut self.first, Self::FIRST_LEN)
        } else {
            let (number, len) = Self::locate(index);
            if number == self.later.len() {
                self.later.push(Vec::new());
            }
            self.pages += usize::from(index >= Self::PAGE_LEN);
            (&mut self.later[number], len)
        };
        assert!(page.is_empty() && index % len == 0);
        *page = (0..len).map(|_| blank()).map(|(label, member)| Entry { label, member }).collect();
        page.as_mut_ptr()
    }

    /// Makes an index that is taken free again.
    #[inline]
    pub(crate) fn release(&mut self, index: usize) {
        self.occupancy.release(index);
        if index >= Self::PAGE_LEN && self.is_page_idle(index, 0) {
            self.used_pages -= 1;
        }
    }

    /// The entry at `index`, if it has one, be it released or not.
    #[inline(always)]
    fn entry(&self, index: usize) -> Option<*mut Entry<L, M>> {
        let (page, offset) = if index < Self::FIRST_LEN {
            (&self.first, index)
        } else {
            let (number, len) = Self::locate(index);
            (self.later.get(number)?, index & (len - 1))
        };
        // `as_ptr` makes no reference to the members, and keeps the right to write to them.
        (offset < page.len()).then(|| page.as_ptr().cast_mut().wrapping_add(offset))
    }

    #[inline]
    pub(crate) fn label(&self, index: usize) -> Option<&L> {
        // SAFETY: PIN. The entry is in a page, and the reference does not cover its member.
        self.entry(index).map(|entry| unsafe { &(*entry).label })
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, index: usize) -> Option<(&mut L, Pin<&mut M>)> {
        // SAFETY: PIN and PAGE. The arena is borrowed mutably, and `Vec` drops its members in place.
        self.entry(index)
            .map(|entry| unsafe { (&mut (*entry).label, Pin::new_unchecked(&mut (*entry).member)) })
    }

    /// One more than the highest index that could be taken.
    pub(crate) fn span(&self) -> usize {
        self.occupancy.span()
    }

    #[inline]
    pub(crate) fn is_oversized(&self) -> bool {
        self.pages > 2 * self.used_pages + Self::SPARE_PAGES + 1
    }

    /// Frees the highest empty pages, and keeps half as many as are allowed.
    pub(crate) fn trim(&mut self) {
        let kept = self.used_pages + (self.used_pages + Self::SPARE_PAGES) / 2;
        for number in (Self::SMALL_PAGES..self.later.len()).rev() {
            let index = (number + 1 - Self::SMALL_PAGES) * Self::PAGE_LEN;
            if self.pages > kept && self.later[number].capacity() > 0 && self.is_page_idle(index, 0)
            {
                self.later[number] = Vec::new();
                self.pages -= 1;
            }
        }
        while self.later.last().is_some_and(|page| page.capacity() == 0) {
            self.later.pop();
        }
        self.later.shrink_to(2 * self.later.len());
        self.occupancy.trim();
    }

    /// Whether a word's worth of indexes from `first` on are all without a page.
    pub(crate) fn is_unallocated(&self, first: usize) -> bool {
        (first..first + WORD).step_by(Self::PAGE_LEN).all(|index| self.entry(index).is_none())
    }
}
