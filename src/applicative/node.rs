//! The pieces that the function-like kinds are built of, so that nothing needs a box.

/// Two parts, the left one first.
#[derive(Clone, Copy, Debug)]
pub struct Both<A, B>(pub(super) A, pub(super) B);

/// A part, and a function, getter or shape that adapts it.
#[derive(Clone, Copy, Debug)]
pub struct Adapted<A, F>(pub(super) A, pub(super) F);

/// Declares the public face of a function-like kind: a tree of nodes, and the type that it works on.
macro_rules! function_wrapper {
    ($(#[$doc:meta])* $Name:ident<$Subject:ident>) => {
        $(#[$doc])*
        #[must_use]
        pub struct $Name<$Subject: ?Sized, Node>(Node, core::marker::PhantomData<fn(&$Subject)>);

        impl<$Subject: ?Sized, Node> $Name<$Subject, Node> {
            const fn wrap(node: Node) -> Self {
                Self(node, core::marker::PhantomData)
            }
        }

        impl<$Subject: ?Sized, Node: Clone> Clone for $Name<$Subject, Node> {
            fn clone(&self) -> Self {
                Self::wrap(self.0.clone())
            }
        }

        impl<$Subject: ?Sized, Node: Copy> Copy for $Name<$Subject, Node> {}

        impl<$Subject: ?Sized, Node> core::fmt::Debug for $Name<$Subject, Node> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($Name)).finish_non_exhaustive()
            }
        }
    };
}
pub(super) use function_wrapper;
