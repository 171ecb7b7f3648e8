//! The synchronisation primitives in use. The loom models supply their own version of this module.

#[cfg(all(target_has_atomic = "ptr", not(feature = "portable-atomic")))]
pub(crate) use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering, fence};
#[cfg(feature = "std")]
pub(crate) use std::{
    sync::{Arc, Mutex, MutexGuard},
    thread_local,
};

#[cfg(feature = "portable-atomic")]
pub(crate) use portable_atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering, fence};

/// `core`'s cell behind loom's interface, which marks where each access ends.
pub(crate) struct UnsafeCell<T>(core::cell::UnsafeCell<T>);

impl<T> UnsafeCell<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(core::cell::UnsafeCell::new(value))
    }

    pub(crate) fn with<R>(&self, access: impl FnOnce(*const T) -> R) -> R {
        access(self.0.get())
    }

    pub(crate) fn with_mut<R>(&self, access: impl FnOnce(*mut T) -> R) -> R {
        access(self.0.get())
    }
}

#[cfg(not(any(target_has_atomic = "ptr", feature = "portable-atomic")))]
pub(crate) use unsupported::*;

/// Declares what the rest of the crate names, so that the error here is the only one.
#[cfg(not(any(target_has_atomic = "ptr", feature = "portable-atomic")))]
mod unsupported {
    compile_error!(
        "this target has no compare-and-swap, which conjoin's `alloc` feature needs: turn on its \
         `portable-atomic` feature too"
    );

    pub(crate) use core::sync::atomic::{AtomicBool, Ordering, fence};

    pub(crate) struct Atomic<T>(T);
    pub(crate) type AtomicUsize = Atomic<usize>;
    pub(crate) type AtomicPtr<T> = Atomic<*mut T>;

    macro_rules! declare {
        ($($name:ident($($Argument:ty),*) -> $Output:ty;)*) => {$(
            pub(crate) fn $name(&self, $(_: $Argument,)* _: Ordering) -> $Output {
                unreachable!("the crate does not build")
            }
        )*};
    }

    impl<T> Atomic<T> {
        pub(crate) fn new(value: T) -> Self {
            Self(value)
        }

        declare! {
            load() -> T;
            store(T) -> ();
            swap(T) -> T;
            fetch_add(T) -> T;
            fetch_sub(T) -> T;
            fetch_or(T) -> T;
            compare_exchange(T, T, Ordering) -> Result<T, T>;
            compare_exchange_weak(T, T, Ordering) -> Result<T, T>;
        }
    }
}
