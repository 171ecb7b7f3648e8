//! Pipelines, chained and fallible maps, `alongside`, and the options that change an order or an ending.

#![cfg(feature = "std")]

#[path = "../support/mod.rs"]
mod support;

mod alongside;
mod backlog;
mod biased;
mod budget;
mod chains;
mod fair;
mod fallible;
mod graceful_joins;
mod merge_map;
mod pipeline;
mod promises;
mod subject;
