//! The public type that each function over a collection puts around its batch.

/// Gives a type with a `batch` field its `limit` method.
macro_rules! limit_method {
    ($Name:ident<$($Param:ident),*>) => {
        impl<$($Param),*> $Name<$($Param),*> {
            /// Lets at most `limit` inputs be started and unfinished. A limit of 0 acts as 1.
            ///
            /// Inputs start in order, and as soon as any one finishes the next starts. The example
            /// on this type shows the call.
            pub fn limit(mut self, limit: usize) -> Self {
                self.batch.counts.limit = limit.max(1);
                self
            }
        }
    };
}
pub(super) use limit_method;

/// Defines a future: a batch, and an expression that shapes its policy's result.
macro_rules! batch_future {
    (
        $(#[$doc:meta])*
        pub struct $Name:ident<$($Param:ident $(= $Default:ty)?),*>($Batch:ty $(, $Marker:ty)?);
        impl[$($Extra:ident),*] where [$($bounds:tt)*] -> $Output:ty { $shape:expr }
    ) => {
        $(#[$doc])*
        #[must_use = "futures do nothing unless awaited"]
        pub struct $Name<$($Param $(= $Default)?),*> {
            pub(super) batch: $Batch,
            $(types: core::marker::PhantomData<fn() -> $Marker>,)?
        }

        impl<$($Param,)* $($Extra),*> Future for $Name<$($Param),*> where $($bounds)* {
            type Output = $Output;

            #[inline]
            fn poll(
                mut self: core::pin::Pin<&mut Self>,
                cx: &mut core::task::Context<'_>,
            ) -> core::task::Poll<$Output> {
                self.batch.poll(stringify!($Name), cx).map($shape)
            }
        }

        $crate::returned::fused_future!($Name<$($Param),*>, |future| future.batch.is_over(), future.batch.census());
        $crate::join::collection::wrapper::limit_method!($Name<$($Param),*>);
    };
}
pub(super) use batch_future;
