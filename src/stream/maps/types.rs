//! The streams that the maps give.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::consume::{Close, Consume, TryConsume};
use super::jobs::{FutureJobs, StreamJobs, TryFutureJobs};
use super::upstream::{Linked, Upstream};
use super::window::Window;
use crate::engine::pool::Order;
use crate::engine::stream_slot::StreamSlot;
use crate::pinned::slot::Slot;
use crate::pinned::{Nudge, Nudged, nudge_at};
use crate::returned::{fused_stream, pipeline_link};
use crate::stream::Progress;

macro_rules! map_stream {
    (
        $method:literal, $Name:ident<$($Param:ident $(= $Default:ty)?),*>, $Jobs:ty, $Member:ty,
        $make_jobs:expr, $order:expr, impl[$($Extra:ident),*] where [$($bounds:tt)*] -> $Item:ty
    ) => {
        pin_project! {
            #[doc = concat!("The stream that [`", $method, "`](super::ConcurrentExt::", $method, ") returns.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<$($Param $(= $Default)?),*> {
                #[pin]
                pub(crate) window: Window<S, $Jobs, $Member>,
            }
        }

        impl<$($Param),*> $Name<$($Param),*> {
            pub(crate) fn new(source: S, upstream: Option<Upstream<S>>, limit: usize, make_job: F) -> Self {
                Self { window: Window::new(source, upstream, limit, $make_jobs(make_job), $order) }
            }

            /// Passes each output to `consumer`, one at a time, and keeps polling the jobs meanwhile.
            ///
            /// A slow consumer therefore makes no job of this map time out, and can share a lock with
            /// them. That goes for the maps that this one is directly chained to as well, but **not for
            /// one behind an adapter, or among the streams of a `merge_map`**. Its jobs stand still,
            /// and a lock that they hold deadlocks the consumer. For those, use a
            #[doc = concat!(pipeline_link!(), ".")]
            ///
            /// This yields to the executor now and then, even if nothing is ever pending.
            /// The consumer's future cannot borrow from the closure, so to change a local variable
            /// or write to a file, use a loop with [`alongside`](Progress::alongside) instead.
            ///
            /// ```
            /// # futures::executor::block_on(async {
            /// use conjoin::stream::ConcurrentExt;
            ///
            /// let total = &std::cell::Cell::new(0);
            /// futures::stream::iter(1..=3)
            ///     .map_unordered(2, |n| async move { n * n })
            ///     .consume(|square| async move { total.set(total.get() + square) })
            ///     .await;
            /// assert_eq!(total.get(), 14);
            /// # });
            /// ```
            ///
            /// # Cancel safety
            ///
            /// Dropping the future drops the jobs, their waiting outputs and the running consumer.
            pub fn consume<C, A>(self, consumer: C) -> Consume<Self, C, A::IntoFuture>
            where
                C: FnMut($Item) -> A,
                A: IntoFuture<Output = ()>,
            {
                Consume::new(self, consumer)
            }

            /// Like [`consume`](Self::consume), but stops at the consumer's first error.
            ///
            /// The consumer is given each item whole, be that a `Result` or not. The source and the
            /// jobs in flight are dropped before its error is returned.
            ///
            /// ```
            /// # futures::executor::block_on(async {
            /// use conjoin::stream::ConcurrentExt;
            ///
            /// let outcome = futures::stream::iter(1..)
            ///     .map_ordered(2, |n| async move { n * n })
            ///     .try_consume(|square| async move { if square < 20 { Ok(()) } else { Err(square) } })
            ///     .await;
            /// assert_eq!(outcome, Err(25));
            /// # });
            /// ```
            pub fn try_consume<C, A, Error>(self, consumer: C) -> TryConsume<Self, C, A::IntoFuture>
            where
                C: FnMut($Item) -> A,
                A: IntoFuture<Output = Result<(), Error>>,
            {
                TryConsume::new(self, consumer)
            }
        }

        impl<$($Param,)* $($Extra),*> Stream for $Name<$($Param),*> where $($bounds)* {
            type Item = $Item;

            #[inline]
            fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<$Item>> {
                self.project().window.poll_next(cx)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.window.size_hint()
            }
        }

        impl<$($Param,)* $($Extra),*> Progress for $Name<$($Param),*> where $($bounds)* {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().window.poll_progress(cx);
            }

            #[cfg(feature = "std")]
            super::window::answer_from_window!();
        }

        impl<$($Param,)* $($Extra),*> Close for $Name<$($Param),*> where $($bounds)* {
            fn close(self: Pin<&mut Self>) {
                self.project().window.close();
            }
        }

        impl<$($Param),*> Nudged for $Name<$($Param),*> {
            const NUDGE: Nudge<Self> = nudge_at!(window.is_nudged);
        }

        impl<$($Param),*> Linked for $Name<$($Param),*> {
            #[cfg(feature = "std")]
            fn survey(&self, survey: &mut crate::stuck::Survey) {
                self.window.survey(self, survey);
            }
        }

        fused_stream!($Name<$($Param),*>, |map| map.window.is_over(), map.window);
    };
}

