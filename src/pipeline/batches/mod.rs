//! The stages that gather items into batches. Chunks are batches that are filled only on demand.

mod gather;
mod modifiers;

use alloc::vec::Vec;
use core::convert::{Infallible, identity};
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use gather::Gather;
pub use modifiers::{MaxWait, MaxWeight};
pub(super) use modifiers::{Wait, Weight};
use pin_project_lite::pin_project;

use crate::engine::inquiry::Load;
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::hint::Hint;
use crate::stuck::Survey;

macro_rules! gathering_stage {
    (
        $method:literal, $Name:ident<$($E:ident)?; $($Modifier:ident: $Bound:path),*>, $Error:ty,
        $Input:ty => $Output:ty, check: $check:expr, shape: $shape:expr, is_always_full: $is_always_full:literal
    ) => {
        pin_project! {
            #[doc = concat!("The stage that [`Pipeline::", $method, "`](super::Pipeline::", $method, ") adds.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, T $(, $E)? $(, $Modifier = ())*> {
                #[pin]
                gather: Gather<S, T, $Error $(, $Modifier)*>,
            }
        }

        impl<S, T $(, $E)?> $Name<S, T $(, $E)?> {
            pub(super) fn new(earlier: S, size: usize) -> Self {
                Self { gather: Gather::new(earlier, size) }
            }
        }

        impl<S: Stream<Item = $Input>, T $(, $E)? $(, $Modifier: $Bound)*> Stream
            for $Name<S, T $(, $E)? $(, $Modifier)*>
        {
            type Item = $Output;

            fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<$Output>> {
                self.project().gather.poll_next(cx, $check).map(|next| next.map($shape))
            }

            fn size_hint(&self) -> Hint {
                let ((fewest, most), size) = (self.gather.items_left(), self.gather.size());
                let smallest = if $is_always_full { size } else { 1 };
                (fewest.div_ceil(size), most.map(|most| most.div_ceil(smallest)))
            }
        }

        opaque_debug!($Name<S, T $(, $E)? $(, $Modifier)*>);
    };
}

macro_rules! answer_from_gather {
    ($Name:ident) => {
        fn __survey(&self, survey: &mut Survey) {
            self.gather.survey_as(stringify!($Name), survey);
        }

        fn __load(self: Pin<&mut Self>) -> Option<Load> {
            self.project().gather.earlier().__load()
        }

        fn __salvage(self: Pin<&mut Self>) -> bool {
            self.project().gather.earlier().__salvage()
        }
    };
}

macro_rules! chunks {
    ($method:literal, $Name:ident<$($E:ident)?>, $($rest:tt)*) => {
        gathering_stage!($method, $Name<$($E)?;>, $($rest)*);

        impl<S: Progress, T $(, $E)?> Progress for $Name<S, T $(, $E)?> {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().gather.earlier().poll_progress(cx);
            }

            answer_from_gather!($Name);
        }
    };
}

macro_rules! batches {
    ($method:literal, $Name:ident<$($E:ident)?>, $Error:ty, $Input:ty => $Output:ty, check: $check:expr, shape: $shape:expr) => {
        gathering_stage! {
            $method, $Name<$($E)?; W: Weight<T>, D: Wait>, $Error, $Input => $Output,
            check: $check, shape: $shape, is_always_full: false
        }

        impl<S, T, $($E,)? W, D> $Name<S, T, $($E,)? W, D> {
            pub(super) fn with_weight<V>(self, weight: V) -> $Name<S, T, $($E,)? V, D> {
                $Name { gather: self.gather.with_weight(weight) }
            }

            pub(super) fn with_wait<C>(self, wait: C) -> $Name<S, T, $($E,)? W, C> {
                $Name { gather: self.gather.with_wait(wait) }
            }
        }

        impl<S: Stream<Item = $Input> + Progress, T, $($E,)? W: Weight<T>, D: Wait> Progress
            for $Name<S, T, $($E,)? W, D>
        {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().gather.poll_progress(cx, $check);
            }

            answer_from_gather!($Name);
        }
    };
}

chunks! {
    "chunks", Chunks<>, Infallible, T => Vec<T>,
    check: Ok, shape: |Ok(batch)| batch, is_always_full: true
}

chunks! {
    "try_chunks", TryChunks<E>, E, Result<T, E> => Result<Vec<T>, E>,
    check: identity, shape: identity, is_always_full: false
}

batches! {
    "batches", Batches<>, Infallible, T => Vec<T>,
    check: Ok, shape: |Ok(batch)| batch
}

batches! {
    "try_batches", TryBatches<E>, E, Result<T, E> => Result<Vec<T>, E>,
    check: identity, shape: identity
}
