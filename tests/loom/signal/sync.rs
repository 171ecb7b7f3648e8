//! An `AtomicBool` of loom's that can be made in a `const fn`.

pub mod atomic {
    use std::cell::OnceCell;
    use std::ops::Deref;

    pub use loom::sync::atomic::Ordering;

    /// loom takes the first use for the creation, so that must come before any thread is spawned.
    pub struct AtomicBool {
        initial: bool,
        atomic: OnceCell<loom::sync::atomic::AtomicBool>,
    }

    impl AtomicBool {
        pub const fn new(initial: bool) -> Self {
            Self { initial, atomic: OnceCell::new() }
        }

        /// A swap, as loom can order a plain store before a swap that it follows. A spin lock would
        /// then stay locked for ever.
        pub fn store(&self, value: bool, order: Ordering) {
            self.swap(value, order);
        }
    }

    impl Deref for AtomicBool {
        type Target = loom::sync::atomic::AtomicBool;

        fn deref(&self) -> &Self::Target {
            self.atomic.get_or_init(|| self.initial.into())
        }
    }
}
