//! The stages that apply a plain closure to each item.

use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::wake::Stint;

/// The next item that `step` makes something of.
fn poll_kept<S: Stream, T>(
    mut earlier: Pin<&mut S>,
    cx: &mut Context<'_>,
    mut step: impl FnMut(S::Item) -> Option<T>,
) -> Poll<Option<T>> {
    let mut stint = Stint::new();
    while let Some(item) = ready!(earlier.as_mut().poll_next(cx)) {
        if let Some(kept) = step(item) {
            return Poll::Ready(Some(kept));
        }
        // The jobs of later stages are not polled until this returns.
        if stint.is_over(cx) {
            return Poll::Pending;
        }
    }
    Poll::Ready(None)
}

macro_rules! step {
    (
        $method:literal, $Name:ident, impl[$($Extra:ident)?] where [$($bounds:tt)*] -> $Item:ty,
        keeps_all: $keeps_all:literal, |$closure:ident, $item:ident| $step:expr
    ) => {
        pin_project! {
            #[doc = concat!("The stage that [`Pipeline::", $method, "`](super::Pipeline::", $method, ") adds.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, F> {
                #[pin]
                pub(super) earlier: S,
                pub(super) closure: F,
            }
        }

        impl<S: Stream, F $(, $Extra)?> Stream for $Name<S, F> where $($bounds)* {
            type Item = $Item;

            fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<$Item>> {
                let this = self.project();
                let $closure = this.closure;
                poll_kept(this.earlier, cx, |$item| $step)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let (fewest, most) = self.earlier.size_hint();
                (if $keeps_all { fewest } else { 0 }, most)
            }
        }

        impl<S: Progress, F> Progress for $Name<S, F> {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().earlier.poll_progress(cx);
            }
        }

        opaque_debug!($Name<S, F>);
    };
}

step! {
    "map", Map, impl[T] where [F: FnMut(S::Item) -> T] -> T,
    keeps_all: true, |change, item| Some(change(item))
}

step! {
    "filter", Filter, impl[] where [F: FnMut(&S::Item) -> bool] -> S::Item,
    keeps_all: false, |keeps, item| keeps(&item).then_some(item)
}

step! {
    "filter_map", FilterMap, impl[T] where [F: FnMut(S::Item) -> Option<T>] -> T,
    keeps_all: false, |change, item| change(item)
}
