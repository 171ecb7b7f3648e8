//! The memory of an arena. It does not know the members' type, so its code is compiled only once.
//!
//! # Invariant PAGE
//!
//! A page holds entries of the shape's type, all initialised, each with its label first. It is freed
//! only when none of its indexes is taken, or with the arena. The directory has, for each page,
//! [`NO_PAGE`] or the address that entry 0 would have if the page began with it.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::{mem, ptr};

use super::occupancy::Occupancy;
use crate::bit_set::WORD;

/// This much, and as much again as is in use, may lie empty, so that a load which goes up and down
/// does not allocate each time.
const SPARE_BYTES: usize = 128 << 10;

/// Entries are aligned to more than a byte, so this is no address in the directory.
const NO_PAGE: *mut u8 = ptr::without_provenance_mut(1);

const NO_INDEX: u32 = u32::MAX;

const SMALL_PAGES: usize = WORD.ilog2() as usize + 1;

/// The number of binary digits in an index below a word's length.
#[inline(always)]
fn digits(index: usize) -> usize {
    (2 * index + 1).ilog2() as usize
}

/// What is needed of the entries' type. Pages double from `first_len` up to `page_len`.
pub(super) struct Shape {
    pub(super) entry_size: usize,
    pub(super) first_len: usize,
    pub(super) page_len: usize,
    pub(super) make_page: fn(usize) -> *mut u8,
    pub(super) drop_page: unsafe fn(*mut u8, usize),
    pub(super) clear_entry: unsafe fn(*mut u8),
}

pub(super) struct Pages<L> {
    shape: &'static Shape,
    /// The page for each number of [`digits`] that an index below `page_len` can have.
    small: [*mut u8; SMALL_PAGES],
    /// The pages from `page_len` on.
    full: Vec<*mut u8>,
    occupancy: Occupancy,
    /// The lowest free index, or [`NO_INDEX`] if that is not known. It is still marked as taken, so
    /// that a member can follow another without a search.
    vacated: u32,
    /// Every index below this is marked as taken.
    dense: u32,
    /// The full pages that are allocated, less twice those that are in use and the spare allowance.
    excess: isize,
    labels: PhantomData<L>,
}

// SAFETY: PAGE. The pages are owned, and the arena carries the members' type.
unsafe impl<L: Send> Send for Pages<L> {}
// SAFETY: PAGE. A shared reference reaches labels, and members only through the arena.
unsafe impl<L: Sync> Sync for Pages<L> {}

impl Shape {
    const fn spare_pages(&self) -> isize {
        (SPARE_BYTES / (self.page_len * self.entry_size)) as isize + 1
    }

    /// The length of the page that begins at `start`.
    fn len_at(&self, start: usize) -> usize {
        start.clamp(self.first_len, self.page_len)
    }
}

// The methods that take a shape are given this arena's own, as a constant where they are hot.
impl<L> Pages<L> {
    #[inline]
    pub(super) fn new(shape: &'static Shape) -> Self {
        Self {
            shape,
            small: [NO_PAGE; SMALL_PAGES],
            full: Vec::new(),
            occupancy: Occupancy::default(),
            vacated: NO_INDEX,
            dense: 0,
            excess: -shape.spare_pages(),
            labels: PhantomData,
        }
    }

