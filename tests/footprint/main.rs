//! How much heap and stack things take.

#![cfg(all(feature = "std", not(miri)))]

#[path = "../support/mod.rs"]
mod support;

mod bursts;
mod churn;
mod job;
mod small;
mod stack;
