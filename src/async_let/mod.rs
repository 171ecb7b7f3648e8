//! A graph of calls that depend on each other.
//!
//! Each statement becomes a job that fills a cell, and the jobs are joined. Later jobs read the cell
//! through a handle, and wait for it on the cell's signal.

// The signal's lock needs compare-and-swap, which the rest of the crate does without.
#![cfg(target_has_atomic = "8")]

pub(crate) mod cell;
pub(crate) mod exit;
pub(crate) mod graph;
mod macros;
mod signal;
