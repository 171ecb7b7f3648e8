//! Misuse gets a compile error that says what to do. To record new messages, set `TRYBUILD=overwrite`.
//! `handler/cures.rs` checks that the advice compiles.

// Keep async blocks out of the types in these messages: their names hold the path of the checkout.
// The messages list trait impls, which differ between feature sets.
#![cfg(all(feature = "tokio", feature = "stage", not(miri)))]

#[rustversion::attr(not(stable(1.95)), ignore = "the messages are those of Rust 1.95")]
#[test]
fn misuse_is_explained() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
