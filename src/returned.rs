//! What every returned type has in common, written once.

/// Implements `Debug` for a combinator whatever its parts are, as async blocks and closures are not
/// `Debug` themselves. A second argument gives something that can `describe` the inputs.
macro_rules! opaque_debug {
    ($Name:ident<$($life:lifetime,)? $($Param:ident),*> $(, |$this:ident| $inputs:expr)?) => {
        impl<$($Param),*> core::fmt::Debug for $Name<$($life,)? $($Param),*> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let fields = &mut f.debug_struct(stringify!($Name));
                $(
                    let $this = self;
                    $inputs.describe(fields);
                )?
                fields.finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use opaque_debug;

/// Implements `FusedFuture` and `Debug` for a future, given when it is over, and perhaps what
/// describes its inputs.
macro_rules! fused_future {
    ($Name:ident<$($Param:ident),*>, |$this:ident| $is_over:expr $(, $inputs:expr)?) => {
        impl<$($Param),*> futures_core::FusedFuture for $Name<$($Param),*>
        where
            Self: Future,
        {
            #[inline]
            fn is_terminated(&self) -> bool {
                let $this = self;
                $is_over
            }
        }

        $crate::returned::opaque_debug!($Name<$($Param),*> $(, |$this| $inputs)?);
    };
}
pub(crate) use fused_future;

/// Implements `FusedStream` and `Debug` for a stream, given when it is over, and perhaps what
/// describes its inputs.
macro_rules! fused_stream {
    ($Name:ident<$($Param:ident),*>, |$this:ident| $is_over:expr $(, $inputs:expr)?) => {
        impl<$($Param),*> futures_core::FusedStream for $Name<$($Param),*>
        where
            Self: futures_core::Stream,
        {
            #[inline]
            fn is_terminated(&self) -> bool {
                let $this = self;
                $is_over
            }
        }

        $crate::returned::opaque_debug!($Name<$($Param),*> $(, |$this| $inputs)?);
    };
}
pub(crate) use fused_stream;

#[cold]
#[inline(never)]
pub(crate) fn polled_after_completion(name: &str) -> ! {
    panic!("`{name}` polled after completion")
}

/// Drops `unwanted`, and returns `result`. If the end of a scope dropped it instead and its
/// destructor panicked, rustc would leak the value being returned.
#[inline]
pub(crate) fn keep_through_drop<R>(result: R, unwanted: impl Sized) -> R {
    drop(unwanted);
    result
}

/// A link to `Pipeline` for the docs, or just its name in a build that lacks it.
#[cfg(feature = "std")]
macro_rules! pipeline_link {
    () => {
        "[`Pipeline`](crate::pipeline)"
    };
}
#[cfg(not(feature = "std"))]
macro_rules! pipeline_link {
    () => {
        "`Pipeline`, which needs the `std` feature"
    };
}
pub(crate) use pipeline_link;
