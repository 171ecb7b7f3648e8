//! Futures as an applicative: what `combine!`, `try_combine!` and `validate!` give for them.

use core::marker::PhantomData;
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::inner::{Fixed, FixedFutures, Kept, Slots, fixed};
use crate::applicative::kind::Futures;
use crate::applicative::traits::TryApplicative;
use crate::applicative::{Applicative, HasKind};
use crate::arity::for_each_arity;
use crate::engine::rule::{FirstError, KeepAll};
use crate::pinned::InspectRow;
use crate::pinned::slot::Slot;
use crate::returned::fused_future;
use crate::stuck::{Census, Origin};
use crate::tuple::{ArgsOnce, pass_if_ok};

#[diagnostic::do_not_recommend]
impl<F: IntoFuture> HasKind<Futures> for F {}

/// Lets `combine_async!` count the inputs of the join that it holds.
macro_rules! counted {
    ($Name:ident<$($Param:ident),*>) => {
        impl<$($Param),*> InspectRow<Census> for $Name<$($Param),*> {
            fn inspect_each(&self, census: &mut Census) {
                *census = self.inner.census();
            }
        }
    };
}

macro_rules! join_struct {
    ($n:tt $Join:ident $(($i:tt $F:ident $T:ident $a:ident))+) => {
        pin_project! {
            #[doc = concat!("The future that [`combine!`](crate::combine) returns when it is given ", $n, " ", plural!($n), ".")]
            ///
            /// To name it, give the types of the inputs and of the constructor.
            ///
            /// ```
            /// use std::future::{Ready, ready};
            ///
            #[doc = concat!("let sum: conjoin::", stringify!($Join), "<", $(each!($i "Ready<u32>, "),)+ "_> =")]
            #[doc = concat!("    conjoin::combine!(", $(each!($i "ready(1), "),)+ "|", $(stringify!($a), ", ",)+ "| 0", $(" + ", stringify!($a),)+ ");")]
            #[doc = concat!("assert_eq!(futures::executor::block_on(sum), ", $n, ");")]
            /// ```
            #[must_use = "futures do nothing unless awaited"]
            pub struct $Join<$($F,)+ C, $($T = <$F as Future>::Output),+> {
                #[pin]
                inner: Fixed<($(Slot<$F, $T>,)+), C>,
            }
        }

        impl<$($F,)+ C, R, $($T),+> Future for $Join<$($F,)+ C, $($T),+>
        where
            $($F: Future<Output = $T>,)+
            C: FnOnce($($T),+) -> R,
        {
            type Output = R;

            #[inline]
            fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<R> {
                let inner = self.project().inner;
                inner.poll::<KeepAll, R>(stringify!($Join), cx, |Ok(outputs), constructor| {
                    outputs.pass_once(constructor)
                })
            }
        }

        fused_future!($Join<$($F,)+ C, $($T),+>, |join| join.inner.is_over(), join.inner.census());
        counted!($Join<$($F,)+ C, $($T),+>);

        #[diagnostic::do_not_recommend]
        impl<$($F: IntoFuture,)+ C, R> Applicative<($($F,)+), C> for Futures
        where
            C: FnOnce($($F::Output),+) -> R,
        {
            type Output = $Join<$($F::IntoFuture,)+ C, $($F::Output),+>;

            #[inline]
            #[cfg_attr(feature = "tracing", track_caller)]
            fn combine(inputs: ($($F,)+), constructor: C) -> Self::Output {
                fixed!($Join {}, KeepAll, inputs: ($($F,)+), constructor, Origin::caller())
            }

            #[inline]
            fn __combine_at(inputs: ($($F,)+), constructor: C, origin: Origin) -> Self::Output {
                fixed!($Join {}, KeepAll, inputs: ($($F,)+), constructor, origin)
            }
        }
    };
}

macro_rules! plural {
    (1) => {
        "future"
    };
    ($n:tt) => {
        "futures"
    };
}

macro_rules! each {
    ($member:tt $text:literal) => {
        $text
    };
}
for_each_arity!(join_struct);

pin_project! {
    /// The future that [`try_combine!`](crate::try_combine) returns when its inputs are futures.
    ///
    /// It awaits to `Ok` of the constructor's value, or to the first error.
    ///
    /// ```
    /// use std::future::{Ready, ready};
    ///
    /// type Step = Ready<Result<u8, String>>;
    /// let larger: conjoin::TryCombine<(Step, Step), fn(u8, u8) -> u8, String> =
    ///     conjoin::try_combine!(ready(Ok(1)), ready(Ok(2)), u8::max as fn(u8, u8) -> u8);
    /// assert_eq!(futures::executor::block_on(larger), Ok(2));
    /// ```
    #[must_use = "futures do nothing unless awaited"]
    pub struct TryCombine<I, C, E, S = <I as FixedFutures<FirstError<E>>>::Slots> {
        #[pin]
        inner: Fixed<S, C>,
        types: PhantomData<fn() -> (I, E)>,
    }
}

impl<I, C, E, S> Future for TryCombine<I, C, E, S>
where
    S: Slots<FirstError<E>>,
    Kept<S>: ArgsOnce<C>,
{
    type Output = Result<<Kept<S> as ArgsOnce<C>>::Output, E>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.project().inner.poll::<FirstError<E>, _>("TryCombine", cx, pass_if_ok)
    }
}

fused_future!(TryCombine<I, C, E, S>, |join| join.inner.is_over(), join.inner.census());
counted!(TryCombine<I, C, E, S>);

impl<I, C, E> TryApplicative<I, C, E> for Futures
where
    I: FixedFutures<FirstError<E>, Slots: Slots<FirstError<E>>>,
    Kept<I::Slots>: ArgsOnce<C>,
{
    type Output = TryCombine<I, C, E>;

    #[inline]
    fn try_combine(inputs: I, constructor: C, origin: Origin) -> Self::Output {
        fixed!(TryCombine { types: PhantomData }, FirstError<E>, inputs: I, constructor, origin)
    }
}
