//! Where a statement's value is kept, with one end to fill it and another to await it.

#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::FusedFuture;
use pin_project_lite::pin_project;

use super::signal::{Signal, Waiter};
use crate::returned::{opaque_debug, polled_after_completion};

/// The value of one statement.
///
/// # Invariant
///
/// While the cell is [split](Self::split), only the one `Filler` uses `value` before `filled` is
/// raised, and nothing writes to it afterwards.
pub struct ValueCell<T> {
    value: UnsafeCell<Option<T>>,
    filled: Signal,
}

// SAFETY: no method takes `&self`. The two ends have bounds of their own.
unsafe impl<T: Sync> Sync for ValueCell<T> {}

impl<T> ValueCell<T> {
    /// A cell with no value.
    #[inline]
    pub const fn empty() -> Self {
        Self { value: UnsafeCell::new(None), filled: Signal::new() }
    }

    /// Gives the end that fills the cell, the end that awaits it, and the signal between them.
    #[inline]
    pub fn split(&mut self) -> (Filler<'_, T>, NeedsDotAwait<'_, T>, &Signal) {
        // A second split must not find the flag raised.
        self.filled = Signal::new();
        (Filler(self), NeedsDotAwait(self), &self.filled)
    }

    /// Moves the value out, once every job has finished.
    #[inline]
    pub fn into_value(self) -> T {
        self.value.into_inner().expect("a job that has finished has filled its cell")
    }
}

/// The right to fill a cell, once.
pub struct Filler<'a, T>(&'a ValueCell<T>);

// SAFETY: it only moves a `T` into the cell, and never reads one. So a value that no other statement
// awaits need not be `Sync`.
unsafe impl<T: Send> Send for Filler<'_, T> {}

/// What a job ends with. Users cannot make one, so no `return` can leave a cell empty.
pub struct Filled(());

/// What a job of `async_let!` ends with. The compiler prints this name at a `?`, so it is the cure.
pub struct UseTryAsyncLetForQuestionMark(pub Filled);

impl<T> Filler<'_, T> {
    /// Stores the statement's value.
    #[inline]
    pub fn fill(self, value: T) -> Filled {
        // SAFETY: this is the one filler, and the flag is not yet raised.
        unsafe { *self.0.value.get() = Some(value) };
        self.0.filled.raise();
        Filled(())
    }
}

/// The handle that an earlier name is in a later statement.
///
/// The compiler prints this name when a handle is used as if it were the value, so the name is the
/// cure. It is not `Debug`, so that printing a handle by mistake does not compile either.
pub struct NeedsDotAwait<'a, T>(&'a ValueCell<T>);

impl<T> Clone for NeedsDotAwait<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for NeedsDotAwait<'_, T> {}

impl<'a, T> IntoFuture for NeedsDotAwait<'a, T> {
    type Output = &'a T;
    type IntoFuture = AwaitedHandle<'a, T>;

    #[inline]
    fn into_future(self) -> AwaitedHandle<'a, T> {
        AwaitedHandle { waiter: Waiter::new(&self.0.filled), cell: Some(self.0) }
    }
}

pin_project! {
    /// The future of a handle.
    #[must_use = "futures do nothing unless awaited"]
    pub struct AwaitedHandle<'a, T> {
        #[pin]
        waiter: Waiter<'a>,
        // `None` once the value has been given.
        cell: Option<&'a ValueCell<T>>,
    }
}

impl<'a, T> Future for AwaitedHandle<'a, T> {
    type Output = &'a T;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<&'a T> {
        let this = self.project();
        ready!(this.waiter.poll(cx.waker()));
        let Some(cell) = this.cell.take() else { polled_after_completion("AwaitedHandle") };
        // SAFETY: the flag is raised, so nothing writes to the value for as long as `'a` lasts.
        let value = unsafe { &*cell.value.get() };
        Poll::Ready(value.as_ref().expect("a cell is filled before its flag is raised"))
    }
}

impl<T> FusedFuture for AwaitedHandle<'_, T> {
    fn is_terminated(&self) -> bool {
        self.cell.is_none()
    }
}

opaque_debug!(AwaitedHandle<'_, T>);
