//! Model checks. The crate's own sources are compiled in here over loom's primitives, so no special
//! flags are needed.

#![cfg(all(feature = "std", not(miri)))]

extern crate alloc;

#[path = "../../src/promise/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the models use only a part")]
mod promise;
#[path = "../../src/returned.rs"]
#[allow(dead_code, unused_imports, unused_macros, reason = "the models use only a part")]
mod returned;
#[path = "../../src/wake/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the models use only a part")]
mod wake;

mod promise_models;
mod wake_models;

mod sync {
    pub(crate) use loom::cell::UnsafeCell;
    pub(crate) use loom::hint::spin_loop;
    pub(crate) use loom::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering, fence};
    pub(crate) use loom::sync::{Arc, Mutex, MutexGuard};

    /// loom's macro, with the `const` syntax of the standard one.
    macro_rules! const_thread_local {
        (static $name:ident: $type:ty = const $value:block;) => {
            loom::thread_local!(static $name: $type = $value);
        };
    }
    pub(crate) use const_thread_local as thread_local;
}

/// Explores every interleaving with up to `preemptions` forced switches.
fn model(preemptions: usize, body: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.check(body);
}
