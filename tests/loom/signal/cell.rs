//! A `Cell` whose races loom reports.

use std::cell::OnceCell;

use loom::cell::UnsafeCell;

pub struct Cell<T> {
    value: std::cell::Cell<T>,
    accesses: OnceCell<UnsafeCell<()>>,
}

impl<T> Cell<T> {
    pub const fn new(value: T) -> Self {
        Self { value: std::cell::Cell::new(value), accesses: OnceCell::new() }
    }

    /// Reads count as writes, since the signal shares no cell between readers.
    fn access(&self) -> &std::cell::Cell<T> {
        self.accesses.get_or_init(|| UnsafeCell::new(())).with_mut(|_| &self.value)
    }

    pub fn get(&self) -> T
    where
        T: Copy,
    {
        self.access().get()
    }

    pub fn set(&self, value: T) {
        self.access().set(value);
    }

    pub fn replace(&self, value: T) -> T {
        self.access().replace(value)
    }

    pub fn take(&self) -> T
    where
        T: Default,
    {
        self.access().take()
    }
}

impl<T> Drop for Cell<T> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.access();
        }
    }
}
