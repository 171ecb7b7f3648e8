//! What the macros expand to. Not part of the API.

pub use crate::applicative::ambiguity::kind;
pub use crate::applicative::base::{CloneBase, WithBase};
pub use crate::applicative::contravariant::divide::{divide, through_borrow, through_getter};
pub use crate::applicative::err_into::err_into;
pub use crate::applicative::invariant::rebuild;
#[cfg(feature = "alloc")]
pub use crate::applicative::traits::validate;
pub use crate::applicative::traits::{combine, try_combine};
#[cfg(target_has_atomic = "8")]
pub use crate::async_let::{
    cell::{UseTryAsyncLetForQuestionMark, ValueCell},
    exit::Exit,
    graph::Graph,
};
pub use crate::join::fixed::combine_async::{combine_async, try_combine_async};
pub use crate::join::fixed::of_statements::{join, try_join};
pub use crate::stuck::Origin;
