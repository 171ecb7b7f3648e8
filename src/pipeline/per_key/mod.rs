//! The maps that limit the jobs of each key.

mod lanes;

use core::hash::Hash;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use lanes::{KeyedJob, KeyedJobs};
use pin_project_lite::pin_project;

use super::{Chained, Stages};
use crate::pinned::slot::Slot;
use crate::returned::opaque_debug;
use crate::stream::Progress;
use crate::stream::hint::Hint;
use crate::stream::maps::jobs::{FutureJobs, TryFutureJobs};
use crate::stream::maps::window::{Window, answer_from_window};

/// How many items may wait, unless the user says otherwise. The method's page states it.
const RUN_AHEAD: usize = 1_024;

macro_rules! keyed_map {
    (
        $(#[$doc:meta])* $Name:ident<$($E:ident)?>, $Jobs:ty, $Item:ty => $Output:ty
    ) => {
        pin_project! {
            $(#[$doc])*
            #[must_use = "streams do nothing unless polled"]
            pub struct $Name<S, F, Job, T, $($E,)? G, K, Input> {
                #[pin]
                pub(super) window: Window<Chained<S>, KeyedJobs<$Jobs, G, K>, KeyedJob<Input, Job, T>>,
            }
        }

        impl<S, F, Job, T, $($E,)? G, K: Hash + Eq + Clone, Input> $Name<S, F, Job, T, $($E,)? G, K, Input> {
            pub(super) fn new(map: Window<Chained<S>, $Jobs, Slot<Job, T>>, most: usize, key_of: G) -> Self {
                Self { window: map.with_jobs(RUN_AHEAD, |jobs| KeyedJobs::new(jobs, most, key_of)) }
            }
        }

        impl<S, F, Job, T, $($E,)? G, K, Input, A> Stream for $Name<S, F, Job, T, $($E,)? G, K, Input>
        where
            S: Stages<Item = $Item>,
            F: FnMut(Input) -> A,
            A: IntoFuture<IntoFuture = Job>,
            Job: Future<Output = $Output>,
            G: FnMut(&Input) -> K,
            K: Hash + Eq + Clone,
        {
            type Item = $Output;

            fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<$Output>> {
                self.project().window.poll_next(cx)
            }

            fn size_hint(&self) -> Hint {
                self.window.size_hint()
            }
        }

        impl<S, F, Job, T, $($E,)? G, K, Input, A> Progress for $Name<S, F, Job, T, $($E,)? G, K, Input>
        where
            S: Stages<Item = $Item>,
            F: FnMut(Input) -> A,
            A: IntoFuture<IntoFuture = Job>,
            Job: Future<Output = $Output>,
            G: FnMut(&Input) -> K,
            K: Hash + Eq + Clone,
        {
            fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
                self.project().window.poll_progress(cx);
            }

            answer_from_window!();
        }

        opaque_debug!($Name<S, F, Job, T, $($E,)? G, K, Input>, |map| map.window);
    };
}

keyed_map! {
    /// What [`per_key`](super::Pipeline::per_key) makes of `map_ordered` or `map_unordered`.
    PerKey<>, FutureJobs<F>, Input => T
}

keyed_map! {
    /// What [`per_key`](super::Pipeline::per_key) makes of `try_map_ordered` or `try_map_unordered`.
    TryPerKey<E>, TryFutureJobs<F, E>, Result<Input, E> => Result<T, E>
}

impl<S, F, Job, T, E, G, K, Input> TryPerKey<S, F, Job, T, E, G, K, Input> {
    pub(super) fn graceful(mut self) -> Self {
        self.window.jobs().into_iter().for_each(|keyed| keyed.jobs.finish_jobs_on_error());
        self
    }
}
