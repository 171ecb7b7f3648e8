//! The crate compiles where users put it.

mod auto_traits;
mod in_the_wild;
mod inference;
