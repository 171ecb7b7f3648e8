//! A way to count the inputs of a join, for a `Debug` impl that has no bound on their type.
//!
//! # Invariant LENS
//!
//! A `Lens<S>` has the function that counts the inputs of `S`, or of a subtype that the lens was
//! coerced from. Those have one layout, and a [`Census`] looks only at tags, which hold no lifetime.

use core::marker::PhantomData;
use core::ptr;

use super::InspectRow;
use crate::stuck::Census;

/// A plain `fn(&S, &mut Census)` would make the join that holds it invariant in `S`.
pub(crate) struct Lens<S> {
    count: unsafe fn(*const (), &mut Census),
    subject: PhantomData<fn() -> S>,
}

impl<S> Lens<S> {
    pub(crate) fn new() -> Self
    where
        S: InspectRow<Census>,
    {
        // SAFETY: LENS. Only `census` calls it, with a pointer made from a reference.
        let count =
            |row: *const (), census: &mut _| unsafe { &*row.cast::<S>() }.inspect_each(census);
        Self { count, subject: PhantomData }
    }

    /// A lens for a future that is no join, in which it finds no inputs.
    #[cfg(feature = "stage")]
    pub(crate) fn blind() -> Self {
        Self { count: |_, _| {}, subject: PhantomData }
    }

    pub(crate) fn census(&self, subject: &S) -> Census {
        let mut census = Census::default();
        // SAFETY: LENS. The function is for this type, up to its lifetimes.
        unsafe { (self.count)(ptr::from_ref(subject).cast(), &mut census) };
        census
    }
}