macro_rules! run_ahead_method {
    ($Name:ident<$($Param:ident),*>) => {
        impl<$($Param),*> $Name<$($Param),*> {
            /// Lets jobs start while up to `items` outputs wait, for a slower job or for you.
            ///
            /// The limit then counts only the jobs that are running, and the map holds at most
            /// `limit + items` jobs and outputs in all. With 0 it is as if this had not been called.
            ///
            /// ```
            /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
            /// # async fn main() {
            /// use conjoin::stream::ConcurrentExt;
            /// use futures::stream::{StreamExt, iter};
            /// use tokio::time::{Duration, Instant, sleep};
            ///
            /// let start = Instant::now();
            /// let naps = iter([30, 10, 10, 10]).map_ordered(2, |ms| sleep(Duration::from_millis(ms)));
            /// naps.run_ahead(8).count().await;
            /// assert_eq!(start.elapsed().as_millis(), 30); // It is 40 without.
            /// # }
            /// ```
            pub fn run_ahead(mut self, items: usize) -> Self {
                self.window.run_ahead(items);
                self
            }
        }
    };
}

macro_rules! plain_map {
    ($method:literal, $Name:ident, $order:expr) => {
        map_stream! {
            $method, $Name<S, F, Job, T = <Job as Future>::Output>, FutureJobs<F>, Slot<Job, T>,
            FutureJobs, $order,
            impl[A] where [
                S: Stream,
                F: FnMut(S::Item) -> A,
                A: IntoFuture<IntoFuture = Job>,
                Job: Future<Output = T>,
            ] -> T
        }

        run_ahead_method!($Name<S, F, Job, T>);
    };
}

plain_map!("map_unordered", MapUnordered, Order::Completion);
plain_map!("map_ordered", MapOrdered, Order::Insertion);

macro_rules! try_map {
    ($method:literal, $Name:ident, $order:expr) => {
        map_stream! {
            $method, $Name<S, F, Job, T, E>, TryFutureJobs<F, E>, Slot<Job, T>, TryFutureJobs::new, $order,
            impl[Item, A] where [
                S: Stream<Item = Result<Item, E>>,
                F: FnMut(Item) -> A,
                A: IntoFuture<IntoFuture = Job>,
                Job: Future<Output = Result<T, E>>,
            ] -> Result<T, E>
        }

        run_ahead_method!($Name<S, F, Job, T, E>);

        impl<S, F, Job, T, E> $Name<S, F, Job, T, E> {
            /// After the first error, lets the running jobs finish instead of dropping them.
            ///
            /// Their successes come before that error, also those of items after the one that
            /// failed, and their own errors are dropped. This protects only this stage's jobs: the
            /// source is still dropped at once, with any earlier stage that is part of it.
            ///
            /// ```
            /// # futures::executor::block_on(async {
            /// use conjoin::stream::ConcurrentExt;
            /// use futures::stream::{StreamExt, iter};
            ///
            /// async fn write(row: u8) -> Result<u8, &'static str> {
            ///     futures_lite::future::yield_now().await;
            ///     Ok(row)
            /// }
            ///
            /// let rows = iter([Ok(1), Err("bad row"), Ok(3)]);
            #[doc = concat!("let written = rows.", $method, "(8, write).graceful();")]
            /// assert_eq!(written.collect::<Vec<_>>().await, [Ok(1), Err("bad row")]);
            /// # });
            /// ```
            pub fn graceful(mut self) -> Self {
                self.window.jobs().into_iter().for_each(TryFutureJobs::finish_jobs_on_error);
                self
            }
        }
    };
}

try_map!("try_map_unordered", TryMapUnordered, Order::Completion);
try_map!("try_map_ordered", TryMapOrdered, Order::Insertion);

map_stream! {
    "merge_map", MergeMap<S, F, Job, T = <Job as Stream>::Item>, StreamJobs<F>, StreamSlot<Job, T>,
    StreamJobs, Order::Completion,
    impl[] where [S: Stream, F: FnMut(S::Item) -> Job, Job: Stream<Item = T>] -> T
}
