//! What the benches share: inputs, an executor, and the command line that times their rows.

#![allow(missing_docs, reason = "only the benches beside it use this crate")]

mod command;
pub mod doorbell;
mod executor;
pub mod inputs;
mod join_set;
mod sampling;
pub mod services;
pub mod table;
mod workload;

pub use command::run;
pub use executor::{Executor, drain};
pub use join_set::join_set;
pub use table::grouped;
pub use workload::{OURS, Workload};
