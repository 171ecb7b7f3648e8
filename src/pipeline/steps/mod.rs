//! The steps that make at most one item of each, with a closure that does not wait.

mod flatten;
mod plain_step;

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

pub use flatten::{Flatten, Iterable, TryFlatten};
use futures_core::Stream;
use pin_project_lite::pin_project;
use plain_step::PlainStep;

use crate::engine::inquiry::pass_on;
use crate::returned::opaque_debug;
use crate::stream::Progress;

macro_rules! step {
    (
        $method:literal, $Name:ident<$Param:ident>($Kept:ty),
        impl[$($Extra:ident),*] where [$($bounds:tt)*] -> $Item:ty, keeps_all: $keeps_all:literal, $make:expr
    ) => {
        pin_project! {
            #[doc = concat!("The stage that [`Pipeline::", $method, "`](super::Pipeline::", $method, ") adds.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, $Param> {
                #[pin]
                step: PlainStep<S, $Kept>,
            }
        }

        impl<S, $Param> $Name<S, $Param> {
            pub(super) fn new(earlier: S, kept: $Kept) -> Self {
                Self { step: PlainStep::new(earlier, kept) }
            }
        }

        impl<S, $Param $(, $Extra)*> Stream for $Name<S, $Param> where $($bounds)* {
            type Item = $Item;

            fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<$Item>> {
                self.project().step.poll_made(cx, $make)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let (fewest, most) = self.step.earlier.size_hint();
                (if $keeps_all { fewest } else { 0 }, most)
            }
        }

        impl<S: Progress, $Param> Progress for $Name<S, $Param> {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().step.poll_progress(cx);
            }

            pass_on!(step: survey, load, salvage);
        }

        opaque_debug!($Name<S, $Param>);
    };
}

step! {
    "map", Map<F>(F), impl[T] where [S: Stream, F: FnMut(S::Item) -> T] -> T,
    keeps_all: true, |change, item| Some(change(item))
}

step! {
    "filter", Filter<F>(F), impl[] where [S: Stream, F: FnMut(&S::Item) -> bool] -> S::Item,
    keeps_all: false, |keeps, item| keeps(&item).then_some(item)
}

step! {
    "filter_map", FilterMap<F>(F), impl[T] where [S: Stream, F: FnMut(S::Item) -> Option<T>] -> T,
    keeps_all: false, |change, item| change(item)
}

step! {
    "map_ok", MapOk<F>(F),
    impl[T, U, E] where [S: Stream<Item = Result<T, E>>, F: FnMut(T) -> U] -> Result<U, E>,
    keeps_all: true, |change, item| Some(item.map(change))
}

step! {
    "map_err", MapErr<F>(F),
    impl[T, E, U] where [S: Stream<Item = Result<T, E>>, F: FnMut(E) -> U] -> Result<T, U>,
    keeps_all: true, |change, item| Some(item.map_err(change))
}

step! {
    "err_into", ErrInto<U>(PhantomData<fn() -> U>),
    impl[T, E] where [S: Stream<Item = Result<T, E>>, E: Into<U>] -> Result<T, U>,
    keeps_all: true, |_, item| Some(item.map_err(Into::into))
}

step! {
    "try_filter", TryFilter<F>(F),
    impl[T, E] where [S: Stream<Item = Result<T, E>>, F: FnMut(&T) -> bool] -> Result<T, E>,
    keeps_all: false, |keeps, item| item.as_ref().ok().is_none_or(keeps).then_some(item)
}
