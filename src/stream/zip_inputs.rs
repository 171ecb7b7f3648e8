//! The bound that a user's generic function can put on the inputs of a zip.
//!
//! It is sealed by its private supertrait and its blanket impl.

use super::group::{FullRows, PaddedRows, StreamInputs};
use super::rows::Zippable;
use crate::engine::rule::KeepAll;
use crate::engine::stream_slot::{TakeAny, TakeItem};

/// A group that both zips can poll.
pub trait Zips:
    Zippable<KeepAll, TakeItem, false> + FullRows + Zippable<KeepAll, TakeAny, true> + PaddedRows
{
}

impl<L> Zips for L where
    L: Zippable<KeepAll, TakeItem, false>
        + FullRows
        + Zippable<KeepAll, TakeAny, true>
        + PaddedRows
{
}

/// What [`zip`](super::zip()) takes: a tuple of 1 to 26 streams, or an array or `Vec` of streams.
///
/// Use it to write a function that is generic over those. It cannot be implemented for other types,
/// and its supertrait is private detail. If the zip must be `Send`, add `where Zip<I>: Send`.
///
/// ```
/// use conjoin::stream::{ZipInputs, zip};
/// use futures::stream::{StreamExt, iter};
///
/// async fn rows<I: ZipInputs>(inputs: I) -> Vec<I::Row> {
///     zip(inputs).collect().await
/// }
///
/// assert_eq!(futures::executor::block_on(rows((iter(1..), iter(['a'])))), [(1, 'a')]);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 streams, or an array or `Vec` of streams"
)]
pub trait ZipInputs:
    StreamInputs<
        KeepAll,
        Group: Zips + FullRows<Items = Self::Row> + PaddedRows<Items = Self::PaddedRow>,
    >
{
    /// The tuple, array or `Vec` of one item from each stream.
    type Row;
    /// The same with an `Option` of each item, as [`zip_longest`](super::zip_longest) gives it.
    type PaddedRow;
}

impl<I: StreamInputs<KeepAll, Group: Zips>> ZipInputs for I {
    type Row = <I::Group as FullRows>::Items;
    type PaddedRow = <I::Group as PaddedRows>::Items;
}
