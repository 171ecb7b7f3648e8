//! Joins of any number of futures of one type.

mod all;
mod any;
mod batch;
mod completion;
mod ext;
mod keyed;
mod policy;
mod run;
mod stagger;
mod until;
mod wrapper;

pub use all::{
    AllOf, SuccessfulAsList, SuccessfulAsListWith, TryAllOf, ValidateAll, all_of,
    successful_as_list, successful_as_list_with, try_all_of, validate_all,
};
pub use any::{AnyOf, AnyOk, Quorum, any_of, any_ok, quorum};
pub use completion::{InCompletionOrder, in_completion_order};
pub use ext::JoinExt;
pub use keyed::{AllAsMap, TryAllAsMap, all_as_map, try_all_as_map};
pub use stagger::Stagger;
pub use until::Until;

use crate::applicative::Sequence;
use crate::applicative::kind::Futures;

impl<A: IntoFuture> Sequence<A> for Futures {
    type Output = AllOf<A::IntoFuture, A::Output>;

    #[cfg_attr(feature = "tracing", track_caller)]
    fn sequence(inputs: impl Iterator<Item = A>) -> Self::Output {
        all_of(inputs)
    }
}