    pub(super) fn shape(&self) -> &'static Shape {
        self.shape
    }

    /// An arena can be coerced to a supertype of its members, which has the same layout but may be
    /// dropped differently. So whoever hands a member out as some type records that type's shape.
    #[inline(always)]
    pub(super) fn adopt(&mut self, shape: &'static Shape) {
        self.shape = shape;
    }

    /// The entry at `index`, taken or not, if it is in a page.
    #[inline(always)]
    pub(super) fn entry(&self, shape: &Shape, index: usize) -> Option<*mut u8> {
        let base = if index < shape.page_len {
            self.small[digits(index)]
        } else {
            *self.full.get(index / shape.page_len - 1)?
        };
        (base != NO_PAGE).then(|| base.wrapping_add(index * shape.entry_size))
    }

    /// Takes the lowest free index, so that a page is always made for the first of its indexes.
    #[inline(always)]
    pub(super) fn occupy(&mut self, shape: &Shape) -> (usize, *mut u8) {
        let index = match mem::replace(&mut self.vacated, NO_INDEX) {
            NO_INDEX => self.take_lowest(shape),
            vacated => vacated as usize,
        };
        (index, self.entry(shape, index).unwrap_or_else(|| self.add_page(index)))
    }

    #[inline(always)]
    fn take_lowest(&mut self, shape: &Shape) -> usize {
        let index = self.occupancy.take_lowest();
        self.dense = index as u32 + 1;
        if index % shape.page_len == 0 && index > 0 {
            self.note_page_start(index);
        }
        index
    }

    #[inline(never)]
    fn note_page_start(&mut self, index: usize) {
        if self.taken_in_page(self.shape, index).is_power_of_two() {
            self.excess -= 2;
        }
    }

    #[inline(never)]
    fn add_page(&mut self, start: usize) -> *mut u8 {
        let (shape, len) = (self.shape, self.shape.len_at(start));
        assert!(start & (len - 1) == 0);
        let page = (shape.make_page)(len);
        let base = page.wrapping_sub(start * shape.entry_size);
        if start < shape.page_len {
            self.small[digits(start)..=digits(start + len - 1)].fill(base);
        } else {
            let number = start / shape.page_len - 1;
            self.full.resize(self.full.len().max(number + 1), NO_PAGE);
            self.full[number] = base;
            self.excess += 1;
        }
        page
    }

    /// The bits of the indexes that are taken in the full page that holds `index`.
    fn taken_in_page(&self, shape: &Shape, index: usize) -> usize {
        let page =
            (usize::MAX >> (WORD - shape.page_len)) << ((index % WORD) & !(shape.page_len - 1));
        self.occupancy.word(index) & page
    }

    /// Makes an index that is taken free again.
    #[inline(always)]
    pub(super) fn release(&mut self, index: usize) {
        if self.vacated == NO_INDEX && (index as u32) < self.dense {
            self.vacated = index as u32;
        } else {
            self.unmark_higher(index as u32);
        }
    }

    /// Marks as free whichever of `index` and the vacated one is not the lowest.
    #[inline(never)]
    fn unmark_higher(&mut self, mut index: u32) {
        if self.vacated != NO_INDEX && index < self.vacated {
            mem::swap(&mut index, &mut self.vacated);
        }
        self.dense = self.dense.min(index);
        let index = index as usize;
        self.occupancy.release(index);
        if index >= self.shape.page_len && self.taken_in_page(self.shape, index) == 0 {
            self.excess += 2;
        }
    }

    pub(super) fn next_taken(&self, index: usize) -> Option<usize> {
        let next = self.occupancy.next_taken(index)?;
        if next == self.vacated as usize { self.occupancy.next_taken(next + 1) } else { Some(next) }
    }

    pub(super) fn span(&self) -> usize {
        self.occupancy.span()
    }

    pub(super) fn is_oversized(&self) -> bool {
        self.excess > 0
    }

    /// Frees the highest empty pages, and leaves half as many as are allowed.
    pub(super) fn trim(&mut self) {
        let shape = self.shape;
        let is_empty = |pages: &Self, number: usize| {
            pages.full[number] != NO_PAGE
                && pages.taken_in_page(shape, (number + 1) * shape.page_len) == 0
        };
        let empty = (0..self.full.len()).filter(|number| is_empty(self, *number)).count();
        let mut unwanted = empty.saturating_add_signed(self.excess).div_ceil(2);
        for number in (0..self.full.len()).rev() {
            if unwanted > 0 && is_empty(self, number) {
                (unwanted, self.excess) = (unwanted - 1, self.excess - 1);
                let base = mem::replace(&mut self.full[number], NO_PAGE);
                // SAFETY: PAGE. None of its indexes is taken, and it has left the directory.
                unsafe { self.drop_page(base, (number + 1) * shape.page_len) };
            }
        }
        self.full.truncate(
            self.full.iter().rposition(|base| *base != NO_PAGE).map_or(0, |last| last + 1),
        );
        self.full.shrink_to(2 * self.full.len());
        self.occupancy.trim();
    }

    /// # Safety
    ///
    /// `base` is the directory's address for the page at `start`, which is never used again.
    unsafe fn drop_page(&self, base: *mut u8, start: usize) {
        let shape = self.shape;
        // SAFETY: PAGE. This is the address and the length that the page was made with.
        unsafe {
            (shape.drop_page)(base.wrapping_add(start * shape.entry_size), shape.len_at(start))
        }
    }
}

impl<L> Drop for Pages<L> {
    #[inline(never)]
    fn drop(&mut self) {
        Teardown { pages: self, next: 0 }.run();
    }
}

/// Drops every page, also after one has panicked.
struct Teardown<'a, L> {
    pages: &'a Pages<L>,
    /// Where the next page begins.
    next: usize,
}

impl<L> Teardown<'_, L> {
    fn run(&mut self) {
        let (pages, shape) = (self.pages, self.pages.shape);
        while self.next < (pages.full.len() + 1) * shape.page_len {
            let start = self.next;
            self.next += shape.len_at(start);
            match pages.entry(shape, start) {
                // SAFETY: PAGE. The arena is being dropped, and `next` has passed this page.
                Some(page) => unsafe { (shape.drop_page)(page, shape.len_at(start)) },
                // Small pages are made in order, and never freed before this.
                None if start < shape.page_len => self.next = usize::MAX,
                None => {}
            }
        }
    }
}

impl<L> Drop for Teardown<'_, L> {
    fn drop(&mut self) {
        self.run();
    }
}
