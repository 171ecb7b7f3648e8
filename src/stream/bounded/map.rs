//! The bounded maps, and the trait that puts them on every stream.

use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::consume::{Consume, TryConsume, Workload};
use super::window::Window;
use crate::engine::pool::Order;
use crate::returned::fused_stream;

/// Runs a job for each item of a stream, a bounded number at a time.
///
/// Memory grows with the limit, not with the length of the stream. A job keeps its place until its
/// output has been taken, and every job that has a place is started before an output is handed out.
/// A limit of 0 acts as 1.
///
/// As with any stream, the jobs make progress only while the map is polled. If you await something
/// slow between items, use [`consume`](MapUnordered::consume), which keeps them going.
///
/// # Cancel safety
///
/// Dropping a `next()` loses nothing. Dropping the map drops the jobs in flight.
// The blanket impl seals it: there is no stream left to implement it for.
pub trait ConcurrentExt: Stream + Sized {
    /// Gives the jobs' outputs as they finish, with at most `limit` in flight.
    ///
    /// ```text
    /// job a          |=======a
    /// job b          |==b
    /// job c             |==c
    /// map_unordered  ---b--c-a|      (limit 2)
    /// ```
    ///
    /// It ends when the source has ended and every output has been given.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::stream::ConcurrentExt;
    /// use futures::stream::{StreamExt, iter};
    /// use tokio::time::{Duration, sleep};
    ///
    /// let naps = iter([50, 10, 20]).map_unordered(2, |millis| async move {
    ///     sleep(Duration::from_millis(millis)).await;
    ///     millis
    /// });
    /// assert_eq!(naps.collect::<Vec<_>>().await, [10, 20, 50]);
    /// # }
    /// ```
    fn map_unordered<F, A>(
        self,
        limit: usize,
        make_job: F,
    ) -> MapUnordered<Self, F, A::IntoFuture, A::Output>
    where
        F: FnMut(Self::Item) -> A,
        A: IntoFuture,
    {
        MapUnordered { window: Window::new(self, limit, make_job, Order::Completion) }
    }

    /// Gives the jobs' outputs in the order of their items, with at most `limit` in flight.
    ///
    /// ```text
    /// job a        |=======a
    /// job b        |==b
    /// job c                |==c
    /// map_ordered  --------ab-c|     (limit 2)
    /// ```
    ///
    /// An output that waits for a slower job before it keeps its place, which is what bounds the
    /// memory. It ends when the source has ended and every output has been given.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// use conjoin::stream::ConcurrentExt;
    /// use futures::stream::{StreamExt, iter};
    ///
    /// let squares = iter(1..=4).map_ordered(2, |n| async move { n * n });
    /// assert_eq!(squares.collect::<Vec<_>>().await, [1, 4, 9, 16]);
    /// # });
    /// ```
    fn map_ordered<F, A>(
        self,
        limit: usize,
        make_job: F,
    ) -> MapOrdered<Self, F, A::IntoFuture, A::Output>
    where
        F: FnMut(Self::Item) -> A,
        A: IntoFuture,
    {
        MapOrdered { window: Window::new(self, limit, make_job, Order::Insertion) }
    }
}

impl<S: Stream> ConcurrentExt for S {}

macro_rules! bounded_map {
    ($Name:ident, $method:literal) => {
        pin_project! {
            #[doc = concat!("The stream that [`ConcurrentExt::", $method, "`] gives. Its methods have examples.")]
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, F, Job, T = <Job as Future>::Output> {
                #[pin]
                window: Window<S, F, Job, T>,
            }
        }

        impl<S, F, Job, T> $Name<S, F, Job, T> {
            /// Passes each output to `consumer`, one at a time, and keeps polling the jobs meanwhile.
            ///
            /// So a slow consumer makes no job time out, and a lock that both use cannot deadlock.
            /// Outputs wait in their jobs' places, which bounds them. It yields to the executor now
            /// and then even if nothing is ever pending.
            ///
            /// ```
            /// # futures::executor::block_on(async {
            /// use conjoin::stream::ConcurrentExt;
            ///
            /// let total = &std::cell::Cell::new(0);
            /// futures::stream::iter(1..=3)
            #[doc = concat!("    .", $method, "(2, |n| async move { n * n })")]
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
                C: FnMut(T) -> A,
                A: IntoFuture<Output = ()>,
            {
                Consume::new(self, consumer)
            }

            /// Like [`consume`](Self::consume), but stops at the consumer's first error.
            ///
            /// The source and the jobs in flight are dropped before the error is returned.
            ///
            /// ```
            /// # futures::executor::block_on(async {
            /// use conjoin::stream::ConcurrentExt;
            ///
            /// let outcome = futures::stream::iter(1..)
            #[doc = concat!("    .", $method, "(2, |n| async move { n * n })")]
            ///     .try_consume(|square| async move { if square < 20 { Ok(()) } else { Err(square) } })
            ///     .await;
            /// assert_eq!(outcome, Err(25));
            /// # });
            /// ```
            pub fn try_consume<C, A, E>(self, consumer: C) -> TryConsume<Self, C, A::IntoFuture>
            where
                C: FnMut(T) -> A,
                A: IntoFuture<Output = Result<(), E>>,
            {
                TryConsume::new(self, consumer)
            }
        }

        impl<S, F, A, Job, T> Stream for $Name<S, F, Job, T>
        where
            S: Stream,
            F: FnMut(S::Item) -> A,
            A: IntoFuture<IntoFuture = Job>,
            Job: Future<Output = T>,
        {
            type Item = T;

            #[inline]
            fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
                self.project().window.poll_next(cx)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.window.size_hint()
            }
        }

        impl<S, F, A, Job, T> Workload for $Name<S, F, Job, T>
        where
            S: Stream,
            F: FnMut(S::Item) -> A,
            A: IntoFuture<IntoFuture = Job>,
            Job: Future<Output = T>,
        {
            fn poll_jobs(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().window.poll_jobs(cx);
            }

            fn close(self: Pin<&mut Self>) {
                self.project().window.close();
            }
        }

        fused_stream!($Name<S, F, Job, T>, |map| map.window.is_over());
    };
}

bounded_map!(MapUnordered, "map_unordered");
bounded_map!(MapOrdered, "map_ordered");
