//! Model checks. The crate's own sources are compiled in here over loom's primitives, so no special
//! flags are needed.

#![cfg(all(feature = "std", not(miri)))]

extern crate alloc;

#[path = "../../src/bit_set.rs"]
mod bit_set;
#[path = "../../src/promise/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the models use only a part")]
mod promise;
#[path = "../../src/returned.rs"]
#[allow(dead_code, unused_imports, unused_macros, reason = "the models use only a part")]
mod returned;
#[path = "../../src/wake/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the models use only a part")]
mod wake;

mod grown_blocks;
mod join;
mod memory_models;
mod promise_models;
mod superseding_models;
mod sync;
mod task;
mod wake_models;

/// For a model that is small enough to explore in full.
const UNBOUNDED: usize = u8::MAX as usize;

/// Explores every interleaving with up to `preemptions` forced switches.
fn model(preemptions: usize, body: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.check(body);
    assert_eq!(grown_blocks::live(), 0, "a grown block has leaked");
}
