//! Pinned members that come and go, in memory that follows their number up and down.

mod entries;

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::pin::Pin;
use core::{mem, ptr};

use super::pages::{Pages, Shape};
use crate::bit_set::WORD;

/// The first page holds about this much, so that an arena of one member is small.
const FIRST_PAGE_BYTES: usize = 256;
/// Pages double up to this size, which is the most that one lasting member keeps from being freed.
const PAGE_BYTES: usize = 16 << 10;

/// A member that can hold nothing.
pub trait Vacant {
    fn vacant() -> Self;
}

#[repr(C)]
struct Entry<L, M> {
    label: L,
    member: M,
}

/// Each member has a label, which is not pinned. Both stay behind when their index is released,
/// until it is taken again or the page is freed.
pub(crate) struct Arena<L, M> {
    pages: Pages<L>,
    members: PhantomData<M>,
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

impl<L: Vacant, M: Vacant> Arena<L, M> {
    const SHAPE: &'static Shape = &Shape {
        entry_size: size_of::<Entry<L, M>>(),
        first_len: entries_in(FIRST_PAGE_BYTES, size_of::<Entry<L, M>>(), 4),
        page_len: entries_in(PAGE_BYTES, size_of::<Entry<L, M>>(), WORD),
        make_page: Self::make_page,
        drop_page: Self::drop_page,
        clear_entry: Self::clear_entry,
    };

    fn make_page(len: usize) -> *mut u8 {
        let mut page = Box::<[Entry<L, M>]>::new_uninit_slice(len);
        for entry in &mut page {
            entry.write(Entry { label: L::vacant(), member: M::vacant() });
        }
        Box::into_raw(page).cast()
    }

    unsafe fn drop_page(page: *mut u8, len: usize) {
        // SAFETY: PAGE and PIN. It came from `make_page`, and `Box` drops the members in place.
        drop(unsafe {
            Box::from_raw(ptr::slice_from_raw_parts_mut(page.cast::<Entry<L, M>>(), len))
        });
    }

    unsafe fn clear_entry(entry: *mut u8) {
        // SAFETY: PAGE and PIN. It is an entry of this type, and assigning drops the member in place.
        unsafe { (*entry.cast::<Entry<L, M>>()).member = M::vacant() };
    }

    /// # Safety
    ///
    /// `entry` is in a page of an arena that is borrowed mutably for `'a`.
    #[inline(always)]
    unsafe fn open<'a>(entry: *mut u8) -> (&'a mut L, Pin<&'a mut M>) {
        let entry = entry.cast::<Entry<L, M>>();
        // SAFETY: PAGE and PIN. The entry is initialised, and its page never moves.
        unsafe { (&mut (*entry).label, Pin::new_unchecked(&mut (*entry).member)) }
    }

    pub(crate) fn new() -> Self {
        const { assert!(align_of::<L>() > 1) };
        Self { pages: Pages::new(Self::SHAPE), members: PhantomData }
    }

    /// Takes the lowest free index, and makes a member there, which spares copies of a large one.
    #[inline(always)]
    pub(crate) fn occupy(&mut self, make: impl FnOnce() -> M) -> (usize, &mut L) {
        /// Frees the index again if `make` panics.
        struct Taken<'a, L>(&'a mut Pages<L>, usize);

        impl<L> Drop for Taken<'_, L> {
            fn drop(&mut self) {
                self.0.release(self.1);
            }
        }

        self.pages.adopt(Self::SHAPE);
        let (index, entry) = self.pages.occupy(Self::SHAPE);
        let taken = Taken(&mut self.pages, index);
        // SAFETY: PAGE and PIN. It is this arena's entry, and what is overwritten holds nothing.
        let label = unsafe {
            Self::clear_entry(entry);
            let (label, member) = Self::open(entry);
            ptr::write(member.get_unchecked_mut(), make());
            label
        };
        mem::forget(taken);
        (index, label)
    }

    /// The entry at `index`, taken or not, if it is in a page.
    #[inline(always)]
    pub(crate) fn get(&mut self, index: usize) -> Option<(&mut L, Pin<&mut M>)> {
        self.pages.adopt(Self::SHAPE);
        // SAFETY: PAGE. It is this arena's entry.
        self.pages.entry(Self::SHAPE, index).map(|entry| unsafe { Self::open(entry) })
    }

    #[inline(always)]
    pub(crate) fn label_mut(&mut self, index: usize) -> Option<&mut L> {
        // SAFETY: PAGE. The label comes first, and the arena is borrowed mutably.
        self.pages.entry(Self::SHAPE, index).map(|entry| unsafe { &mut *entry.cast() })
    }

    /// Like [`Self::get`], for a caller that may go on to release the index.
    #[inline(always)]
    pub(crate) fn seat(&mut self, index: usize) -> Option<Seat<'_, L, M>> {
        self.pages.adopt(Self::SHAPE);
        // SAFETY: PAGE. It is this arena's entry, and to release an index frees no page.
        let (label, member) = unsafe { Self::open(self.pages.entry(Self::SHAPE, index)?) };
        Some(Seat { label, member, index, pages: &mut self.pages })
    }
}

