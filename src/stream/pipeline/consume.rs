//! A consumer that does not freeze the jobs that feed it.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::slot::Slot;
use crate::returned::{fused_future, polled_after_completion};
use crate::stream::progress::{Progress, poll_alongside};
use crate::wake::{Rotation, Stint};

/// One of the maps.
pub trait Stage: Stream + Progress {
    /// Drops the source and the jobs.
    fn close(self: Pin<&mut Self>);
}

pin_project! {
    struct Pipeline<M, C, Turn> {
        #[pin]
        work: M,
        // `None` once the result has been given.
        consumer: Option<C>,
        #[pin]
        turn: Slot<Turn, Infallible>,
        rotation: Rotation,
    }
}

impl<M, C, Turn> Pipeline<M, C, Turn> {
    fn new(work: M, consumer: C) -> Self {
        Self { work, consumer: Some(consumer), turn: Slot::Empty, rotation: Rotation::new() }
    }
}

impl<M, C, A, Turn> Pipeline<M, C, Turn>
where
    M: Stage,
    C: FnMut(M::Item) -> A,
    A: IntoFuture<IntoFuture = Turn>,
    Turn: Future,
{
    fn poll<E>(
        mut self: Pin<&mut Self>,
        name: &'static str,
        cx: &mut Context<'_>,
        check: impl Fn(Turn::Output) -> Result<(), E>,
    ) -> Poll<Result<(), E>> {
        let outcome = ready!(self.as_mut().pump(name, cx, check));
        let this = self.project();
        *this.consumer = None;
        this.work.close();
        Poll::Ready(outcome)
    }

    fn pump<E>(
        self: Pin<&mut Self>,
        name: &'static str,
        cx: &mut Context<'_>,
        check: impl Fn(Turn::Output) -> Result<(), E>,
    ) -> Poll<Result<(), E>> {
        let mut this = self.project();
        let Some(consumer) = this.consumer else { polled_after_completion(name) };
        let mut work_leads = this.rotation.swaps();
        let mut stint = Stint::new();
        loop {
            if let Some(polled) =
                poll_alongside(this.turn.as_mut(), this.work.as_mut(), work_leads, cx)
            {
                check(ready!(polled))?;
            }
            let Some(item) = ready!(this.work.as_mut().poll_next(cx)) else {
                return Poll::Ready(Ok(()));
            };
            this.turn.set(Slot::of(consumer(item)));
            if stint.is_over(cx) {
                return Poll::Pending;
            }
            work_leads = false;
        }
    }
}

macro_rules! consumer_future {
    ($(#[$doc:meta])* $Name:ident, [$($E:ident)?] -> $Output:ty, $check:expr, $shape:expr) => {
        pin_project! {
            $(#[$doc])*
            #[must_use = "futures do nothing unless awaited"]
            pub struct $Name<M, C, Turn> {
                #[pin]
                pipeline: Pipeline<M, C, Turn>,
            }
        }

        impl<M, C, Turn> $Name<M, C, Turn> {
            pub(super) fn new(work: M, consumer: C) -> Self {
                Self { pipeline: Pipeline::new(work, consumer) }
            }
        }

        impl<M, C, A, Turn $(, $E)?> Future for $Name<M, C, Turn>
        where
            M: Stage,
            C: FnMut(M::Item) -> A,
            A: IntoFuture<IntoFuture = Turn>,
            Turn: Future<Output = $Output>,
        {
            type Output = $Output;

            fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<$Output> {
                self.project().pipeline.poll(stringify!($Name), cx, $check).map($shape)
            }
        }

        fused_future!($Name<M, C, Turn>, |consume| consume.pipeline.consumer.is_none());
    };
}

consumer_future! {
    /// The future that [`consume`](super::MapUnordered::consume) returns.
    ///
    /// ```
    /// use conjoin::stream::{ConcurrentExt, Consume};
    /// use std::future::{Ready, ready};
    ///
    /// let all: Consume<_, _, Ready<()>> = futures::stream::iter([()]).map_ordered(2, ready).consume(ready);
    /// futures::executor::block_on(all);
    /// ```
    Consume, [] -> (), Ok::<(), Infallible>, |Ok(())| ()
}

consumer_future! {
    /// The future that [`try_consume`](super::MapUnordered::try_consume) returns.
    ///
    /// ```
    /// use conjoin::stream::{ConcurrentExt, TryConsume};
    /// use std::future::{Ready, ready};
    ///
    /// let jobs = futures::stream::iter([Err("no")]).map_ordered(2, ready);
    /// let all: TryConsume<_, _, Ready<_>> = jobs.try_consume(ready);
    /// assert_eq!(futures::executor::block_on(all), Err("no"));
    /// ```
    TryConsume, [E] -> Result<(), E>, core::convert::identity, core::convert::identity
}
