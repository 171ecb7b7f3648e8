//! The steps that give the items of an iterator for each item.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::plain_step::PlainStep;
use crate::engine::inquiry::pass_on;
use crate::pipeline::Stages;
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::hint::Hint;
use crate::wake::Stint;

/// What [`flatten`](crate::pipeline::Pipeline::flatten) can flatten, which is any `IntoIterator` whose iterator is `I`.
// It is here for its message, and the blanket impl seals it. The second supertrait implies `I: Iterator`,
// which as a bound of its own would be reported in place of that message.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an iterator or a collection, so it cannot be flattened",
    note = "for streams or pipelines, use `merge_map(1, |inner| inner)`, or `try_merge_map` if they can fail"
)]
pub trait Iterable<I>: IntoIterator<IntoIter = I> + IntoIterator<IntoIter: Iterator> {}

#[diagnostic::do_not_recommend]
impl<A: IntoIterator> Iterable<A::IntoIter> for A {}

/// The next item of an iterator, which is dropped as it ends.
fn next_of<I: Iterator>(inner: &mut Option<I>) -> Option<I::Item> {
    let item = inner.as_mut()?.next();
    if item.is_none() {
        *inner = None;
    }
    item
}

fn first_of<I: Iterator>(
    inner: &mut Option<I>,
    items: impl IntoIterator<IntoIter = I>,
) -> Option<I::Item> {
    *inner = Some(items.into_iter());
    next_of(inner)
}

macro_rules! flattening_step {
    (
        $method:literal, $Name:ident, impl[$($E:ident)?] $Input:ty => $Output:ty,
        wrap: $wrap:expr, begin: $begin:expr
    ) => {
        pin_project! {
            #[doc = concat!("The stage that [`Pipeline::", $method, "`](crate::pipeline::Pipeline::", $method, ") adds.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, I> {
                #[pin]
                step: PlainStep<S, Option<I>>,
                // Counts the items in a row for which the earlier stages have not been polled.
                stint: Stint,
            }
        }

        impl<S, I> $Name<S, I> {
            pub(in crate::pipeline) fn new(earlier: S) -> Self {
                Self { step: PlainStep::new(earlier, None), stint: Stint::new() }
            }
        }

        impl<S, I, A $(, $E)?> Stream for $Name<S, I>
        where
            S: Stages<Item = $Input>,
            A: IntoIterator<IntoIter = I>,
            I: Iterator,
        {
            type Item = $Output;

            fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<$Output>> {
                let mut this = self.as_mut().project();
                // An endless iterator would never leave time for the jobs before it, or for other tasks.
                if this.stint.is_over(cx) {
                    self.poll_progress(cx);
                    return Poll::Pending;
                }
                if let Some(item) = this.step.as_mut().apply(next_of) {
                    return Poll::Ready(Some($wrap(item)));
                }
                *this.stint = Stint::new();
                this.step.poll_made(cx, $begin)
            }

            fn size_hint(&self) -> Hint {
                let (fewest, most) = self.step.kept.as_ref().map_or((0, Some(0)), I::size_hint);
                (fewest, most.filter(|_| self.step.earlier.size_hint().1 == Some(0)))
            }
        }

        impl<S: Progress, I> Progress for $Name<S, I> {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                let this = self.project();
                *this.stint = Stint::new();
                this.step.poll_progress(cx);
            }

            pass_on!(step: survey, load, salvage);
        }

        opaque_debug!($Name<S, I>);
    };
}

flattening_step! {
    "flatten", Flatten, impl[] A => I::Item,
    wrap: core::convert::identity, begin: first_of
}

flattening_step! {
    "try_flatten", TryFlatten, impl[E] Result<A, E> => Result<I::Item, E>,
    wrap: Ok, begin: |inner, item| item.map(|items| first_of(inner, items)).transpose()
}
