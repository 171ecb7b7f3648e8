//! Moving the members out of an array, on little stack.
//!
//! In a debug build, `map` and `into_iter` each put half a dozen copies of the whole array on the
//! stack, which overflows it for a few large futures.
//!
//! # Invariant OWNER
//!
//! Each member is owned by a [`Drainable`] that is `Whole`, by a [`Drain`], or by whoever took it.

use core::marker::PhantomData;
use core::ptr;

/// An array whose members can be given up where they lie.
#[repr(u8)]
pub(crate) enum Drainable<M, const N: usize> {
    Whole([M; N]) = 0,
    #[expect(dead_code, reason = "it is written as a bare tag, which takes no copy")]
    Drained = 1,
}

impl<M, const N: usize> Drainable<M, N> {
    pub(crate) fn drain(&mut self) -> Drain<'_, M> {
        let Self::Whole(members) = self else { return Drain(&mut [], PhantomData) };
        let members = members.as_mut_ptr().addr();
        let tag = ptr::from_mut(self).cast::<u8>();
        // SAFETY: OWNER. `repr(u8)` puts the tag first, and the new one disowns the members.
        unsafe { tag.write(1) };
        Drain(ptr::slice_from_raw_parts_mut(tag.with_addr(members).cast(), N), PhantomData)
    }
}

/// Members that have not been handed out, and that are dropped with this.
pub(crate) struct Drain<'a, M>(*mut [M], PhantomData<&'a mut [M]>);

impl<M> Drain<'_, M> {
    /// # Panics
    ///
    /// If there is none left.
    pub(crate) fn take_next(&mut self) -> M {
        let (first, len) = (self.0.cast::<M>(), self.0.len());
        assert!(len > 0);
        // SAFETY: OWNER. This owns `len` members, and gives up the first.
        unsafe {
            self.0 = ptr::slice_from_raw_parts_mut(first.add(1), len - 1);
            first.read()
        }
    }
}

impl<M> Drop for Drain<'_, M> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: OWNER. This owns the members that it points to.
        unsafe { self.0.drop_in_place() }
    }
}
