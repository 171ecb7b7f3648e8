//! Joins of a number of futures that is known at compile time. None allocates on success.

mod accepts;
mod branch;
pub(crate) mod chained;
mod combine;
mod engine;
#[cfg(feature = "alloc")]
mod keep_errors;
mod order;
mod verbs;

pub use branch::{Branch, branch};
pub use chained::{CombineAsync, TryCombineAsync};
pub use combine::*;
#[cfg(feature = "alloc")]
pub use keep_errors::{RaceOk, Validate, race_ok};
pub use verbs::{Join, Race, TryJoin, join, race, try_join};
