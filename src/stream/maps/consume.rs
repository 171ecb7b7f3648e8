//! A consumer that does not freeze the jobs that feed it.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::engine::progress::{Progress, poll_alongside};
use crate::pinned::slot::Slot;
use crate::returned::{fused_future, keep_through_drop, polled_after_completion};
use crate::stuck::Hush;
#[cfg(feature = "std")]
use crate::stuck::Survey;
use crate::wake::{Rotation, Stint};

/// One of the maps, or the stages of a pipeline.
pub trait Close: Stream + Progress {
    /// Drops the source and the jobs.
    fn close(self: Pin<&mut Self>);
}

pin_project! {
    /// Gives each item of `work` a turn, which is a future that the consumer makes of it.
    pub(crate) struct Pump<M, C, Turn> {
        #[pin]
        work: M,
        // `None` once the result has been given.
        consumer: Option<C>,
        #[pin]
        turn: Slot<Turn, Infallible>,
        rotation: Rotation,
    }
}

impl<M, C, Turn> Pump<M, C, Turn> {
    pub(crate) fn new(work: M, consumer: C) -> Self {
        Self { work, consumer: Some(consumer), turn: Slot::Empty, rotation: Rotation::new() }
    }

    /// Adds the stages that have work, and the consumer if it is in the middle of a turn.
    #[cfg(feature = "std")]
    pub(crate) fn survey(&self, survey: &mut Survey, of_work: impl FnOnce(&M, &mut Survey)) {
        of_work(&self.work, survey);
        if matches!(self.turn, Slot::Running { .. }) {
            survey.add_awaited("Consumer");
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.consumer.is_none()
    }
}

impl<M: Close, C, Turn: Future> Pump<M, C, Turn> {
    /// `begin` makes an item's turn and `end` takes its output. Unless one of them fails, `finish`
    /// makes the result of the consumer.
    pub(crate) fn poll<A: IntoFuture<IntoFuture = Turn>, R, E>(
        mut self: Pin<&mut Self>,
        name: &'static str,
        cx: &mut Context<'_>,
        begin: impl Fn(&mut C, M::Item) -> Result<A, E>,
        end: impl Fn(&mut C, Turn::Output) -> Result<(), E>,
        finish: impl FnOnce(C) -> R,
    ) -> Poll<Result<R, E>> {
        let outcome = ready!(self.as_mut().take_turns(name, cx, begin, end));
        let this = self.project();
        let Some(consumer) = this.consumer.take() else { polled_after_completion(name) };
        let _unwanted = Hush::new();
        let result = match outcome {
            Ok(()) => Ok(finish(consumer)),
            Err(error) => Err(keep_through_drop(error, consumer)),
        };
        this.work.close();
        Poll::Ready(result)
    }

    fn take_turns<A: IntoFuture<IntoFuture = Turn>, E>(
        self: Pin<&mut Self>,
        name: &'static str,
        cx: &mut Context<'_>,
        begin: impl Fn(&mut C, M::Item) -> Result<A, E>,
        end: impl Fn(&mut C, Turn::Output) -> Result<(), E>,
    ) -> Poll<Result<(), E>> {
        let mut this = self.project();
        let Some(consumer) = this.consumer else { polled_after_completion(name) };
        // With no turn to come first, the work would only be polled twice.
        let mut work_leads = this.rotation.swaps() && this.turn.as_mut().is_running();
        let mut stint = Stint::new();
        loop {
            if let Some(polled) =
                poll_alongside(this.turn.as_mut(), this.work.as_mut(), work_leads, cx)
            {
                end(consumer, ready!(polled))?;
            }
            let Some(item) = ready!(this.work.as_mut().poll_next(cx)) else {
                return Poll::Ready(Ok(()));
            };
            this.turn.set(Slot::of(begin(consumer, item)?));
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
                pump: Pump<M, C, Turn>,
            }
        }

        impl<M, C, Turn> $Name<M, C, Turn> {
            pub(super) fn new(work: M, consumer: C) -> Self {
                Self { pump: Pump::new(work, consumer) }
            }
        }

        impl<M, C, A, Turn $(, $E)?> Future for $Name<M, C, Turn>
        where
            M: Close,
            C: FnMut(M::Item) -> A,
            A: IntoFuture<IntoFuture = Turn>,
            Turn: Future<Output = $Output>,
        {
            type Output = $Output;

            fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<$Output> {
                let begin = |consumer: &mut C, item| Ok(consumer(item));
                let end = |_: &mut C, output| $check(output);
                self.project().pump.poll(stringify!($Name), cx, begin, end, drop).map($shape)
            }
        }

        fused_future!($Name<M, C, Turn>, |consume| consume.pump.is_over());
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
