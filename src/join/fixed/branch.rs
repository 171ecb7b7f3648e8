//! A choice between two futures that starts both before it is known which is wanted.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use crate::engine::rule::KeepAll;
use crate::pinned::Inspect;
use crate::pinned::slot::Slot;
use crate::returned::{fused_future, polled_after_completion};
use crate::stuck::{Census, Hush, Origin, Witness};
use crate::wake::Rotation;

/// Polls a condition and both of its outcomes together, and gives the output of the chosen one.
///
/// The side not taken is dropped as soon as the condition is known, and is never started if that is
/// at once. Use it where starting the wrong side does no harm. Fairness and cancel safety are as for
/// [`join`](crate::join()).
///
/// ```
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() {
/// use tokio::time::{Duration, Instant, sleep};
///
/// async fn after<T>(millis: u64, value: T) -> T {
///     sleep(Duration::from_millis(millis)).await;
///     value
/// }
///
/// let start = Instant::now();
/// let page = conjoin::branch(after(50, true), after(80, "premium"), after(200, "basic")).await;
///
/// assert_eq!((page, start.elapsed().as_millis()), ("premium", 80));
/// # }
/// ```
#[cfg_attr(feature = "tracing", track_caller)]
pub fn branch<C, A, B, T>(
    condition: C,
    if_true: A,
    if_false: B,
) -> Branch<C::IntoFuture, A::IntoFuture, B::IntoFuture, T>
where
    C: IntoFuture<Output = bool>,
    A: IntoFuture<Output = T>,
    B: IntoFuture<Output = T>,
{
    Branch {
        witness: Witness::new(Origin::caller()),
        condition: Slot::of(condition),
        if_true: Slot::of(if_true),
        if_false: Slot::of(if_false),
        rotation: Rotation::new(),
        is_over: false,
    }
}

pin_project! {
    /// The future that [`branch`] returns.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let choice: conjoin::Branch<Ready<bool>, Ready<u8>, Ready<u8>> =
    ///     conjoin::branch(ready(false), ready(1), ready(2));
    /// assert_eq!(futures::executor::block_on(choice), 2);
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct Branch<C, A, B, T = <A as Future>::Output> {
        witness: Witness,
        #[pin]
        condition: Slot<C, Infallible>,
        #[pin]
        if_true: Slot<A, T>,
        #[pin]
        if_false: Slot<B, T>,
        rotation: Rotation,
        is_over: bool,
    }
}

impl<C, A, B, T> Future for Branch<C, A, B, T>
where
    C: Future<Output = bool>,
    A: Future<Output = T>,
    B: Future<Output = T>,
{
    type Output = T;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T> {
        let mut this = self.project();
        if *this.is_over {
            polled_after_completion("Branch");
        }
        this.witness.note_poll();
        for part in this.rotation.order::<3>() {
            match part {
                0 => {
                    if let Some(Poll::Ready(is_true)) = this.condition.as_mut().poll_input(cx) {
                        let _loser = Hush::new();
                        if is_true {
                            this.if_false.as_mut().clear()
                        } else {
                            this.if_true.as_mut().clear()
                        }
                    }
                }
                1 => _ = this.if_true.as_mut().poll_judged::<KeepAll>(&mut None, cx),
                _ => _ = this.if_false.as_mut().poll_judged::<KeepAll>(&mut None, cx),
            }
        }
        if !this.condition.as_mut().is_running() {
            if let Some(output) =
                this.if_true.as_mut().take().or_else(|| this.if_false.as_mut().take())
            {
                *this.is_over = true;
                return Poll::Ready(output);
            }
        }
        this.rotation.has_waited = true;
        this.witness.note_wait("Branch", |_| {
            let mut census = Census::default();
            census.count(this.condition.is_running());
            census.count(this.if_true.is_running());
            census.count(this.if_false.is_running());
            census
        });
        Poll::Pending
    }
}

impl<C, A, B, T> Branch<C, A, B, T> {
    fn census(&self) -> Census {
        let mut census = Census::default();
        if !self.is_over {
            census.inspect(&self.condition);
            census.inspect(&self.if_true);
            census.inspect(&self.if_false);
        }
        census.started_if(self.rotation.has_waited)
    }
}

fused_future!(Branch<C, A, B, T>, |branch| branch.is_over, branch.census());
