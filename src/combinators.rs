//! The futures and streams that the functions and macros of the crate's root return.
//!
//! You need these only to name a type, or to look up a method such as
//! [`limit`](AllOf::limit), [`until`](AllOf::until) or [`fair`](Race::fair). Each type can also be
//! named at the root, as `conjoin::AllOf`. When you name one, leave out its last parameters if they
//! have defaults, because those defaults are not part of the API.
//!
//! The traits are the bounds for a function of yours that is generic over the inputs of a join.

#[cfg(feature = "alloc")]
pub use crate::join::collection::{
    AllAsMap, AllOf, AnyOf, AnyOk, InCompletionOrder, Quorum, Stagger, SuccessfulAsList,
    SuccessfulAsListWith, TryAllAsMap, TryAllOf, Until, ValidateAll,
};
pub use crate::join::fixed::combine::*;
pub use crate::join::fixed::{
    Branch, CombineAsync, Join, JoinInputs, Race, RaceInputs, TryCombineAsync, TryJoin,
    TryJoinInputs,
};
#[cfg(feature = "alloc")]
pub use crate::join::{
    fixed::{RaceOk, RaceOkInputs, Validate},
    next_output::{JoinNext, WaitNext},
};
