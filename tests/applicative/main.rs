//! The kinds, and the laws that they keep.

mod kinds;
mod laws;
#[path = "../support/mod.rs"]
mod support;
