//! Each step of the scheduling rule, on the scheduler's own sources and with inputs that only keep a log.

#![cfg(all(feature = "std", not(miri)))]

extern crate alloc;

#[path = "../../src/bit_set.rs"]
#[allow(dead_code, reason = "the tests use only a part")]
mod bit_set;
#[path = "../../src/sync.rs"]
#[allow(unused_imports, reason = "the tests use only a part")]
mod sync;
#[path = "../../src/wake/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the tests use only a part")]
mod wake;

mod cuts;
mod leaders;
mod rig;
mod streams;
mod turns;
