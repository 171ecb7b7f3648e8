//! `any_ok` that starts its inputs one after another: a limit that grows with time.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::AnyOk;
use super::any::success_or_errors;
use super::run::Counts;
use crate::Errors;
use crate::pinned::slot::Slot;
use crate::returned::fused_future;
use crate::stuck::Hush;
use crate::wake::Rotation;

const NAME: &str = "Stagger";

impl<F, T, E> AnyOk<F, T, E> {
    /// Starts one input, and the next when a future from `delay` finishes or a running input fails.
    ///
    /// This is a hedged request, or happy eyeballs. The delay begins anew with each input that
    /// starts. A [`limit`](Self::limit), set before or after, still caps how many run at once.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use tokio::time::{Duration, Instant, sleep};
    ///
    /// async fn replica(millis: u64) -> Result<u64, ()> {
    ///     sleep(Duration::from_millis(millis)).await;
    ///     Ok(millis)
    /// }
    ///
    /// let start = Instant::now();
    /// let read = conjoin::any_ok([900, 5, 5].map(replica)).stagger(|| sleep(Duration::from_millis(20)));
    ///
    /// assert_eq!(read.await, Ok(5));
    /// assert_eq!(start.elapsed().as_millis(), 25);
    /// # }
    /// ```
    pub fn stagger<G, D>(self, delay: G) -> Stagger<F, T, E, G, D::IntoFuture>
    where
        G: FnMut() -> D,
        D: IntoFuture,
    {
        let (limit, rotation) = (self.batch.counts.limit, Rotation::new());
        Stagger { any: self.limit(1), limit, make_delay: Some(delay), delay: Slot::Empty, rotation }
    }
}

pin_project! {
    /// The future that [`AnyOk::stagger`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let hedged: conjoin::Stagger<Ready<_>, u8, (), _, Ready<()>> =
    ///     conjoin::any_ok([Err(()), Ok(2)].map(ready)).stagger(|| ready(())).limit(2);
    /// assert_eq!(futures::executor::block_on(hedged), Ok(2));
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Stagger<F, T, E, G, D> {
        any: AnyOk<F, T, E>,
        limit: usize,
        make_delay: Option<G>,
        #[pin]
        delay: Slot<D, Infallible>,
        rotation: Rotation,
    }
}

impl<F, T, E, G, D> Stagger<F, T, E, G, D> {
    /// Lets at most `limit` inputs be started and unfinished. A limit of 0 acts as 1.
    pub fn limit(self, limit: usize) -> Self {
        Self { limit, ..self }
    }
}

impl<F, T, E, G, Delay, D> Future for Stagger<F, T, E, G, D>
where
    F: Future<Output = Result<T, E>>,
    G: FnMut() -> Delay,
    Delay: IntoFuture<IntoFuture = D>,
    D: Future,
{
    type Output = Result<T, Errors<E>>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        let batch = &mut this.any.batch;
        let mut skips_delay = this.rotation.swaps();
        let mut has_run = false;
        loop {
            let polled = if skips_delay { None } else { this.delay.as_mut().poll_input(cx) };
            if let Some(Poll::Ready(_)) = polled {
                batch.counts.limit += 1;
            } else if has_run {
                batch.scheduler.pend(cx);
                batch.note_wait(NAME);
                return Poll::Pending;
            }
            let started_before = batch.counts.started;
            batch.run(NAME, cx);
            if batch.is_settled() {
                let outcome = batch.conclude();
                let _loser = Hush::new();
                this.delay.clear();
                *this.make_delay = None;
                return Poll::Ready(success_or_errors(outcome));
            }
            (has_run, skips_delay) = (true, !skips_delay);
            if batch.counts.started > started_before {
                let _loser = Hush::new();
                this.delay.as_mut().clear();
            }
            // The next delay begins once the input that the last one let in has started.
            let Counts { started, finished, limit, .. } = batch.counts;
            let is_wanted =
                started - finished >= limit && started < batch.len() && limit < *this.limit;
            if let (true, Some(make_delay)) =
                (is_wanted && !this.delay.as_mut().is_running(), &mut this.make_delay)
            {
                this.delay.set(Slot::of(make_delay()));
                skips_delay = false;
            }
        }
    }
}

fused_future!(Stagger<F, T, E, G, D>, |stagger| stagger.any.batch.is_over(), stagger.any.batch.census());
