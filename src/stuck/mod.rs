//! Says which inputs a combinator is waiting for: through `Debug`, and to `tracing` at a drop.

mod census;
#[cfg(feature = "alloc")]
mod list;
#[cfg(feature = "std")]
mod survey;
#[cfg_attr(not(feature = "tracing"), path = "no_witness.rs")]
mod witness;

pub(crate) use census::Census;
pub use witness::Origin;
pub(crate) use witness::{Hush, Witness};
#[cfg(feature = "alloc")]
pub(crate) use {
    census::{FEW, Waiting, describe},
    list::ListCounts,
};
#[cfg(feature = "std")]
pub(crate) use {survey::Survey, witness::RunWitness};
