//! Joins of futures.

mod budget;
mod combinators;
mod model;
mod promises;
mod scenarios;
mod set;
#[path = "../support/mod.rs"]
mod support;
