//! Any stream adapter as a stage.
//!
//! The adapter owns the earlier stages, through the stream that it was given, and polls them
//! directly. So it sees no false `Pending`, and drops them when it drops that stream. The pipeline
//! keeps a weak reference, by which it keeps them going whenever the adapter does not.
//!
//! # Invariants
//!
//! The simulator checks the first two.
//!
//! - **KEPT.** When this stage is pending or has made progress, the earlier stages have been polled
//!   since their latest item and their latest wake, or the task has been woken.
//! - **ONCE.** A poll of this stage does not come back to earlier stages that have woken the task in
//!   it, and the relay passes on one wake for each poll of theirs. A second of either would be doubled
//!   by each further adapter.
//! - **HEARD.** The pipeline polls the earlier stages only after a wake, which the adapter has had
//!   too, or after an item, when the adapter waits for none. So no item arrives unannounced.

mod relay;

use alloc::boxed::Box;
use core::mem;
use core::pin::Pin;
use core::sync::atomic::Ordering::Relaxed;
use core::task::{Context, Poll, Waker};
use std::sync::{Arc, Mutex, Weak};

use futures_core::Stream;
use pin_project_lite::pin_project;
use relay::{Listener, Party, Relay};

use super::fuse::Fuse;
use super::lock::lock;
use super::{Source, Stages};
use crate::engine::inquiry::Load;
use crate::returned::{fused_stream, opaque_debug};
use crate::stream::Progress;
use crate::stream::hint::Hint;
use crate::stuck::Survey;
use crate::wake::{Rotation, Stint};

/// The stages before an adapter.
struct Earlier<S> {
    stages: Pin<Box<Fuse<S>>>,
    /// It wakes the relay, and is the only waker that they are polled with.
    waker: Waker,
    /// Their latest poll gave no item and did not panic, so they wake the relay when they have more to do.
    will_wake: bool,
}

/// The stream that [`Pipeline::through`](crate::pipeline::Pipeline::through) hands to an adapter.
#[must_use = "streams do nothing unless polled"]
pub struct Items<S, T> {
    earlier: Arc<Mutex<Earlier<S>>>,
    listener: Listener,
    // These stand in for a bound of `S: Stream`. Many adapters have a field of the item's type, and
    // with that bound rustc rejects borrowing stages inside `tokio::spawn` as "not general enough".
    poll_next: PollNext<Fuse<S>, T>,
    size_hint: fn(&Fuse<S>) -> Hint,
}

type PollNext<S, T> = fn(Pin<&mut S>, &mut Context<'_>) -> Poll<Option<T>>;

impl<S, T> Stream for Items<S, T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let Self { earlier, listener, poll_next, .. } = self.get_mut();
        listener.register(cx.waker());
        let relay = &listener.relay;

        let mut guard = lock(earlier);
        let Earlier { stages, waker, will_wake } = &mut *guard;
        relay.was_pulled.store(true, Relaxed);
        relay.take_wake();
        *will_wake = false;
        let polled = poll_next(stages.as_mut(), &mut Context::from_waker(waker));
        *will_wake = polled.is_pending();
        // The adapter may have moved this stream to another task.
        let is_neglected = polled.is_ready() && !relay.is_attended.load(Relaxed);
        drop(guard);

        if is_neglected {
            relay.wake_pipeline();
        }
        polled
    }

    fn size_hint(&self) -> Hint {
        (self.size_hint)(&lock(&self.earlier).stages)
    }
}

fused_stream!(Items<S, T>, |items| lock(&items.earlier).stages.has_ended());

/// The pipeline's hold on the stages before an adapter.
struct Keeper<S> {
    earlier: Weak<Mutex<Earlier<S>>>,
    listener: Listener,
}

impl<S: Progress> Keeper<S> {
    /// Sees to it that the task is woken when the stages have more to do. If they `were_polled`
    /// since the task was, a wake that has come is their request for a yield.
    fn keep_going(&self, were_polled: bool) {
        let Some(earlier) = self.earlier.upgrade() else { return };
        let Earlier { stages, waker, will_wake } = &mut *lock(&earlier);
        self.listener.relay.is_attended.store(false, Relaxed);
        let is_woken = !were_polled && self.listener.relay.take_wake();
        if is_woken || !*will_wake {
            *will_wake = false;
            stages.as_mut().poll_progress(&mut Context::from_waker(waker));
            *will_wake = true;
        }
    }
}

