//! The one place where an input, and then its output, is kept.

use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::Extract;

/// It takes the place of the padding after a slot's tag. With padding there, the compiler copies the
/// input once more each time that it moves a slot.
type Filler = [u8; size_of::<usize>() - 1];
pub(crate) const FILLER: Filler = [0; size_of::<Filler>()];

pin_project! {
    /// `T` is a parameter, not `F::Output`: a projection in a field makes rustc reject borrowing
    /// inputs inside `tokio::spawn` as "not general enough".
    #[project = SlotRef]
    #[project_ref = SlotView]
    #[project_replace = OldSlot]
    // An explicit tag is never hidden inside a self-referential input, where reading it would alias.
    // `PinnedVec::is_running` relies on it, and on `Running` being first.
    #[repr(u8)]
    pub enum Slot<F, T> {
        Running { filler: Filler, #[pin] input: F },
        Done { output: T },
        Empty,
    }
}

impl<F, T> Slot<F, T> {
    pub(crate) const fn new(input: F) -> Self {
        Self::Running { filler: FILLER, input }
    }

    /// Makes a slot in a frame of its own, so that a debug build's copies of one input are off the
    /// stack before it copies the next.
    pub(crate) fn of(input: impl IntoFuture<IntoFuture = F>) -> Self {
        Self::Running { filler: FILLER, input: input.into_future() }
    }

    pub(crate) fn is_running(self: Pin<&mut Self>) -> bool {
        self.input().is_some()
    }

    /// Drops the input or the output. In a debug build the empty slot takes as much stack as a full
    /// one, so it is made here, and not in a frame that is live while the input is polled.
    #[inline]
    pub(crate) fn clear(mut self: Pin<&mut Self>) {
        self.set(Self::Empty);
    }

    pub(crate) fn keep(mut self: Pin<&mut Self>, output: T) {
        self.set(Self::Done { output });
    }

    pub(crate) fn input(self: Pin<&mut Self>) -> Option<Pin<&mut F>> {
        match self.project() {
            SlotRef::Running { input, .. } => Some(input),
            SlotRef::Done { .. } | SlotRef::Empty => None,
        }
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn input_ref(self: Pin<&Self>) -> Option<Pin<&F>> {
        match self.project_ref() {
            SlotView::Running { input, .. } => Some(input),
            SlotView::Done { .. } | SlotView::Empty => None,
        }
    }

    /// Takes the output, if there is one. A running input stays.
    pub(crate) fn take(mut self: Pin<&mut Self>) -> Option<T> {
        if !matches!(self.as_mut().project(), SlotRef::Done { .. }) {
            return None;
        }
        match self.project_replace(Self::Empty) {
            OldSlot::Done { output } => Some(output),
            OldSlot::Running { .. } | OldSlot::Empty => None,
        }
    }
}

impl<F: Future, T> Slot<F, T> {
    /// Polls the input, and drops it as it finishes. `None` if there is no input to poll.
    #[inline]
    pub(crate) fn poll_input(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Option<Poll<F::Output>> {
        let polled = self.as_mut().input()?.poll(cx);
        if polled.is_ready() {
            self.clear();
        }
        Some(polled)
    }
}

/// Takes the output of a slot that must have one.
pub struct TakeOutput;

impl<F, T> Extract<Slot<F, T>> for TakeOutput {
    type Value = T;

    fn extract(slot: Pin<&mut Slot<F, T>>) -> T {
        slot.take().expect("a join was polled again after a panic")
    }
}

/// Drops whatever a member holds.
pub struct Clear;

impl<F, T> Extract<Slot<F, T>> for Clear {
    type Value = ();

    fn extract(slot: Pin<&mut Slot<F, T>>) {
        slot.clear();
    }
}
