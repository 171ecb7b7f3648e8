//! The futures that wait for one output of a set.

use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::{FusedFuture, Stream};

use super::future_set::FutureSet;
use crate::engine::pool::Key;
use crate::returned::{opaque_debug, polled_after_completion};

impl<F: Future<Output = T>, T> FutureSet<F, T> {
    /// Waits for the next output, and gives `None` at once if the set is empty.
    ///
    /// This is `StreamExt::next` without the import. The example on the type shows it.
    pub fn join_next(&mut self) -> JoinNext<'_, F, T> {
        JoinNext { set: Some(self) }
    }

    /// Waits for the next output, and stays pending while the set is empty.
    ///
    /// An arm of `select!` with it is never skipped, so `else` and `complete` never run, and the loop needs
    /// another way out. For a loop that is to end with its last job, write `Some(..) = set.join_next()`.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// let (sender, mut requests) = tokio::sync::mpsc::unbounded_channel();
    /// sender.send(20).unwrap();
    ///
    /// let mut handlers = conjoin::FutureSet::new();
    /// let answer = loop {
    ///     tokio::select! {
    ///         Some(request) = requests.recv() => {
    ///             handlers.push(async move { request + 1 });
    ///         }
    ///         (_key, answer) = handlers.wait_next() => break answer,
    ///     }
    /// };
    /// assert_eq!(answer, 21);
    /// # }
    /// ```
    pub fn wait_next(&mut self) -> WaitNext<'_, F, T> {
        WaitNext { set: Some(self) }
    }
}

macro_rules! next_output {
    ($(#[$doc:meta])* $Name:ident -> $Output:ty, $shape:expr) => {
        $(#[$doc])*
        #[must_use = "futures do nothing unless awaited"]
        pub struct $Name<'a, F, T = <F as Future>::Output> {
            // `None` once the result has been given.
            set: Option<&'a mut FutureSet<F, T>>,
        }

        impl<F: Future<Output = T>, T> Future for $Name<'_, F, T> {
            type Output = $Output;

            #[inline]
            fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<$Output> {
                let Some(set) = &mut self.set else { polled_after_completion(stringify!($Name)) };
                let output = ready!($shape(ready!(Pin::new(set).poll_next(cx))));
                self.set = None;
                Poll::Ready(output)
            }
        }

        impl<F: Future<Output = T>, T> FusedFuture for $Name<'_, F, T> {
            fn is_terminated(&self) -> bool {
                self.set.is_none()
            }
        }

        opaque_debug!($Name<'_, F, T>);
    };
}

next_output! {
    /// The future that [`FutureSet::join_next`] returns.
    JoinNext -> Option<(Key, T)>, Poll::Ready
}

next_output! {
    /// The future that [`FutureSet::wait_next`] returns.
    WaitNext -> (Key, T), |output: Option<_>| output.map_or(Poll::Pending, Poll::Ready)
}
