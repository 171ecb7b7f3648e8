//! What can end a batch before it is full. `()` stands for a modifier that was not called.

use core::convert::Infallible;
use core::mem;
use core::pin::Pin;
use core::task::Context;

use pin_project_lite::pin_project;

use crate::pinned::slot::Slot;
use crate::returned::opaque_debug;
use crate::stuck::Hush;
use crate::wake::Rotation;

/// The weight of the present batch.
pub trait Weight<T> {
    fn of(&mut self, _: &T) -> usize {
        0
    }

    fn has_room_for(&self, _weight: usize) -> bool {
        true
    }

    /// Only an item that weighs nothing still fits, so the batch need not wait for more.
    fn is_reached(&self) -> bool {
        false
    }

    /// Its one item is too heavy, so nothing fits.
    fn is_passed(&self) -> bool {
        false
    }

    fn add(&mut self, _weight: usize) {}

    fn clear(&mut self) {}
}

impl<T> Weight<T> for () {}

/// What [`max_weight`](crate::pipeline::Pipeline::max_weight) adds to its stage.
pub struct MaxWeight<F> {
    weigh: F,
    max: usize,
    total: usize,
}

impl<F> MaxWeight<F> {
    pub(crate) fn new(max: usize, weigh: F) -> Self {
        Self { weigh, max: max.max(1), total: 0 }
    }
}

impl<T, F: FnMut(&T) -> usize> Weight<T> for MaxWeight<F> {
    fn of(&mut self, item: &T) -> usize {
        (self.weigh)(item)
    }

    fn has_room_for(&self, weight: usize) -> bool {
        self.total.checked_add(weight).is_some_and(|total| total <= self.max)
    }

    fn is_reached(&self) -> bool {
        self.total >= self.max
    }

    fn is_passed(&self) -> bool {
        self.total > self.max
    }

    fn add(&mut self, weight: usize) {
        self.total += weight;
    }

    fn clear(&mut self) {
        self.total = 0;
    }
}

opaque_debug!(MaxWeight<F>);

/// The time for which the present batch waits for more items.
pub trait Wait {
    /// Call at a batch's first item.
    fn begin(self: Pin<&mut Self>) {}

    /// Call before and after the earlier stages are polled. The delay is polled in one of the two.
    fn poll_before_items(self: Pin<&mut Self>, _: &mut Context<'_>) {}

    fn poll_after_items(self: Pin<&mut Self>, _: &mut Context<'_>) {}

    fn is_over(self: Pin<&mut Self>) -> bool {
        false
    }

    /// Call when the batch is closed or taken.
    fn end(self: Pin<&mut Self>) {}
}

impl Wait for () {}

pin_project! {
    /// What [`max_wait`](crate::pipeline::Pipeline::max_wait) adds to its stage.
    pub struct MaxWait<G, Delay> {
        make_delay: G,
        #[pin]
        delay: Slot<Delay, Infallible>,
        // It is raised while the user's code runs, so that a delay which panics is over too.
        is_over: bool,
        // The delay has been polled since the earlier stages were last.
        has_led: bool,
        // Either the delay or the earlier stages may use up the task's budget.
        rotation: Rotation,
    }
}

impl<G, Delay> MaxWait<G, Delay> {
    pub(crate) fn new(make_delay: G) -> Self {
        Self {
            make_delay,
            delay: Slot::Empty,
            is_over: false,
            has_led: false,
            rotation: Rotation::new(),
        }
    }
}

impl<G, Delay: Future> MaxWait<G, Delay> {
    fn poll_delay(self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let this = self.project();
        if !mem::replace(this.is_over, true) {
            *this.is_over = this.delay.poll_input(cx).is_some_and(|polled| polled.is_ready());
        }
    }
}

impl<G, A, Delay> Wait for MaxWait<G, Delay>
where
    G: FnMut() -> A,
    A: IntoFuture<IntoFuture = Delay>,
    Delay: Future,
{
    fn begin(self: Pin<&mut Self>) {
        let mut this = self.project();
        *this.is_over = true;
        this.delay.set(Slot::of((this.make_delay)()));
        (*this.is_over, *this.has_led) = (false, false);
    }

    fn poll_before_items(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        let this = self.as_mut().project();
        *this.has_led = !this.rotation.swaps();
        if *this.has_led {
            self.poll_delay(cx);
        }
    }

    fn poll_after_items(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
        if !*self.as_mut().project().has_led {
            self.poll_delay(cx);
        }
    }

    fn is_over(self: Pin<&mut Self>) -> bool {
        *self.project().is_over
    }

    fn end(self: Pin<&mut Self>) {
        let this = self.project();
        let _unwanted = Hush::new();
        *this.is_over = false;
        this.delay.clear();
    }
}

opaque_debug!(MaxWait<G, Delay>);
