//! A queue of futures that run together.

use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::common::{Place, Set, Sort, set_traits};
use super::line::{Line, Ticket};
use crate::engine::pool::{Change, Driver, Key};

pin_project! {
    struct Queued<F> {
        ticket: Ticket,
        #[pin]
        future: F,
    }
}

/// A queue of futures that run together, and a stream of their outputs in the queue's order.
///
/// It stands in for futures' type of this name, with a few [differences](super#differences-from-futures).
/// It gives `None` while it is empty, and works again after a push.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::compat::FuturesOrdered;
/// use futures::{StreamExt, future::ready};
///
/// let mut pages: FuturesOrdered<_> = [2, 3].map(ready).into_iter().collect();
/// pages.push_back(ready(4));
/// pages.push_front(ready(1));
/// assert_eq!(pages.collect::<Vec<_>>().await, [1, 2, 3, 4]);
/// # });
/// ```
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing. An output that comes before its turn waits in the queue.
///
/// # Panics
///
/// A future's panic passes to the caller, and the future is dropped on the way. If the panic is
/// caught, the queue carries on without it.
#[must_use = "streams do nothing unless polled"]
pub struct FuturesOrdered<F: Future> {
    set: Set<Queued<F>>,
    line: Line<F::Output>,
}

// The futures are pinned on the heap, and the outputs are not pinned at all.
impl<F: Future> Unpin for FuturesOrdered<F> {}

impl<F: Future> FuturesOrdered<F> {
    /// Makes an empty queue, without allocating.
    pub fn new() -> Self {
        Self { set: Set::new(), line: Line::new() }
    }

    /// The number of outputs that the stream has yet to give.
    pub fn len(&self) -> usize {
        self.set.len() + self.line.early()
    }

    /// Whether the stream would give `None`.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The old name of [`push_back`](Self::push_back), which futures has deprecated too.
    #[deprecated(note = "it is now called `push_back`")]
    pub fn push(&mut self, future: F) {
        self.push_back(future);
    }

    /// Adds a future whose output comes after all the others.
    ///
    /// It starts only when the queue is polled again.
    #[inline]
    pub fn push_back(&mut self, future: F) {
        self.set.push(|| Queued { ticket: self.line.join_back(), future });
    }

    /// Adds a future whose output comes before all the others. It starts after them, though.
    ///
    /// It starts only when the queue is polled again.
    pub fn push_front(&mut self, future: F) {
        self.set.push(|| Queued { ticket: self.line.join_front(), future });
    }

    /// Drops every future and every waiting output.
    pub fn clear(&mut self) {
        let _line = mem::replace(&mut self.line, Line::new());
        self.set.clear();
    }
}

/// Stops a run at the output whose turn it is, and leaves the others in the line.
struct NextInLine<'a, T> {
    line: &'a mut Line<T>,
    output: &'a mut Option<T>,
}

impl<F: Future> Driver<Place<Queued<F>>> for NextInLine<'_, F::Output> {
    #[inline(always)]
    fn poll(
        &mut self,
        _: Key,
        mut place: Pin<&mut Place<Queued<F>>>,
        cx: &mut Context<'_>,
    ) -> Change {
        let Some(queued) = place.as_mut().input() else { return Change::Pending };
        let queued = queued.project();
        let ticket = *queued.ticket;
        let on_panic = GiveUp { line: self.line, ticket };
        let polled = queued.future.poll(cx);
        if polled.is_ready() {
            place.clear();
        }
        mem::forget(on_panic);

        let Poll::Ready(output) = polled else { return Change::Pending };
        *self.output = self.line.arrive(ticket, output);
        Change::Emptied { stops: self.output.is_some() }
    }
}

/// Keeps a future that panics from holding up the line.
struct GiveUp<'a, T> {
    line: &'a mut Line<T>,
    ticket: Ticket,
}

impl<T> Drop for GiveUp<'_, T> {
    fn drop(&mut self) {
        self.line.give_up(self.ticket);
    }
}

impl<F: Future> Stream for FuturesOrdered<F> {
    type Item = F::Output;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<F::Output>> {
        let Self { set, line } = self.get_mut();
        let mut output = line.take_early();
        if output.is_none() {
            set.run(NextInLine { line, output: &mut output }, cx);
        }
        set.answer(output, Sort::Futures, cx)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len(), Some(self.len()))
    }
}

set_traits!(FuturesOrdered<F: Future>, Future, push_back);