pin_project! {
    /// The stage that [`Pipeline::through`](crate::pipeline::Pipeline::through) adds.
    #[must_use = "streams do nothing unless polled"]
    pub struct Through<S, A, T> {
        #[pin]
        adapter: Source<A, T>,
        keeper: Keeper<S>,
        rotation: Rotation,
        // At the next poll the earlier stages go before the adapter, which may use up the task's budget.
        earlier_leads: bool,
        // Counts the items in a row for which the adapter has not polled the earlier stages.
        stint: Stint,
    }
}

impl<S: Stream, A, T> Through<S, A, T> {
    pub(super) fn new(stages: S, adapt: impl FnOnce(Items<S, S::Item>) -> A) -> Self {
        let relay = Relay::new();
        let earlier = Arc::new(Mutex::new(Earlier {
            stages: Box::pin(Fuse::new(stages)),
            waker: Waker::from(relay.clone()),
            will_wake: false,
        }));
        let keeper = Keeper {
            earlier: Arc::downgrade(&earlier),
            listener: Listener::new(relay.clone(), Party::Pipeline),
        };
        let items = Items {
            earlier,
            listener: Listener::new(relay, Party::Adapter),
            poll_next: Stream::poll_next,
            size_hint: Stream::size_hint,
        };
        Self {
            adapter: Source::new(adapt(items)),
            keeper,
            rotation: Rotation::new(),
            earlier_leads: false,
            stint: Stint::new(),
        }
    }
}

impl<S: Stages, A: Stream<Item = T>, T> Through<S, A, T> {
    /// Polls the adapter by `poll`. Unless that is ready, the earlier stages are kept going.
    fn poll_adapter<R>(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        poll: impl FnOnce(Pin<&mut Source<A, T>>, &mut Context<'_>) -> Poll<R>,
    ) -> Poll<R> {
        let this = self.project();
        this.keeper.listener.register(cx.waker());
        let relay = &this.keeper.listener.relay;
        let has_led = mem::take(this.earlier_leads);
        if has_led {
            this.keeper.keep_going(false);
            // ONCE. The adapter is first at the next poll, which that wake has brought about.
            if relay.is_woken() && this.keeper.earlier.strong_count() > 0 {
                return Poll::Pending;
            }
        }
        relay.is_attended.store(true, Relaxed);
        relay.was_pulled.store(false, Relaxed);

        let polled = poll(this.adapter, cx);
        let was_pulled = relay.was_pulled.load(Relaxed);
        if polled.is_pending() {
            this.keeper.keep_going(has_led || was_pulled);
            *this.earlier_leads = this.rotation.swaps();
        }
        if polled.is_pending() || was_pulled {
            *this.stint = Stint::new();
        }
        polled
    }
}

impl<S: Stages, A: Stream<Item = T>, T> Stream for Through<S, A, T> {
    type Item = T;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let this = self.as_mut().project();
        // An adapter that is always ready would never leave time for the jobs before it.
        let must_yield = this.stint.is_over(cx);
        if must_yield {
            *this.stint = Stint::new();
        }
        self.poll_adapter(cx, |adapter, cx| match must_yield {
            true => Poll::Pending,
            false => adapter.poll_next(cx),
        })
    }

    fn size_hint(&self) -> Hint {
        self.adapter.size_hint()
    }
}

impl<S: Stages, A: Stream<Item = T>, T> Progress for Through<S, A, T> {
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let _ = self.poll_adapter(cx, |adapter, cx| {
            adapter.poll_progress(cx);
            Poll::<()>::Pending
        });
    }

    fn __survey(&self, survey: &mut Survey) {
        // An adapter that has moved the stages to another task may be polling them.
        if let Some(Ok(earlier)) = self.keeper.earlier.upgrade().as_deref().map(Mutex::try_lock) {
            earlier.stages.__survey(survey);
        }
        self.adapter.survey_as("Through", survey);
    }

    fn __load(self: Pin<&mut Self>) -> Option<Load> {
        let earlier = self.project().keeper.earlier.upgrade();
        earlier.map_or(Some(Load::default()), |earlier| lock(&earlier).stages.as_mut().__load())
    }
}

opaque_debug!(Through<S, A, T>);
