//! A way to look at a value, for a `Debug` impl that has no bound on its type.
//!
//! # Invariant LENS
//!
//! A `Lens<S, I>` has the function that lets `I` look at `S`, or at a subtype that the lens was
//! coerced from. Those have one layout, and the inspectors that go with a lens look only at tags and
//! counts, which hold no lifetime. No code outside the crate can name one of those inspectors.
//!
//! Where a user's `Deref` may run on the way, the lens is *guarded*: it looks only if the two types differ
//! in nothing but free lifetimes. Then either the same `Deref` serves both, or the coerced value has none,
//! cannot be polled, and so is still what it was.

use core::any::TypeId;
use core::marker::PhantomData;
use core::{mem, ptr};

use super::InspectRow;

/// What a guarded lens does. The implementing type only names the operation.
#[cfg(feature = "std")]
pub(crate) trait Sight<S, I> {
    fn look(subject: &S, inspector: &mut I);
}

/// A plain `fn(&S, &mut I)` would make whatever holds it invariant in `S`.
pub(crate) struct Lens<S, I> {
    look: unsafe fn(*const (), TypeId, &mut I),
    subject: PhantomData<fn() -> S>,
}

impl<S, I> Lens<S, I> {
    pub(crate) fn new() -> Self
    where
        S: InspectRow<I>,
    {
        let look = |row: *const (), _, inspector: &mut _| {
            // SAFETY: LENS. Only `look` calls it, with a pointer made from a reference.
            unsafe { &*row.cast::<S>() }.inspect_each(inspector);
        };
        Self { look, subject: PhantomData }
    }

    #[cfg(feature = "std")]
    pub(crate) fn guarded<V: Sight<S, I>>() -> Self {
        let look = |subject: *const (), id, inspector: &mut I| {
            if id == id_without_lifetimes::<S>() {
                // SAFETY: LENS. Only `look` calls it, with a pointer made from a reference.
                V::look(unsafe { &*subject.cast::<S>() }, inspector);
            }
        };
        Self { look, subject: PhantomData }
    }

    /// A lens that shows nothing.
    #[cfg(feature = "stage")]
    pub(crate) fn blind() -> Self {
        Self { look: |_, _, _| {}, subject: PhantomData }
    }

    pub(crate) fn look(&self, subject: &S, inspector: &mut I) {
        // SAFETY: LENS. The function is for this type, up to its lifetimes.
        unsafe {
            (self.look)(ptr::from_ref(subject).cast(), id_without_lifetimes::<S>(), inspector)
        }
    }
}

fn id_without_lifetimes<T>() -> TypeId {
    trait Identified {
        fn id(&self) -> TypeId
        where
            Self: 'static;
    }

    impl<T> Identified for PhantomData<T> {
        fn id(&self) -> TypeId
        where
            Self: 'static,
        {
            TypeId::of::<T>()
        }
    }

    let marker: &dyn Identified = &PhantomData::<T>;
    // SAFETY: LENS. Only a lifetime changes, of a marker that holds nothing.
    unsafe { mem::transmute::<&dyn Identified, &(dyn Identified + 'static)>(marker) }.id()
}