/// An entry, and the means to give it up.
pub(crate) struct Seat<'a, L, M> {
    pub(crate) label: &'a mut L,
    pub(crate) member: Pin<&'a mut M>,
    index: usize,
    pages: &'a mut Pages<L>,
}

impl<L, M> Seat<'_, L, M> {
    /// Makes the index, which must be taken, free again.
    #[inline(always)]
    pub(crate) fn release(self) {
        self.pages.release(self.index);
    }
}

impl<L, M> Arena<L, M> {
    pub(crate) fn label(&self, index: usize) -> Option<&L> {
        // SAFETY: PAGE and PIN. The label comes first, and the reference does not cover the member.
        self.pages.entry(self.pages.shape(), index).map(|entry| unsafe { &*entry.cast() })
    }

    /// One more than the highest index that could be taken.
    pub(crate) fn span(&self) -> usize {
        self.pages.span()
    }

    pub(crate) fn is_oversized(&self) -> bool {
        self.pages.is_oversized()
    }

    pub(crate) fn untyped(&mut self) -> Untyped<'_, L> {
        Untyped(&mut self.pages, PhantomData)
    }
}

/// An arena whose members' type is forgotten, for code that is not worth compiling for each. It can
/// drop them, and so stays on its thread.
pub(crate) struct Untyped<'a, L>(&'a mut Pages<L>, PhantomData<*mut ()>);

impl<L> Untyped<'_, L> {
    pub(crate) fn label(&mut self, index: usize) -> Option<&mut L> {
        // SAFETY: PAGE. The label comes first, and the arena is borrowed mutably.
        self.0.entry(self.0.shape(), index).map(|entry| unsafe { &mut *entry.cast() })
    }

    /// Drops what the member at `index` holds.
    pub(crate) fn clear(&mut self, index: usize) {
        let shape = self.0.shape();
        if let Some(entry) = self.0.entry(shape, index) {
            // SAFETY: PAGE. It is an entry of the shape's type, and the arena is borrowed mutably.
            unsafe { (shape.clear_entry)(entry) }
        }
    }

    /// Drops every member, and frees the memory.
    pub(crate) fn clear_all(&mut self) {
        *self.0 = Pages::new(self.0.shape());
    }

    pub(crate) fn release(&mut self, index: usize) {
        self.0.release(index);
    }

    /// One more than the highest index that could be taken.
    pub(crate) fn span(&self) -> usize {
        self.0.span()
    }

    /// Frees empty pages.
    pub(crate) fn trim(&mut self) {
        self.0.trim();
    }

    /// Whether a word's worth of indexes from `first` on are all without a page.
    pub(crate) fn is_unallocated(&self, first: usize) -> bool {
        let shape = self.0.shape();
        (first..first + WORD)
            .step_by(shape.page_len)
            .all(|index| self.0.entry(shape, index).is_none())
    }
}
