//! Hangs, starved inputs and lost values that ordinary code once ran into, each at several sizes.
//!
//! All of it runs inside `tokio::spawn`, where a wake for want of budget is deferred.

#![cfg(all(feature = "std", not(miri)))]

#[path = "../support/mod.rs"]
mod support;

mod chains;
mod compat;
mod consume;
mod cooperative;
mod drains;
mod harness;
mod merges;
mod nested_until;
mod nesting;
mod newcomers;
mod panics;
mod slow_callers;
mod ties;
mod until;
