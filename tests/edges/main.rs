//! Where one combinator meets another, and what one poll leaves behind for the next.

#![cfg(all(feature = "alloc", not(miri)))]

extern crate alloc;

#[path = "../support/mod.rs"]
mod support;

mod backlogs;
mod claims;
mod coercions;
mod large_sets;
mod late_calls;
mod panics;
mod stages;
