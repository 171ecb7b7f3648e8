//! Tour.

#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod applicative;
mod arity;
mod citizen;
#[cfg(feature = "alloc")]
mod errors;
mod join;
mod pinned;
#[cfg(feature = "std")]
mod promise;
#[cfg(feature = "stage")]
pub mod stage;
pub mod stream;
#[cfg(feature = "alloc")]
mod sync;
#[cfg(feature = "tokio")]
pub mod task;
mod tuple;
mod wake;

#[doc(no_inline)]
pub use applicative::Applicative;
#[cfg(feature = "alloc")]
pub use errors::Errors;
pub use join::fixed::*;
#[cfg(feature = "alloc")]
pub use join::{collection::*, pool::Key, set::FutureSet};
#[cfg(feature = "std")]
pub use promise::{Cancellation, Completer, Failure, Promise, promise};

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::applicative::contravariant::divide::{divide, through_borrow, through_getter};
    pub use crate::applicative::invariant::rebuild;
    #[cfg(feature = "alloc")]
    pub use crate::applicative::traits::validate;
    pub use crate::applicative::traits::{combine, try_combine};
    pub use crate::join::fixed::chained::{combine_async, try_combine_async};
}
