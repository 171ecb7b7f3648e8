//! The covariant macros. They only turn their arguments into a tuple and a constructor.

use crate::arity::with_arities;

/// Combines 1 to 26 inputs of one kind through a constructor, which comes last.
///
/// For futures, it gives a future that polls them all concurrently and calls the constructor on
/// their outputs. That future is a flat struct such as [`Join3`](crate::Join3): nothing is boxed.
///
/// ```
/// # futures::executor::block_on(async {
/// # async fn name() -> &'static str { "Bulbasaur" }
/// # async fn hp() -> u32 { 45 }
/// use conjoin::combine;
///
/// struct Card { name: &'static str, hp: u32 }
///
/// let line = combine!(name(), hp(), |name, hp| format!("{name}: {hp}")).await;
/// assert_eq!(line, "Bulbasaur: 45");
///
/// // A struct literal whose fields are inputs needs no constructor.
/// let card = combine!(Card { name: name(), hp: hp() }).await;
/// assert_eq!((card.name, card.hp), ("Bulbasaur", 45));
/// # });
/// ```
///
/// For streams, it gives a [`zip`](crate::stream::zip) whose rows go through the constructor. It
/// also takes options, lists and the other [kinds](crate::applicative::kind), and
/// [your own](crate::applicative::Pairwise). Where a type has two kinds, name the one you mean:
///
/// ```
/// use conjoin::applicative::kind::Options;
///
/// assert_eq!(conjoin::combine!(as Options; Some(6), Some(7), |a, b| a * b), Some(42));
/// ```
///
/// # Fairness and cancel safety
///
/// As for [`join`](crate::join()).
#[macro_export]
macro_rules! combine {
    ($($arguments:tt)*) => { $crate::__arguments!([combine _ _] $($arguments)*) };
}

/// Like [`combine!`] for futures or streams of `Result`s: the earliest error ends it at once.
///
/// The other inputs are dropped before the error is returned. All inputs have one error type.
///
/// ```
/// # futures::executor::block_on(async {
/// use std::num::ParseIntError;
///
/// let port = async { "80a".parse::<u16>() };
/// let host = std::future::pending::<Result<String, ParseIntError>>();
///
/// let address = conjoin::try_combine!(host, port, |host, port| format!("{host}:{port}")).await;
/// assert!(address.is_err());
/// # });
/// ```
///
/// On streams it gives `Ok` rows until an input gives an error, then that error, and then ends.
#[macro_export]
macro_rules! try_combine {
    ($($arguments:tt)*) => { $crate::__arguments!([try_combine _ _ _] $($arguments)*) };
}

/// Like [`try_combine!`], but every input runs to its end and every error is kept, in
/// [`Errors`](crate::Errors). It takes futures of `Result`s, or plain `Result`s.
///
/// ```
/// # futures::executor::block_on(async {
/// struct Account { name: String, age: u8 }
///
/// let account = conjoin::validate!(Account {
///     name: async { Err("name is taken") },
///     age: async { Err("too young") },
/// });
/// let errors = account.await.err().unwrap();
/// assert_eq!(errors.into_vec(), [(0, "name is taken"), (1, "too young")]);
/// # });
/// ```
#[cfg(feature = "alloc")]
#[macro_export]
macro_rules! validate {
    ($($arguments:tt)*) => { $crate::__arguments!([validate _ _ _] $($arguments)*) };
}

/// Turns a function of plain values, with the given arity (1 to 26), into one over any kind.
///
/// `lift!(2, f)` is `move |a, b| combine!(a, b, f)`. As a constructor, it combines one kind inside
/// another, to any depth:
///
/// ```
/// # futures::executor::block_on(async {
/// use conjoin::{combine, lift};
///
/// let person = |first, last| format!("{first} {last}");
/// let firsts = async { vec!["Jack", "Kim"] };
/// let lasts = async { vec!["Bauer"] };
///
/// assert_eq!(combine!(firsts, lasts, lift!(2, person)).await, ["Jack Bauer", "Kim Bauer"]);
/// # });
/// ```
#[macro_export]
macro_rules! lift {
    ($arity:tt, $function:expr $(,)?) => {
        $crate::__lift!($arity, $function)
    };
}

macro_rules! define_lift {
    ($({ $n:tt $Join:ident $(($i:tt $A:ident $T:ident $a:ident))+ })*) => {
        define_lift! { ($) $({ $n $($a)+ })* }
    };
    (($d:tt) $({ $n:tt $($a:ident)+ })*) => {
        #[doc(hidden)]
        #[macro_export]
        macro_rules! __lift {
            $(($n, $d function:expr) => {
                move |$($a),+| $crate::__private::combine(($($a,)+), $d function)
            };)*
            ($d($d other:tt)*) => {
                ::core::compile_error!("the arity of `lift!` must be a plain number from 1 to 26")
            };
        }
    };
}
with_arities!(define_lift);

/// Parses the arguments that the covariant macros share, and calls the function named in brackets.
#[doc(hidden)]
#[macro_export]
macro_rules! __arguments {
    ([$function:ident $($holes:tt)*] as $kind:ty; $($arguments:tt)*) => {
        $crate::__arguments!(@parse [$function::<$kind $(, $holes)*>] $($arguments)*)
    };
    ([$function:ident $($holes:tt)*] $($arguments:tt)*) => {
        $crate::__arguments!(@parse [$function] $($arguments)*)
    };

    (@parse $call:tt $first:expr, $($rest:expr),+ $(,)?) => {
        $crate::__arguments!(@split $call [$first,] $($rest,)+)
    };
    // The `path` matcher below would reject these two with a message that explains nothing.
    (@parse $call:tt async $($rest:tt)*) => { $crate::__arguments!(@misuse) };
    (@parse $call:tt $($segment:ident)::+ ($($inside:tt)*) $($rest:tt)*) => {
        $crate::__arguments!(@misuse)
    };
    (@parse [$($call:tt)*] $name:path { $($field:ident $(: $input:expr)?),+ $(,)? } $(,)?) => {
        $crate::__private::$($call)*(
            ($($crate::__field_input!($field $(: $input)?),)+),
            |$($field),+| { $name { $($field),+ } },
        )
    };
    (@parse $($other:tt)*) => { $crate::__arguments!(@misuse) };

    (@split [$($call:tt)*] [$($inputs:tt)*] $constructor:expr,) => {
        $crate::__private::$($call)*(($($inputs)*), $constructor)
    };
    (@split $call:tt [$($inputs:tt)*] $next:expr, $($rest:expr,)+) => {
        $crate::__arguments!(@split $call [$($inputs)* $next,] $($rest,)+)
    };

    (@misuse) => {
        ::core::compile_error!(
            "expected inputs and then a constructor, as in `(a, b, Pair::new)`, \
             or a struct literal, as in `(Pair { left: a, right: b })`"
        )
    };
}

/// The input of a struct literal's field, which may be in shorthand.
#[doc(hidden)]
#[macro_export]
macro_rules! __field_input {
    ($field:ident) => {
        $field
    };
    ($field:ident: $input:expr) => {
        $input
    };
}
