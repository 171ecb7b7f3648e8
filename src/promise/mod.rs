//! Futures that are completed by hand.

mod completer;
mod failure;
mod interrupted;
mod reader;
mod shared;

pub use completer::{Cancellation, Completer};
pub use failure::Failure;
pub use interrupted::Interrupted;
pub use reader::{Promise, promise};
