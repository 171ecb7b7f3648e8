//! The clock of a time-out, which starts at the first poll.

use core::convert::Infallible;
use core::future::poll_fn;
use core::pin::{Pin, pin};
use core::task::{Context, Poll, ready};
use core::time::Duration;

use pin_project_lite::pin_project;
use tokio::task::coop;
use tokio::time::{Sleep, sleep, timeout_at};

use crate::pinned::slot::Slot;
use crate::returned::polled_after_completion;

pin_project! {
    /// It is kept beside the work. tokio's `Timeout` can be made only once the clock is to start, and
    /// moving the work into it then would copy the work several times in a debug build.
    #[project = ClockRef]
    pub(super) enum Clock {
        Idle { limit: Duration },
        Running { #[pin] timer: Sleep },
        Over,
    }
}

impl Clock {
    pub(super) fn is_over(&self) -> bool {
        matches!(self, Self::Over)
    }

    /// Gives the output of `work`, or `None` if the time ran out. The work is dropped by then.
    pub(super) fn poll<F: Future>(
        mut self: Pin<&mut Self>,
        mut work: Pin<&mut Slot<F, Infallible>>,
        name: &'static str,
        cx: &mut Context<'_>,
    ) -> Poll<Option<F::Output>> {
        if let ClockRef::Idle { limit: &mut limit } = self.as_mut().project() {
            self.set(Self::Running { timer: sleep(limit) });
        }
        let ClockRef::Running { timer } = self.as_mut().project() else {
            polled_after_completion(name)
        };
        let running = poll_fn(|cx| {
            work.as_mut().poll_input(cx).unwrap_or_else(|| polled_after_completion(name))
        });
        let output = ready!(poll_against(timer, pin!(running), cx));
        self.set(Self::Over);
        work.clear();
        Poll::Ready(output)
    }
}

/// Polls `work`, and then `timer`, with the outcome that tokio's `timeout` would have.
fn poll_against<F: Future>(
    mut timer: Pin<&mut Sleep>,
    work: Pin<&mut F>,
    cx: &mut Context<'_>,
) -> Poll<Option<F::Output>> {
    let polled = if timer.is_elapsed() {
        // tokio tells work that uses up the task's budget, which must time out, from work that was
        // left none by its siblings, which may have its answer waiting.
        pin!(timeout_at(timer.deadline(), work)).poll(cx).map(Result::ok)
    } else {
        work.poll(cx).map(Some)
    };
    if polled.is_ready() {
        return polled;
    }
    // Unconstrained, as a task that is out of budget would not get into the queue of timers.
    ready!(pin!(coop::unconstrained(timer.as_mut())).poll(cx));
    timer.poll(cx).map(|()| None)
}
