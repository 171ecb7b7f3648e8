//! Joins whose constructor gives a future, which is awaited in turn.

use core::convert::Infallible;
use core::fmt::DebugStruct;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use pin_project_lite::pin_project;

use crate::pinned::{InspectRow, Lens};
use crate::returned::{fused_future, polled_after_completion};
use crate::stuck::Census;

/// Like [`combine!`](crate::combine) for futures, where the constructor gives a future that is
/// awaited too.
///
/// ```
/// # futures::executor::block_on(async {
/// async fn quote(item: &str, count: u32) -> String {
///     format!("{count} × {item}")
/// }
///
/// let quote = conjoin::combine_async!(async { "tea" }, async { 2 }, quote).await;
/// assert_eq!(quote, "2 × tea");
/// # });
/// ```
///
/// # Forms
///
/// | Form | Means |
/// |---|---|
/// | `combine_async!(a, b, f)` | The outputs of 1 to 26 futures go to `f`, and its result is awaited. |
/// | `combine_async!(Request { x: a, y })` | The struct, which must be `IntoFuture`, is built and awaited. |
/// | `combine_async!(Request { x: a, ..base })` | The same, and the plain value `base` fills the other fields. |
///
/// If several calls depend on each other, [`async_let!`](crate::async_let) is easier to read.
#[macro_export]
macro_rules! combine_async {
    ($($arguments:tt)*) => {
        $crate::__private::combine_async(
            $crate::combine!(as $crate::applicative::kind::Futures; $($arguments)*)
        )
    };
}

/// Like [`try_combine!`](crate::try_combine) for futures, where the constructor gives a future of a
/// `Result` that is awaited too.
///
/// ```
/// # futures::executor::block_on(async {
/// async fn ratio(a: u32, b: u32) -> Result<u32, &'static str> {
///     a.checked_div(b).ok_or("division by zero")
/// }
///
/// let ratio = conjoin::try_combine_async!(async { Ok(6) }, async { Ok(0) }, ratio).await;
/// assert_eq!(ratio, Err("division by zero"));
/// # });
/// ```
///
/// # Forms
///
/// | Form | Means |
/// |---|---|
/// | `try_combine_async!(a, b, f)` | The values of 1 to 26 futures go to `f`, and its result is awaited. |
/// | `try_combine_async!(Request { x: a, y })` | The struct, which must be `IntoFuture`, is built and awaited. |
/// | `try_combine_async!(Request { x: a, ..base })` | The same, and the plain value `base` fills the other fields. |
/// | `try_combine_async!(Err = E; ..)` | Any of those, with each input's error converted into `E`. |
///
/// `Err = E;` converts the inputs only. The constructor's future must itself fail with `E`, which
/// lets an `async` closure use `?` without naming its error type:
///
/// ```
/// # futures::executor::block_on(async {
/// async fn read_port() -> std::io::Result<&'static str> { Ok("80") }
///
/// let port = conjoin::try_combine_async!(Err = anyhow::Error; read_port(), async |text| {
///     Ok(text.parse::<u16>()?)
/// });
/// assert_eq!(port.await.unwrap(), 80);
/// # });
/// ```
#[macro_export]
macro_rules! try_combine_async {
    ($($arguments:tt)*) => {
        $crate::__private::try_combine_async(
            $crate::try_combine!(as $crate::applicative::kind::Futures; $($arguments)*)
        )
    };
}

