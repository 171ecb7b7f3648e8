//! [`FuturesUnordered`] and its iterators.

use core::convert::identity;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;

use super::common::{Place, Set, Sort, set_traits, unordered_methods};
use super::iterators::{iterator, iterators_of};
use crate::engine::pool::{Change, Driver, Key};

/// A set of futures, and a stream of their outputs as they finish.
///
/// It stands in for futures' type of this name, with a few [differences](super#differences-from-futures).
/// It gives `None` while it is empty, and works again after a push.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::compat::FuturesUnordered;
/// use futures::{StreamExt, channel::oneshot};
///
/// let ((_slow, first), (fast, second)) = (oneshot::channel(), oneshot::channel());
/// let mut replies = FuturesUnordered::from_iter([first, second]);
///
/// fast.send("pong").unwrap();
/// assert_eq!(replies.next().await, Some(Ok("pong")));
/// # });
/// ```
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing, as the set never holds an output.
///
/// # Panics
///
/// A future's panic passes to the caller, and the future is dropped on the way. If the panic is
/// caught, the set carries on.
#[must_use = "streams do nothing unless polled"]
pub struct FuturesUnordered<F> {
    set: Set<F>,
}

unordered_methods!(FuturesUnordered<F>);

impl<F> FuturesUnordered<F> {
    /// Like [`iter`](Self::iter), but it gives the futures pinned.
    pub fn iter_pin_ref(self: Pin<&Self>) -> IterPinRef<'_, F> {
        IterPinRef(self.get_ref().set.iter())
    }

    /// Like [`iter_mut`](Self::iter_mut), for futures that need not be `Unpin`.
    pub fn iter_pin_mut(self: Pin<&mut Self>) -> IterPinMut<'_, F> {
        IterPinMut(self.get_mut().set.iter_mut())
    }
}

/// Stops a run at the first future that finishes.
struct UntilOutput<'a, T>(&'a mut Option<T>);

impl<F: Future> Driver<Place<F>> for UntilOutput<'_, F::Output> {
    #[inline(always)]
    fn poll(&mut self, _: Key, place: Pin<&mut Place<F>>, cx: &mut Context<'_>) -> Change {
        let Some(Poll::Ready(output)) = place.poll_input(cx) else { return Change::Pending };
        *self.0 = Some(output);
        Change::Emptied { stops: true }
    }
}

impl<F: Future> Stream for FuturesUnordered<F> {
    type Item = F::Output;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<F::Output>> {
        let mut output = None;
        self.set.run(UntilOutput(&mut output), cx);
        self.set.answer(output, Sort::Futures, cx)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len(), Some(self.len()))
    }
}

set_traits!(FuturesUnordered<F>, Future, push);
iterators_of!(FuturesUnordered<F>);

iterator! {
    /// The iterator of [`FuturesUnordered::iter_pin_ref`].
    IterPinRef<'a, F>, Pin<&'a F> => Pin<&'a F>, identity
}

iterator! {
    /// The iterator of [`FuturesUnordered::iter_pin_mut`].
    IterPinMut<'a, F>, Pin<&'a mut F> => Pin<&'a mut F>, identity
}
