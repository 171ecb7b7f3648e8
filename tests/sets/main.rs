//! Sets that live long. The promises that they share with the maps are in `tests/pipelines`.

#![cfg(feature = "std")]

#[path = "../support/mod.rs"]
mod support;

mod compat;
mod future_set;
mod reaching;
mod select;
mod stream_map;
mod stream_set;
