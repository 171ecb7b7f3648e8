//! `any_ok` that starts its inputs one after another: a limit that grows with time.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::AnyOk;
use super::any::success_or_errors;
use super::batch::Progress;
use crate::Errors;
use crate::engine::slot::Slot;
use crate::returned::fused_future;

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
        let limit = self.batch.progress.limit;
        Stagger { any: self.limit(1), limit, make_delay: Some(delay), delay: Slot::Empty }
    }
}

pin_project! {
    /// The future that [`AnyOk::stagger`] gives.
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
        // The delay goes first, so that a busy input cannot hold back its own relief.
        let mut delay_passed =
            this.delay.as_mut().poll_input(cx).is_some_and(|delay| delay.is_ready());
        loop {
            let started_before = batch.progress.started;
            batch.progress.limit += usize::from(delay_passed);
            if let Poll::Ready(outcome) = batch.poll("Stagger", cx) {
                this.delay.set(Slot::Empty);
                *this.make_delay = None;
                return Poll::Ready(success_or_errors(outcome));
            }
            let Progress { started, limit, .. } = batch.progress;
            if started == started_before {
                return Poll::Pending;
            }
            this.delay.set(Slot::Empty);
            let wanted = started < batch.len() && limit < *this.limit;
            if let (true, Some(make_delay)) = (wanted, &mut this.make_delay) {
                this.delay.set(Slot::new(make_delay().into_future()));
            }
            delay_passed = this.delay.as_mut().poll_input(cx).is_some_and(|delay| delay.is_ready());
            if !delay_passed {
                return Poll::Pending;
            }
        }
    }
}

fused_future!(Stagger<F, T, E, G, D>, |stagger| stagger.any.batch.is_over());
