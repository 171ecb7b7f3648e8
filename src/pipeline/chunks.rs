//! The stages that gather items into batches.

use alloc::vec::Vec;
use core::convert::{Infallible, identity};
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::IntoStream;
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::hint::{self, Hint};
use crate::wake::Stint;

pin_project! {
    struct Batches<S, T, E> {
        #[pin]
        earlier: IntoStream<S>,
        size: usize,
        batch: Vec<T>,
        // The size may be huge, so room is made only for as many items as a batch has really had.
        last_len: usize,
        // It follows the batch that it cut short.
        error: Option<E>,
    }
}

impl<S: Stream, T, E> Batches<S, T, E> {
    fn new(earlier: S, size: usize) -> Self {
        let (earlier, size) = (IntoStream::new(earlier), size.max(1));
        Self { earlier, size, batch: Vec::new(), last_len: 0, error: None }
    }

    fn poll_next(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        check: impl Fn(S::Item) -> Result<T, E>,
    ) -> Poll<Option<Result<Vec<T>, E>>> {
        let mut this = self.project();
        let mut stint = Stint::new();
        while this.error.is_none() && this.batch.len() < *this.size {
            // The jobs of later stages are not polled until this returns.
            if stint.is_over(cx) {
                return Poll::Pending;
            }
            match ready!(this.earlier.as_mut().poll_next(cx)).map(&check) {
                Some(Ok(item)) => {
                    if this.batch.is_empty() {
                        this.batch.reserve_exact(*this.last_len);
                    }
                    this.batch.push(item);
                }
                Some(Err(error)) => *this.error = Some(error),
                None => break,
            }
        }
        if this.batch.is_empty() {
            return Poll::Ready(this.error.take().map(Err));
        }
        *this.last_len = this.batch.len();
        Poll::Ready(Some(Ok(mem::take(this.batch))))
    }

    /// The items that have yet to be handed out, in a batch or as an error.
    fn items_left(&self) -> Hint {
        let held = self.batch.len() + usize::from(self.error.is_some());
        hint::add(self.earlier.size_hint(), (held, Some(held)))
    }
}

macro_rules! batching_stage {
    ($method:literal, $Name:ident<$($Param:ident),*>, $Error:ty) => {
        pin_project! {
            #[doc = concat!("The stage that [`Pipeline::", $method, "`](super::Pipeline::", $method, ") adds.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, $($Param),*> {
                #[pin]
                batches: Batches<S, T, $Error>,
            }
        }

        impl<S: Stream, $($Param),*> $Name<S, $($Param),*> {
            pub(super) fn new(earlier: S, size: usize) -> Self {
                Self { batches: Batches::new(earlier, size) }
            }
        }

        impl<S: Progress, $($Param),*> Progress for $Name<S, $($Param),*> {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().batches.project().earlier.poll_progress(cx);
            }
        }

        opaque_debug!($Name<S, $($Param),*>);
    };
}

batching_stage!("chunks", Chunks<T>, Infallible);
batching_stage!("try_chunks", TryChunks<T, E>, E);

impl<S: Stream<Item = T>, T> Stream for Chunks<S, T> {
    type Item = Vec<T>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Vec<T>>> {
        self.project().batches.poll_next(cx, Ok).map(|next| next.map(|Ok(batch)| batch))
    }

    fn size_hint(&self) -> Hint {
        let ((fewest, most), size) = (self.batches.items_left(), self.batches.size);
        (fewest.div_ceil(size), most.map(|most| most.div_ceil(size)))
    }
}

impl<S: Stream<Item = Result<T, E>>, T, E> Stream for TryChunks<S, T, E> {
    type Item = Result<Vec<T>, E>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.project().batches.poll_next(cx, identity)
    }

    fn size_hint(&self) -> Hint {
        let (fewest, most) = self.batches.items_left();
        (fewest.div_ceil(self.batches.size), most)
    }
}
