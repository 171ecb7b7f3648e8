//! Which table this thread is polling, if any.
//!
//! Many wakes come from inside the poll of the very join that they wake: an input yields, or sends
//! to a sibling. Those need no synchronisation. Without `std` this is never known.

#[cfg(feature = "std")]
crate::sync::thread_local! {
    static CURRENT: core::cell::Cell<usize> = const { core::cell::Cell::new(0) };
}

/// A scope in which the table at some address is the current one.
pub(super) struct Polling {
    outer: usize,
}

impl Polling {
    #[inline]
    pub(super) fn enter(table: usize) -> Self {
        Self { outer: replace_current(table) }
    }

    #[inline]
    pub(super) fn is_current(table: usize) -> bool {
        #[cfg(feature = "std")]
        return CURRENT.with(core::cell::Cell::get) == table;
        #[cfg(not(feature = "std"))]
        return table == replace_current(0);
    }
}

impl Drop for Polling {
    #[inline]
    fn drop(&mut self) {
        replace_current(self.outer);
    }
}

#[cfg(feature = "std")]
#[inline]
fn replace_current(table: usize) -> usize {
    CURRENT.with(|current| current.replace(table))
}

#[cfg(not(feature = "std"))]
#[inline]
fn replace_current(_: usize) -> usize {
    0
}
