//! Joins of futures.

mod budget;
mod model;
mod promises;
mod scenarios;
mod set;
#[path = "../support/mod.rs"]
mod support;
mod verbs;
