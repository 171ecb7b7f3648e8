//! A way to look at a value, for a `Debug` impl that has no bound on its type.
//!
//! # Invariant LENS
//!
//! A `Lens<S, I>` has the function that lets `I` look at `S`, or at a subtype that the lens was
//! coerced from. Those have one layout, and the inspectors that go with a lens look only at tags and
//! counts, which hold no lifetime.

use core::marker::PhantomData;
use core::ptr;

use super::InspectRow;

/// A plain `fn(&S, &mut I)` would make whatever holds it invariant in `S`.
pub(crate) struct Lens<S, I> {
    look: unsafe fn(*const (), &mut I),
    subject: PhantomData<fn() -> S>,
}

impl<S, I> Lens<S, I> {
    pub(crate) fn new() -> Self
    where
        S: InspectRow<I>,
    {
        // SAFETY: LENS. Only `look` calls it, with a pointer made from a reference.
        let look = |row: *const (), inspector: &mut _| {
            unsafe { &*row.cast::<S>() }.inspect_each(inspector)
        };
        Self { look, subject: PhantomData }
    }

    /// A lens that shows nothing.
    #[cfg(feature = "stage")]
    pub(crate) fn blind() -> Self {
        Self { look: |_, _| {}, subject: PhantomData }
    }

    pub(crate) fn look(&self, subject: &S, mut inspector: I) -> I {
        // SAFETY: LENS. The function is for this type, up to its lifetimes.
        unsafe { (self.look)(ptr::from_ref(subject).cast(), &mut inspector) };
        inspector
    }
}
