//! Keeping a stream's work going while the caller awaits something else.

use core::ops::DerefMut;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::FusedFuture;
use pin_project_lite::pin_project;

use crate::pinned::slot::Slot;
use crate::returned::{opaque_debug, pipeline_link, polled_after_completion};
use crate::wake::Rotation;
#[cfg(feature = "std")]
use {super::inquiry::Load, crate::stuck::Survey};

/// A stream with work in flight that can be kept going without taking an item.
///
/// [`alongside`](Self::alongside) uses it to avoid the first of the [traps](crate::manual::limits).
/// The maps of `ConcurrentExt`, `FutureSet` and `in_completion_order` all have it.
///
/// **A map that follows ignores this trait.** It keeps its source going only if it is called directly
/// on one of those types, so a function that returns `impl Stream + Progress` still has its jobs
/// frozen by the caller's next stage. For more than one stage, use a
#[doc = concat!(pipeline_link!(), ",")]
/// whose `from_stages` takes any stream that has this trait.
///
/// To give an adapter of yours this ability, pass the call on to the stream inside it:
///
/// ```
/// use conjoin::stream::Progress;
/// use std::{pin::Pin, task::Context};
///
/// struct Logged<S>(S);
///
/// impl<S: Progress + Unpin> Progress for Logged<S> {
///     fn poll_progress(mut self: Pin<&mut Self>, cx: &mut Context<'_>) {
///         Pin::new(&mut self.0).poll_progress(cx);
///     }
/// }
/// ```
pub trait Progress {
    /// Polls the work in flight and starts more if there is room, but gives no item.
    ///
    /// As after a `Pending`, the task of `cx` is woken when there is more to do. It may be called at
    /// any time, also after the stream has ended.
    fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>);

    /// Awaits `future`, and keeps this stream's work going meanwhile.
    ///
    /// It takes no item, and outputs wait where they are for the next `next()`. It does not keep the other
    /// arms of a `select!` going, so it is no cure for [an actor's loop](crate::manual::loops).
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> std::io::Result<()> {
    /// use conjoin::stream::{ConcurrentExt, Progress};
    /// use futures::stream::{StreamExt, iter};
    /// use tokio::io::AsyncWriteExt;
    ///
    /// async fn fetch(page: u8) -> String { format!("page {page}\n") }
    /// let mut file = Vec::new();
    ///
    /// let mut pages = std::pin::pin!(iter(1..=2).map_ordered(8, fetch));
    /// while let Some(page) = pages.next().await {
    ///     pages.alongside(file.write_all(page.as_bytes())).await?;
    /// }
    /// assert_eq!(file, b"page 1\npage 2\n");
    /// # Ok(()) }
    /// ```
    ///
    /// # Cancel safety
    ///
    /// Dropping it drops `future`, and loses nothing of the stream's.
    fn alongside<A: IntoFuture>(&mut self, future: A) -> Alongside<'_, Self, A::IntoFuture>
    where
        Self: Sized + Unpin,
    {
        Alongside { work: Some(self), future: Slot::of(future), rotation: Rotation::brief() }
    }

    // `inquiry.rs` says what these are for.
    #[cfg(feature = "std")]
    #[doc(hidden)]
    fn __survey(&self, _: &mut Survey) {}

    #[cfg(feature = "std")]
    #[doc(hidden)]
    fn __load(self: Pin<&mut Self>) -> Option<Load> {
        None
    }

    #[cfg(feature = "std")]
    #[doc(hidden)]
    fn __salvage(self: Pin<&mut Self>) -> bool {
        false
    }
}

/// Implements every method for a pointer, given how to reach what it points to.
macro_rules! through_pointer {
    (|$this:ident| $pinned:expr) => {
        fn poll_progress(self: Pin<&mut Self>, cx: &mut Context<'_>) {
            let $this = self.get_mut();
            $pinned.poll_progress(cx);
        }

        #[cfg(feature = "std")]
        fn __survey(&self, survey: &mut Survey) {
            (**self).__survey(survey);
        }

        #[cfg(feature = "std")]
        fn __load(self: Pin<&mut Self>) -> Option<Load> {
            let $this = self.get_mut();
            $pinned.__load()
        }

        #[cfg(feature = "std")]
        fn __salvage(self: Pin<&mut Self>) -> bool {
            let $this = self.get_mut();
            $pinned.__salvage()
        }
    };
}

impl<P: Progress + Unpin + ?Sized> Progress for &mut P {
    through_pointer!(|pointer| Pin::new(&mut **pointer));
}

#[cfg(feature = "alloc")]
impl<P: Progress + Unpin + ?Sized> Progress for alloc::boxed::Box<P> {
    through_pointer!(|pointer| Pin::new(&mut **pointer));
}

impl<P: DerefMut<Target: Progress> + Unpin> Progress for Pin<P> {
    through_pointer!(|pointer| pointer.as_mut());
}

/// Polls the future in `slot`, if there is one, and `work` unless that future has finished.
pub(crate) fn poll_alongside<F: Future, T>(
    slot: Pin<&mut Slot<F, T>>,
    mut work: Pin<&mut (impl Progress + ?Sized)>,
    work_leads: bool,
    cx: &mut Context<'_>,
) -> Option<Poll<F::Output>> {
    if work_leads {
        work.as_mut().poll_progress(cx);
    }
    let polled = slot.poll_input(cx);
    if !work_leads && matches!(polled, Some(Poll::Pending)) {
        work.poll_progress(cx);
    }
    polled
}

pin_project! {
    /// The future that [`Progress::alongside`] returns.
    #[must_use = "futures do nothing unless awaited"]
    pub struct Alongside<'a, P, F> {
        // `None` once the result has been given.
        work: Option<&'a mut P>,
        #[pin]
        future: Slot<F, core::convert::Infallible>,
        rotation: Rotation,
    }
}

impl<P: Progress + Unpin, F: Future> Future for Alongside<'_, P, F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        let this = self.project();
        let Some(work) = this.work else { polled_after_completion("Alongside") };
        let polled = poll_alongside(this.future, Pin::new(&mut **work), this.rotation.swaps(), cx);
        let polled = polled.unwrap_or_else(|| polled_after_completion("Alongside"));
        if polled.is_ready() {
            *this.work = None;
        }
        polled
    }
}

impl<P: Progress + Unpin, F: Future> FusedFuture for Alongside<'_, P, F> {
    fn is_terminated(&self) -> bool {
        self.work.is_none()
    }
}

opaque_debug!(Alongside<'_, P, F>);
