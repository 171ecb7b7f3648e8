//! Use [`combine!`](crate::combine) on options, lists, functions and your own types.
//!
//! A *kind* is a family of types that are combined in the same way. All futures are one kind, and
//! are combined by awaiting them together. All `Option`s are another, and give `Some` if every
//! input is `Some`. The inputs of one macro call must be of the same kind, which the macro infers.
//! A kind of your own only has to say how two values are combined, and then works for 1 to 26.
//!
//! # Things that give values: `combine!`
//!
//! ```
//! use conjoin::combine;
//!
//! let add = |a: u32, b: u32| a + b;
//!
//! assert_eq!(combine!(Some(1), Some(2), add), Some(3));
//! assert_eq!(combine!(vec![10, 20], vec![1], add), [11, 21]);
//! ```
//!
//! The [`kind`]s also include results, sets, maps, iterators ([`by_position`]),
//! functions of a shared argument ([`Generator`],
//! [`Query`]) and [`Fold`]s. [`lift!`](crate::lift) stacks one kind inside another, and
//! [`sequence`] takes any number of inputs of one type.
//!
//! # Things that take values: `divide!`
//!
//! [`divide!`](crate::divide) makes a [`Predicate`], [`Comparator`] or [`Measure`] for a struct out
//! of one for each of its fields. These pages call the struct the *whole*, and its fields the
//! *parts*.
//!
//! # Things that do both: `rebuild!`
//!
//! [`rebuild!`](crate::rebuild) does the same for an [`Operator`], which is a function that takes a
//! value and returns another of the same type.
//!
//! # Your own kinds
//!
//! | For | Implement [`Zip`], and | Say which types belong with |
//! |---|---|---|
//! | `combine!`, `lift!` | [`Map`], [`Pairwise`] | [`HasKind`] |
//! | `divide!` | [`Contramap`] | [`Handles`] |
//! | `rebuild!` | [`Imap`] | [`Handles`] |

pub(crate) mod ambiguity;
pub(crate) mod base;
pub(crate) mod contravariant;
pub(crate) mod covariant;
pub(crate) mod err_into;
mod handles;
pub(crate) mod invariant;
pub mod kind;
mod macros;
mod node;
mod pairwise;
#[cfg(feature = "alloc")]
mod sequence;
pub(crate) mod traits;

pub use contravariant::{Comparator, Contramap, Getter, Measure, Parts, Predicate, measure};
pub use covariant::{ByPosition, Fold, Generator, Query, by_position};
pub use err_into::ErrInto;
pub use handles::Handles;
pub use invariant::{Imap, Operator, Shape};
pub use pairwise::{Apply, ApplyMut, ApplyOnce, Map, Pairwise, Zip};
#[cfg(feature = "alloc")]
pub(crate) use sequence::Sequence;
#[cfg(feature = "alloc")]
pub use sequence::{sequence, traverse};
pub use traits::{Applicative, HasKind};
