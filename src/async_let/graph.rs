//! Runs the join of the jobs, and wakes those that wait for the cells that it has filled.

use core::pin::Pin;
use core::task::{Context, Poll};

use super::signal::Signal;

/// What the macros await.
#[must_use = "futures do nothing unless awaited"]
pub struct Graph<'a, J, const N: usize> {
    jobs: Pin<&'a mut J>,
    /// Each is taken out once its waiters have been woken.
    signals: [Option<&'a Signal>; N],
}

impl<'a, J, const N: usize> Graph<'a, J, N> {
    /// `signals` are those of the cells that `jobs` fill.
    #[inline]
    pub fn new(jobs: Pin<&'a mut J>, signals: [&'a Signal; N]) -> Self {
        Self { jobs, signals: signals.map(Some) }
    }
}

impl<J: Future, const N: usize> Future for Graph<'_, J, N> {
    type Output = J::Output;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<J::Output> {
        let polled = self.jobs.as_mut().poll(cx);
        if polled.is_pending() {
            wake_dependants(&mut self.signals);
        }
        polled
    }
}

/// This waits until the join has been through its jobs. By then a dependant that came after its
/// input has taken the value and stopped waiting, so it costs the task no second poll.
fn wake_dependants(signals: &mut [Option<&Signal>]) {
    for signal in signals {
        if let Some(raised) = signal.take_if(|signal| signal.is_raised()) {
            raised.wake_waiters();
        }
    }
}
