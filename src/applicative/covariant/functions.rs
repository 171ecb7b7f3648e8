//! Functions of a shared argument.

use crate::applicative::kind::{Generators, Queries};
use crate::applicative::node::{Adapted, Both, function_wrapper};
use crate::applicative::{Apply, ApplyMut, HasKind, Map, Pairwise, Zip};

/// The two kinds differ only in whether the argument and the functions are borrowed mutably.
macro_rules! function_kind {
    (
        $(#[$doc:meta])*
        $Name:ident, $Kind:ident, $Node:ident, $Fn:ident, $Apply:ident::$apply:ident $(, $mut:tt)?
    ) => {
        function_wrapper! { $(#[$doc])* $Name<Argument> }

        impl<X: ?Sized, Node: $Node<X>> $Name<X, Node> {
            /// Calls the functions from left to right, and then the constructor.
            pub fn call(&$($mut)? self, argument: &$($mut)? X) -> Node::Output {
                self.0.run(argument)
            }

            /// Turns it into a closure.
            pub fn into_fn($($mut)? self) -> impl $Fn(&$($mut)? X) -> Node::Output {
                move |argument| self.call(argument)
            }
        }

        pub trait $Node<X: ?Sized> {
            type Output;
            fn run(&$($mut)? self, argument: &$($mut)? X) -> Self::Output;
        }

        impl<X: ?Sized, F: $Fn(&$($mut)? X) -> T, T> $Node<X> for F {
            type Output = T;

            fn run(&$($mut)? self, argument: &$($mut)? X) -> T {
                self(argument)
            }
        }

        impl<X: ?Sized, Node: $Node<X>> $Node<X> for $Name<X, Node> {
            type Output = Node::Output;

            fn run(&$($mut)? self, argument: &$($mut)? X) -> Self::Output {
                self.call(argument)
            }
        }

        impl<X: ?Sized, A: $Node<X>, B: $Node<X>> $Node<X> for Both<A, B> {
            type Output = (A::Output, B::Output);

            fn run(&$($mut)? self, argument: &$($mut)? X) -> Self::Output {
                (self.0.run(argument), self.1.run(argument))
            }
        }

        impl<X: ?Sized, A: $Node<X>, F: $Apply<A::Output>> $Node<X> for Adapted<A, F> {
            type Output = F::Output;

            fn run(&$($mut)? self, argument: &$($mut)? X) -> Self::Output {
                self.1.$apply(self.0.run(argument))
            }
        }

        impl<X: ?Sized> Pairwise for $Kind<X> {}

        #[diagnostic::do_not_recommend]
        impl<X: ?Sized, F: $Fn(&$($mut)? X) -> T, T> HasKind<$Kind<X>> for F {}
        impl<X: ?Sized, Node> HasKind<$Kind<X>> for $Name<X, Node> {}

        impl<X: ?Sized, A, B> Zip<A, B> for $Kind<X> {
            type Output = $Name<X, Both<A, B>>;

            fn zip(left: A, right: B) -> Self::Output {
                $Name::wrap(Both(left, right))
            }
        }

        impl<X: ?Sized, A: $Node<X>, F: $Apply<A::Output>> Map<A, F> for $Kind<X> {
            type Output = $Name<X, Adapted<A, F>>;

            fn map(input: A, function: F) -> Self::Output {
                $Name::wrap(Adapted(input, function))
            }
        }
    };
}

function_kind! {
    /// The function that `combine!` makes out of several that take the same `&mut` argument. It can
    /// be an input of another `combine!`.
    ///
    /// ```
    /// fn next_id(counter: &mut u32) -> u32 {
    ///     *counter += 1;
    ///     *counter
    /// }
    ///
    /// let mut edge = conjoin::combine!(next_id, next_id, |from, to| (from, to));
    ///
    /// let mut counter = 0;
    /// assert_eq!(edge.call(&mut counter), (1, 2));
    /// assert_eq!(edge.into_fn()(&mut counter), (3, 4));
    /// ```
    Generator, Generators, Generate, FnMut, ApplyMut::apply_mut, mut
}

function_kind! {
    /// The function that `combine!` makes out of several that take the same `&` argument. It can be
    /// an input of another `combine!`.
    ///
    /// ```
    /// let summary = conjoin::combine!(str::len, str::to_uppercase, |len, upper| (len, upper));
    ///
    /// assert_eq!(summary.call("abc"), (3, String::from("ABC")));
    /// assert_eq!(["x"].map(summary.into_fn())[0].0, 1);
    /// ```
    Query, Queries, Ask, Fn, Apply::apply
}
