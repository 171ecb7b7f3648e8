//! [`SelectAll`] and its iterators.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;

use super::common::{Set, Sort, set_traits, unordered_methods};
use super::iterators::iterators_of;
use crate::engine::pool::UntilItem;

/// Makes a [`SelectAll`] of some streams.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::compat::select_all;
/// use futures::stream::{StreamExt, iter};
///
/// let items: Vec<_> = select_all([iter(1..4), iter(10..12)]).collect().await;
/// assert_eq!(items, [1, 10, 2, 11, 3]);
/// # });
/// ```
pub fn select_all<I>(streams: I) -> SelectAll<I::Item>
where
    I: IntoIterator,
    I::Item: Stream,
{
    streams.into_iter().collect()
}

/// A set of streams, and a stream of their items as they come.
///
/// It stands in for futures' type of this name, with a few [differences](super#differences-from-futures).
/// Busy streams take turns, and a stream that ends leaves the set. The set gives `None` while it is
/// empty, and works again after a push. The streams need not be `Unpin`.
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing, as no item is taken from a stream ahead of time.
///
/// # Panics
///
/// A stream's panic passes to the caller, and the stream is dropped on the way. If the panic is
/// caught, the set carries on.
#[must_use = "streams do nothing unless polled"]
pub struct SelectAll<S> {
    set: Set<S>,
}

unordered_methods!(SelectAll<S>);

impl<S: Stream> Stream for SelectAll<S> {
    type Item = S::Item;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<S::Item>> {
        let mut item = None;
        let pull = |_, stream: Pin<&mut S>, cx: &mut Context<'_>| stream.poll_next(cx);
        self.set.run(UntilItem { item: &mut item, pull }, cx);
        self.set.answer(item, Sort::Streams, cx)
    }
}

set_traits!(SelectAll<S>, Stream, push);
iterators_of!(SelectAll<S>);
