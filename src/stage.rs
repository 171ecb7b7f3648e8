//! The vocabulary of Java's `CompletionStage`, on futures of `Result`s.
//!
//! Each method is another name for a combinator of `futures-util` or of this crate. Nothing is
//! boxed, and nothing runs until the last stage is awaited.

use core::future::{Ready, ready};

use futures_util::future::{Inspect, Map, MapOk, OrElse, UnwrapOrElse};
use futures_util::{FutureExt, TryFutureExt};

use crate::applicative::kind::Futures;
use crate::applicative::traits::TryApplicative;
use crate::stuck::Origin;
use crate::{CombineAsync, Race, TryCombine, TryCombineAsync, race};

/// The future that [`Stage::then_run`] gives; its example is there.
pub type ThenRun<S, F, T, E> = TryCombine<(S, Ready<Result<F, E>>), fn(T, F), E>;

/// The future that [`Stage::apply_to_either`] gives; its example is there.
pub type ApplyToEither<S, O, F, T, E> = MapOk<Race<(S, O), Result<T, E>>, F>;

/// `CompletionStage`'s methods, for every future of a `Result<T, E>`.
///
/// A stage that deals with every error, such as [`exceptionally`](Self::exceptionally), awaits to a
/// plain value.
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::stage::Stage;
///
/// async fn user_id(name: &str) -> Result<u32, String> { Ok(name.len() as u32) }
/// async fn karma(id: u32) -> Result<u32, String> { Err(format!("no user {id}")) }
///
/// let badge = user_id("kim")
///     .then_compose(karma)
///     .then_apply(|karma| format!("{karma} points"))
///     .exceptionally(|error| error);
/// assert_eq!(badge.await, "no user 3");
/// # });
/// ```
// The blanket impl seals it: there is no such future left to implement it for.
pub trait Stage<T, E>: Future<Output = Result<T, E>> + Sized {
    /// Transforms the value.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::ok}};
    /// assert_eq!(block_on(ok::<u8, ()>(2).then_apply(|n| n * 2)), Ok(4));
    /// ```
    fn then_apply<F: FnOnce(T) -> U, U>(self, function: F) -> MapOk<Self, F> {
        self.map_ok(function)
    }

    /// Consumes the value.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::ok}};
    /// assert_eq!(block_on(ok::<u8, ()>(2).then_accept(|n| println!("{n}"))), Ok(()));
    /// ```
    fn then_accept<F: FnOnce(T)>(self, consumer: F) -> MapOk<Self, F> {
        self.map_ok(consumer)
    }

    /// Runs `action` after a success, and drops the value.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::ok}};
    /// assert_eq!(block_on(ok::<u8, ()>(2).then_run(|| println!("done"))), Ok(()));
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    fn then_run<F: FnOnce()>(self, action: F) -> ThenRun<Self, F, T, E> {
        // The action travels as an input, as a closure that captured it would have no name.
        let run: fn(T, F) = |_, action| action();
        Futures::try_combine((self, ready(Ok(action))), run, Origin::caller())
    }

    /// Goes on with the future that `next` makes of the value.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::ok}};
    /// assert_eq!(block_on(ok::<u8, ()>(2).then_compose(|n| ok(n + 1))), Ok(3));
    /// ```
    fn then_compose<F, N, U>(self, next: F) -> TryCombineAsync<MapOk<Self, F>, N::IntoFuture>
    where
        F: FnOnce(T) -> N,
        N: IntoFuture<Output = Result<U, E>>,
    {
        TryCombineAsync::after(self.map_ok(next))
    }

    /// Runs this and `other` together, and combines their values. The earlier error ends both.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::ok}};
    /// assert_eq!(block_on(ok::<u8, ()>(2).then_combine(ok(3), |a, b| a * b)), Ok(6));
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    fn then_combine<O, F, U, V>(self, other: O, function: F) -> TryCombine<(Self, O), F, E>
    where
        O: IntoFuture<Output = Result<U, E>>,
        F: FnOnce(T, U) -> V,
    {
        Futures::try_combine((self, other), function, Origin::caller())
    }

    /// Takes the first of this and `other` to finish, be it a success or not, and transforms its value.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::{ok, pending}}};
    /// assert_eq!(block_on(ok::<u8, ()>(2).apply_to_either(pending(), |n| n + 1)), Ok(3));
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    fn apply_to_either<O, F, U>(self, other: O, function: F) -> ApplyToEither<Self, O, F, T, E>
    where
        O: IntoFuture<Output = Result<T, E>>,
        F: FnOnce(T) -> U,
    {
        race((self, other)).map_ok(function)
    }

    /// Turns an error into a value.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::err}};
    /// assert_eq!(block_on(err("down").exceptionally(|error| error.len())), 4);
    /// ```
    fn exceptionally<F: FnOnce(E) -> T>(self, recover: F) -> UnwrapOrElse<Self, F> {
        self.unwrap_or_else(recover)
    }

    /// After an error, goes on with the future that `recover` makes of it.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::{err, ok}}};
    /// assert_eq!(block_on(err("down").exceptionally_compose(|_| ok::<u8, ()>(1))), Ok(1));
    /// ```
    fn exceptionally_compose<F, N, Other>(self, recover: F) -> OrElse<Self, N, F>
    where
        F: FnOnce(E) -> N,
        N: Future<Output = Result<T, Other>>,
    {
        self.or_else(recover)
    }

    /// Transforms the result, whichever it is.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::err}};
    /// assert!(block_on(err::<u8, _>("down").handle(|result| result.is_err())));
    /// ```
    fn handle<F: FnOnce(Result<T, E>) -> U, U>(self, function: F) -> Map<Self, F> {
        FutureExt::map(self, function)
    }

    /// Goes on with the future that `next` makes of the result, whichever it is.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::err}};
    /// assert_eq!(block_on(err("down").handle_compose(|result| async move { result.unwrap_or(0) })), 0);
    /// ```
    fn handle_compose<F, N>(self, next: F) -> CombineAsync<Map<Self, F>, N::IntoFuture>
    where
        F: FnOnce(Result<T, E>) -> N,
        N: IntoFuture,
    {
        CombineAsync::after(FutureExt::map(self, next))
    }

    /// Shows the result to `observer`, and passes it on.
    ///
    /// ```
    /// # use {conjoin::stage::Stage, futures::{executor::block_on, future::ok}};
    /// assert_eq!(block_on(ok::<u8, ()>(2).when_complete(|result| println!("{result:?}"))), Ok(2));
    /// ```
    fn when_complete<F: FnOnce(&Result<T, E>)>(self, observer: F) -> Inspect<Self, F> {
        self.inspect(observer)
    }
}

impl<S: Future<Output = Result<T, E>>, T, E> Stage<T, E> for S {}
