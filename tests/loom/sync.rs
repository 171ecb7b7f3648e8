//! The crate's `sync` module over loom, with checks that loom does not make by itself.

use std::ops::Deref;
use std::thread::panicking;

use loom::alloc::Track;
pub(crate) use loom::sync::atomic::{AtomicBool, Ordering, fence};
pub(crate) use loom::sync::{Arc, Mutex, MutexGuard};

/// loom's macro, with the `const` syntax of the standard one.
macro_rules! const_thread_local {
    (static $name:ident: $type:ty = const $value:block;) => {
        loom::thread_local!(static $name: $type = $value);
    };
}
pub(crate) use const_thread_local as thread_local;

/// A cell that must be dropped, and not in a race. So the header that holds one must be freed.
pub(crate) struct UnsafeCell<T>(Track<loom::cell::UnsafeCell<T>>);

impl<T> UnsafeCell<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Track::new(loom::cell::UnsafeCell::new(value)))
    }
}

impl<T> Deref for UnsafeCell<T> {
    type Target = loom::cell::UnsafeCell<T>;

    fn deref(&self) -> &Self::Target {
        self.0.get_ref()
    }
}

impl<T> Drop for UnsafeCell<T> {
    fn drop(&mut self) {
        if !panicking() {
            self.with_mut(|_| ());
        }
    }
}

/// Defines an atomic whose drop may race with nothing, and whose `store` with no `load` or `store`.
///
/// The table stores to a word only while it has it to itself. loom never lets a load see a later
/// store, so without this check it would accept a `next` that is overwritten before it is read.
macro_rules! checked_atomic {
    ($Name:ident $(<$T:ident>)?, $Value:ty) => {
        pub(crate) struct $Name$(<$T>)? {
            atomic: loom::sync::atomic::$Name$(<$T>)?,
            plain_accesses: loom::cell::UnsafeCell<()>,
        }

        impl$(<$T>)? $Name$(<$T>)? {
            pub(crate) fn new(value: $Value) -> Self {
                let atomic = loom::sync::atomic::$Name::new(value);
                Self { atomic, plain_accesses: loom::cell::UnsafeCell::new(()) }
            }

            pub(crate) fn load(&self, order: Ordering) -> $Value {
                let value = self.atomic.load(order);
                self.plain_accesses.with(|_| value)
            }

            pub(crate) fn store(&self, value: $Value, order: Ordering) {
                self.plain_accesses.with_mut(|_| ());
                self.atomic.store(value, order);
            }
        }

        impl$(<$T>)? Deref for $Name$(<$T>)? {
            type Target = loom::sync::atomic::$Name$(<$T>)?;

            fn deref(&self) -> &Self::Target {
                &self.atomic
            }
        }

        impl$(<$T>)? Drop for $Name$(<$T>)? {
            fn drop(&mut self) {
                if !panicking() {
                    self.atomic.with_mut(|_| ());
                }
            }
        }
    };
}
checked_atomic!(AtomicUsize, usize);
checked_atomic!(AtomicPtr<T>, *mut T);
