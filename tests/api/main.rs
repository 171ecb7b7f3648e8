//! The crate compiles where users put it.

mod auto_traits;
mod import_job;
mod in_the_wild;
mod inference;