pin_project! {
    /// The two futures share their memory. The tag is explicit for the same reason as a slot's.
    #[project = PhaseRef]
    #[repr(u8)]
    enum Phase<J, N> {
        Joining { #[pin] join: J, lens: Lens<J, Census> },
        Following { #[pin] next: N },
        Over,
    }
}

impl<J, N> Phase<J, N> {
    fn describe(&self, fields: &mut DebugStruct<'_, '_>) {
        match self {
            Self::Joining { join, lens } => Census::through(lens, join).describe(fields),
            Self::Following { .. } => _ = fields.field("waiting", &["constructor"]),
            Self::Over => {}
        }
    }
}

// In a debug build, each phase that is set takes the stack of a whole one. So that is done in
// functions of their own, whose frames are gone while the futures are polled.
impl<J: Future, N: Future> Phase<J, N> {
    /// Awaits the join, and then the future that `follow` begins with its output.
    fn poll<E>(
        mut self: Pin<&mut Self>,
        name: &'static str,
        cx: &mut Context<'_>,
        follow: fn(Pin<&mut Self>, J::Output) -> Result<(), E>,
    ) -> Poll<Result<N::Output, E>> {
        if let PhaseRef::Joining { join, .. } = self.as_mut().project() {
            let Poll::Ready(joined) = join.poll(cx) else { return Poll::Pending };
            self.as_mut().end();
            follow(self.as_mut(), joined)?;
        }
        let PhaseRef::Following { next } = self.as_mut().project() else {
            polled_after_completion(name)
        };
        let output = ready!(next.poll(cx));
        self.end();
        Poll::Ready(Ok(output))
    }

    fn begin<E>(mut self: Pin<&mut Self>, next: impl IntoFuture<IntoFuture = N>) -> Result<(), E> {
        self.set(Self::Following { next: next.into_future() });
        Ok(())
    }

    fn begin_if_ok<E>(
        self: Pin<&mut Self>,
        joined: Result<impl IntoFuture<IntoFuture = N>, E>,
    ) -> Result<(), E> {
        match joined {
            Ok(next) => self.begin(next),
            Err(error) => Err(error),
        }
    }

    fn end(mut self: Pin<&mut Self>) {
        self.set(Self::Over);
    }
}

pin_project! {
    /// The future that [`combine_async!`](crate::combine_async) gives: the join `J`, then `N`.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let same: conjoin::CombineAsync<conjoin::Join1<Ready<u8>, _>, Ready<u8>> =
    ///     conjoin::combine_async!(ready(1), ready);
    /// assert_eq!(futures::executor::block_on(same), 1);
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct CombineAsync<J, N> {
        #[pin]
        phase: Phase<J, N>,
    }
}

/// Awaits `join`, and then its output.
pub fn combine_async<J, N>(join: J) -> CombineAsync<J, N::IntoFuture>
where
    J: Future<Output = N> + InspectRow<Census>,
    N: IntoFuture,
{
    CombineAsync { phase: Phase::Joining { join, lens: Lens::new() } }
}

impl<J: Future<Output: IntoFuture<IntoFuture = N>>, N: Future> Future for CombineAsync<J, N> {
    type Output = N::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<N::Output> {
        self.project()
            .phase
            .poll::<Infallible>("CombineAsync", cx, Phase::begin)
            .map(|Ok(output)| output)
    }
}

fused_future!(CombineAsync<J, N>, |chain| matches!(chain.phase, Phase::Over), chain.phase);

pin_project! {
    /// The future that [`try_combine_async!`](crate::try_combine_async) gives: the join `J`, then `N`.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// let same: conjoin::TryCombineAsync<_, Ready<Result<u8, ()>>> =
    ///     conjoin::try_combine_async!(ready(Ok(1)), |n| ready(Ok(n)));
    /// assert_eq!(futures::executor::block_on(same), Ok(1));
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct TryCombineAsync<J, N> {
        #[pin]
        phase: Phase<J, N>,
    }
}

/// Awaits `join`, and then its output if that is `Ok`.
pub fn try_combine_async<J, N, T, E>(join: J) -> TryCombineAsync<J, N::IntoFuture>
where
    J: Future<Output = Result<N, E>> + InspectRow<Census>,
    N: IntoFuture<Output = Result<T, E>>,
{
    TryCombineAsync { phase: Phase::Joining { join, lens: Lens::new() } }
}

impl<J, Next, N, T, E> Future for TryCombineAsync<J, N>
where
    J: Future<Output = Result<Next, E>>,
    Next: IntoFuture<IntoFuture = N>,
    N: Future<Output = Result<T, E>>,
{
    type Output = Result<T, E>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Result<T, E>> {
        self.project().phase.poll("TryCombineAsync", cx, Phase::begin_if_ok).map(|outcome| outcome?)
    }
}

fused_future!(TryCombineAsync<J, N>, |chain| matches!(chain.phase, Phase::Over), chain.phase);

#[cfg(feature = "stage")]
impl<J, N> CombineAsync<J, N> {
    /// Begins with any future in place of a join.
    pub(crate) fn after(first: J) -> Self {
        Self { phase: Phase::Joining { join: first, lens: Lens::blind() } }
    }
}

#[cfg(feature = "stage")]
impl<J, N> TryCombineAsync<J, N> {
    /// Begins with any future in place of a join.
    pub(crate) fn after(first: J) -> Self {
        Self { phase: Phase::Joining { join: first, lens: Lens::blind() } }
    }
}
