//! A way to ask one of our own streams for progress, knowing of it only that it is a `Stream`.
//!
//! A map cannot keep a pointer to its source's `poll_progress`. That would make it invariant in the
//! source's type, and its constructors would need a `Progress` bound. So it raises a flag in the
//! source and calls `poll_next`, which lowers the flag, makes progress and gives `Pending`.
//!
//! # Invariant FLAG
//!
//! A `Nudge<S>` has the offset of a `bool` that is a field of `S`, through structs alone. That stays
//! so when `S` is coerced to a supertype, which has the same layout.

use core::marker::PhantomData;
use core::pin::Pin;
use core::ptr;
use core::task::{Context, Poll};

use futures_core::Stream;

/// A stream that answers a [`Nudge`].
pub(crate) trait Nudged: Sized {
    const NUDGE: Nudge<Self>;
}

/// Where a stream of the type `S` has its flag.
pub(crate) struct Nudge<S> {
    offset: usize,
    stream: PhantomData<fn() -> S>,
}

/// The [`Nudge`] whose flag is this field of `Self`.
macro_rules! nudge_at {
    ($($field:ident).+) => {{
        let _is_a_flag: fn(&Self) -> &bool = |stream| &stream.$($field).+;
        #[allow(unsafe_code)]
        // SAFETY: FLAG. `offset_of!` goes through structs alone, and the line above checks the type.
        unsafe { $crate::pinned::Nudge::at(core::mem::offset_of!(Self, $($field).+)) }
    }};
}
pub(crate) use nudge_at;

impl<S> Nudge<S> {
    /// # Safety
    ///
    /// FLAG holds for `offset`.
    pub(crate) const unsafe fn at(offset: usize) -> Self {
        Self { offset, stream: PhantomData }
    }
}

impl<S: Stream> Nudge<S> {
    /// Has `stream` do what its flag stands for. It gives no item, and this says whether it has ended.
    pub(crate) fn send(&self, mut stream: Pin<&mut S>, cx: &mut Context<'_>) -> bool {
        // SAFETY: FLAG and PIN. Only the flag is written, and nothing moves.
        unsafe {
            let stream = ptr::from_mut(stream.as_mut().get_unchecked_mut());
            stream.byte_add(self.offset).cast::<bool>().write(true);
        }
        let polled = stream.poll_next(cx);
        debug_assert!(!matches!(polled, Poll::Ready(Some(_))));
        polled.is_ready()
    }
}
