#![allow(dead_code, reason = "each test binary uses its own part")]

pub mod clock;
pub mod heap;
pub mod panics;
pub mod probe;
pub mod probe_stream;
pub mod settle;
pub mod stack;
pub mod wakers;

use proptest::test_runner::{Config, RngSeed};

/// The same cases at every run, and few under an interpreter.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases: if cfg!(miri) { 2 } else { cases },
        rng_seed: RngSeed::Fixed(0xC0_4701),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Whether AddressSanitizer is on, going by the options that `.ci/run` gives it.
pub fn is_sanitized() -> bool {
    std::env::var_os("ASAN_OPTIONS").is_some()
}

/// `len`, or a size that an interpreter gets through.
pub const fn many(len: usize) -> usize {
    if cfg!(miri) && len > 200 { 200 } else { len }
}
