//! Joins of a number of futures that is known at compile time. None allocates on success.

mod accepts;
mod bounds;
mod branch;
pub(crate) mod combine;
pub(crate) mod combine_async;
mod functions;
mod inner;
#[cfg(feature = "alloc")]
mod keep_errors;
mod order;

#[cfg(feature = "alloc")]
pub use bounds::RaceOkInputs;
pub use bounds::{JoinInputs, RaceInputs, TryJoinInputs};
pub use branch::{Branch, branch};
pub use combine_async::{CombineAsync, TryCombineAsync};
pub use functions::{Join, Race, TryJoin, join, of_statements, race, try_join};
#[cfg(feature = "alloc")]
pub use keep_errors::{RaceOk, Validate, race_ok};
