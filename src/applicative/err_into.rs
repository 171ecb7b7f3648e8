//! What `Err = E;` does to each input.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::{FusedFuture, FusedStream, Stream};
use pin_project_lite::pin_project;

use super::kind::{Futures, Results, Streams};
use crate::returned::opaque_debug;

pin_project! {
    /// A future or stream of `Result`s whose errors are converted from `Error` into `E`.
    ///
    /// `Err = E;` in [`try_combine!`](crate::try_combine) wraps each input in one. You need it only to
    /// name the type that the macro gives.
    ///
    /// ```
    /// use conjoin::applicative::ErrInto;
    /// use std::future::{Ready, ready};
    ///
    /// let wide: conjoin::TryCombine<(ErrInto<Ready<Result<char, u8>>, u8, u32>,), _, u32> =
    ///     conjoin::try_combine!(Err = u32; ready(Err::<char, u8>(1)), String::from);
    /// assert_eq!(futures::executor::block_on(wide), Err(1));
    /// ```
    #[must_use = "futures and streams do nothing unless polled"]
    pub struct ErrInto<A, Error, E> {
        #[pin]
        input: A,
        // Kept here so that a missing `From` is reported once, and not again at each use.
        convert: fn(Error) -> E,
    }
}

opaque_debug!(ErrInto<A, Error, E>);

impl<A: Future<Output = Result<T, Error>>, T, Error, E> Future for ErrInto<A, Error, E> {
    type Output = Result<T, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T, E>> {
        let this = self.project();
        this.input.poll(cx).map_err(*this.convert)
    }
}

impl<A: FusedFuture, Error, E> FusedFuture for ErrInto<A, Error, E>
where
    Self: Future,
{
    fn is_terminated(&self) -> bool {
        self.input.is_terminated()
    }
}

impl<A: Stream<Item = Result<T, Error>>, T, Error, E> Stream for ErrInto<A, Error, E> {
    type Item = Result<T, E>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<T, E>>> {
        let this = self.project();
        this.input.poll_next(cx).map_err(*this.convert)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.input.size_hint()
    }
}

impl<A: FusedStream, Error, E> FusedStream for ErrInto<A, Error, E>
where
    Self: Stream,
{
    fn is_terminated(&self) -> bool {
        self.input.is_terminated()
    }
}

/// An input of the kind `Kind` whose errors can be converted into `E`.
#[diagnostic::on_unimplemented(
    message = "`Err = {E};` cannot convert the errors of `{Self}`",
    note = "each input must give a `Result`, with an error that `{E}` has a `From` impl for",
    note = "for a future that cannot fail, write `async {{ Ok::<_, {E}>(future.await) }}`",
    note = "to use a plain value among futures, write `std::future::ready(Ok::<_, {E}>(value))`"
)]
pub trait ConvertErrors<Kind, E> {
    type Output;
    fn convert(self) -> Self::Output;
}

impl<A: IntoFuture, E> ConvertErrors<Futures, E> for A
where
    (): WrapFallible<A::IntoFuture, A::Output, E>,
{
    type Output = <() as WrapFallible<A::IntoFuture, A::Output, E>>::Wrapped;

    fn convert(self) -> Self::Output {
        <()>::wrap(self.into_future())
    }
}

impl<A: Stream, E> ConvertErrors<Streams, E> for A
where
    (): WrapFallible<A, A::Item, E>,
{
    type Output = <() as WrapFallible<A, A::Item, E>>::Wrapped;

    fn convert(self) -> Self::Output {
        <()>::wrap(self)
    }
}

impl<T, Error, E: From<Error>> ConvertErrors<Results, E> for Result<T, Error> {
    type Output = Result<T, E>;

    fn convert(self) -> Result<T, E> {
        self.map_err(E::from)
    }
}

/// Wraps a future or stream `A` that gives `Given`. It is a trait so that an input that gives no
/// `Result` gets this message, and is left with no type that could cause further errors.
#[diagnostic::on_unimplemented(
    message = "every input must give a `Result`, but one gives `{Given}`",
    label = "one of these inputs cannot fail",
    note = "for a future that cannot fail, write `async {{ Ok::<_, {E}>(future.await) }}`"
)]
pub trait WrapFallible<A, Given, E> {
    type Wrapped;
    fn wrap(input: A) -> Self::Wrapped;
}

impl<A, T, Error, E: From<Error>> WrapFallible<A, Result<T, Error>, E> for () {
    type Wrapped = ErrInto<A, Error, E>;

    fn wrap(input: A) -> Self::Wrapped {
        ErrInto { input, convert: E::from }
    }
}

/// Finds the kind of one input, and converts its errors.
pub fn err_into<Kind, E, A: ConvertErrors<Kind, E>>(_: PhantomData<Kind>, input: A) -> A::Output {
    input.convert()
}
