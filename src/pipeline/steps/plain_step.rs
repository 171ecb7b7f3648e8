//! The one loop of every step whose closure does not wait.

use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::inquiry::pass_on;
use crate::stream::Progress;
use crate::wake::Stint;

pin_project! {
    /// The earlier stages, and the user's closure or whatever else the step keeps.
    pub(super) struct PlainStep<S, K> {
        #[pin]
        pub(super) earlier: S,
        pub(super) kept: K,
        // Found raised after a poll, it means that the user's code has panicked, and an item is lost.
        is_applying: bool,
    }
}

impl<S, K> PlainStep<S, K> {
    pub(super) fn new(earlier: S, kept: K) -> Self {
        Self { earlier, kept, is_applying: false }
    }

    pub(super) fn apply<R>(self: Pin<&mut Self>, action: impl FnOnce(&mut K) -> R) -> R {
        let this = self.project();
        *this.is_applying = true;
        let result = action(this.kept);
        *this.is_applying = false;
        result
    }
}

impl<S: Stream, K> PlainStep<S, K> {
    /// The next item that `make` makes something of.
    pub(super) fn poll_made<T>(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        make: impl Fn(&mut K, S::Item) -> Option<T>,
    ) -> Poll<Option<T>> {
        let mut stint = Stint::new();
        while let Some(item) = ready!(self.as_mut().project().earlier.poll_next(cx)) {
            if let Some(made) = self.as_mut().apply(|kept| make(kept, item)) {
                return Poll::Ready(Some(made));
            }
            // The jobs of later stages are not polled until this returns.
            if stint.is_over(cx) {
                return Poll::Pending;
            }
        }
        Poll::Ready(None)
    }
}

impl<S: Progress, K> Progress for PlainStep<S, K> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        self.project().earlier.poll_progress(cx);
    }

    fn __salvage(self: Pin<&mut Self>) -> bool {
        let this = self.project();
        !*this.is_applying && this.earlier.__salvage()
    }

    pass_on!(earlier: survey, load);
}
