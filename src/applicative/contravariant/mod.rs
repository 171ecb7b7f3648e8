//! Things that take a value, made from things that take its parts.

pub(crate) mod divide;
mod stock;

pub use divide::{Contramap, Getter, Parts};
pub use stock::{Comparator, Measure, Predicate, measure};
