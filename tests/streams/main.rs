//! Zips, merges and bounded maps.

mod maps;
mod model;
mod script;
#[path = "../support/mod.rs"]
mod support;
mod traps;
