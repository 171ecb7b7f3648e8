//! The futures that wait for one output of a set.

use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::{FusedFuture, Stream};

use super::set::FutureSet;
use crate::Key;
use crate::returned::{opaque_debug, polled_after_completion};

macro_rules! next_output {
    ($(#[$doc:meta])* $Name:ident -> $Output:ty, $shape:expr) => {
        $(#[$doc])*
        #[must_use = "futures do nothing unless awaited"]
        pub struct $Name<'a, F, T = <F as Future>::Output> {
            // `None` once the result has been given.
            set: Option<&'a mut FutureSet<F, T>>,
        }

        impl<'a, F, T> $Name<'a, F, T> {
            pub(super) fn new(set: &'a mut FutureSet<F, T>) -> Self {
                Self { set: Some(set) }
            }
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
