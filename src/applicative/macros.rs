//! The covariant macros. They only turn their arguments into a tuple and a constructor.

use crate::arity::with_arities;

/// Runs 1 to 26 futures concurrently, and passes their outputs to a function.
///
/// That function comes last, and is called the *constructor*. The macro gives a future of whatever
/// the constructor returns. It is a plain struct such as [`Join3`](crate::Join3), so nothing is
/// boxed or spawned.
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
/// The inputs need not be futures, but they must all be of one *kind*, which is a family of types
/// that are combined in the same way. For streams, the macro gives a [`zip`](crate::stream::zip)
/// whose rows go through the constructor. It also takes options, lists, the other
/// [kinds](crate::applicative::kind) of this crate, and [your own](crate::applicative::Pairwise).
/// If a type belongs to two kinds, name the one that you mean:
///
/// ```
/// use conjoin::applicative::kind::Options;
///
/// assert_eq!(conjoin::combine!(as Options; Some(6), Some(7), |a, b| a * b), Some(42));
/// ```
///
/// # Forms
///
/// | Form | Means |
/// |---|---|
/// | `combine!(a, b, f)` | One value from each input goes to the function or closure `f`. |
/// | `combine!(Card { name: a, hp })` | Each field is an input. As usual, `hp` is short for `hp: hp`. |
/// | `combine!(Card { name: a, ..base })` | The same, and the plain value `base` fills the other fields. |
/// | `combine!(as Kind; ..)` | Any of those, for inputs of the kind that you name. |
///
/// A tuple struct is its own constructor: write `combine!(a, b, Pair)`. For a plain tuple of outputs,
/// use [`join`](crate::join()).
///
/// `base` is evaluated once, at the call and after the inputs, and is taken by value. For futures,
/// `Option`s and `Result`s its fields are moved into the result. Other kinds, such as streams, may
/// build many results, so they clone the fields that they take from it.
///
/// ```
/// #[derive(Default)]
/// struct Card { name: &'static str, hp: u32, moves: Vec<String> }
///
/// let card = conjoin::combine!(Card { name: async { "Mew" }, ..Card::default() });
/// assert_eq!(futures::executor::block_on(card).hp, 0);
/// ```
///
/// # Fairness and cancel safety
///
/// Futures take turns, and are dropped on a cancel, as they are in [`join`](crate::join()).
#[macro_export]
macro_rules! combine {
    ($($arguments:tt)*) => { $crate::__arguments!(combine [_] [] $($arguments)*) };
}

/// Like [`combine!`], for futures or streams of `Result`s. It ends as soon as any input fails.
///
/// The other inputs are dropped before the error is returned. All inputs have one error type, unless
/// you name one to convert them into.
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
///
/// # Different error types
///
/// Begin with `Err = E;`, and each input's error is converted into `E` with `From`, as `?` would do.
/// As the inputs no longer share an error type, each must have a known one of its own: write
/// `ready(Ok::<_, E>(value))`, and not just `ready(Ok(value))`.
///
/// ```
/// # futures::executor::block_on(async {
/// async fn host() -> std::io::Result<&'static str> { Ok("localhost") }
/// async fn port() -> Result<u16, std::num::ParseIntError> { "80".parse() }
///
/// let address = conjoin::try_combine!(Err = anyhow::Error; host(), port(), |host, port| {
///     format!("{host}:{port}")
/// });
/// assert_eq!(address.await.unwrap(), "localhost:80");
/// # });
/// ```
///
/// # Forms
///
/// | Form | Means |
/// |---|---|
/// | `try_combine!(a, b, f)` | The `Ok` value of each of 1 to 26 inputs goes to `f`. |
/// | `try_combine!(Card { name: a, hp })` | Each field is an input. |
/// | `try_combine!(Card { name: a, ..base })` | The same, and `base` fills the other fields, as in [`combine!`]. |
/// | `try_combine!(Err = E; ..)` | Any of those, with each input's error converted into `E`. |
/// | `try_combine!(as Kind; ..)` | Any of those, for the kind that you name. It goes before or after `Err = E;`. |
#[macro_export]
macro_rules! try_combine {
    ($($arguments:tt)*) => { $crate::__arguments!(try_combine [_] [] $($arguments)*) };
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
///
/// # Forms
///
/// | Form | Means |
/// |---|---|
/// | `validate!(a, b, f)` | The `Ok` value of each of 1 to 26 inputs goes to `f`. |
/// | `validate!(Card { name: a, hp })` | Each field is an input. |
/// | `validate!(Card { name: a, ..base })` | The same, and `base` fills the other fields, as in [`combine!`]. |
/// | `validate!(Err = E; ..)` | Any of those, with each input's error converted into `E`, as in [`try_combine!`]. |
/// | `validate!(as Kind; ..)` | Any of those, for the kind that you name. It goes before or after `Err = E;`. |
#[cfg(feature = "alloc")]
#[macro_export]
macro_rules! validate {
    ($($arguments:tt)*) => { $crate::__arguments!(validate [_] [] $($arguments)*) };
}

/// Turns a function of plain values into a function of futures, options, or any other
/// [kind](crate::applicative::kind) of input that [`combine!`] takes.
///
/// Its one form is `lift!(n, f)`, where `n` is a literal from 1 to 26 that says how many parameters
/// `f` has. So `lift!(2, f)` is `move |a, b| combine!(a, b, f)`. Use it as a constructor to combine
/// one kind inside another, such as the lists that two futures give:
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
                move |$($a),+| $crate::__private::combine(::core::marker::PhantomData)(
                    ($($a,)+),
                    $d function,
                    $crate::__private::Origin::caller(),
                )
            };)*
            ($d($d other:tt)*) => {
                ::core::compile_error!("the arity of `lift!` must be a plain number from 1 to 26")
            };
        }
    };
}
with_arities!(define_lift);

/// Parses the arguments that the covariant macros share. It begins with the function to call, and
/// then the kind and the error type, each in brackets.
#[doc(hidden)]
#[macro_export]
macro_rules! __arguments {
    ($function:ident $inferred:tt $error:tt as $kind:ty; $($arguments:tt)*) => {
        $crate::__arguments!($function [$kind] $error $($arguments)*)
    };
    (combine $kind:tt [] Err = $($arguments:tt)*) => {
        ::core::compile_error!(
            "`Err = ..;` is for `try_combine!`, `try_combine_async!` and `validate!`"
        )
    };
    ($function:ident $kind:tt [] Err = $error:ty; $($arguments:tt)*) => {
        $crate::__arguments!($function $kind [$error] $($arguments)*)
    };
    ($function:ident $kind:tt [] Err = $($arguments:tt)*) => {
        ::core::compile_error!("the error type ends with a semicolon, as in `Err = MyError;`")
    };
    ($function:ident $kind:tt $error:tt $($arguments:tt)*) => {
        $crate::__arguments!(@parse [$function $kind $error] $($arguments)*)
    };

    (@parse $call:tt $first:expr, $($rest:expr),+ $(,)?) => {
        $crate::__arguments!(@split $call [$first,] $($rest,)+)
    };
    // The `path` matcher below would reject these with a message that explains nothing.
    (@parse $call:tt async $($rest:tt)*) => { $crate::__arguments!(@misuse) };
    (@parse $call:tt $first:ident $(:: $segment:ident)* ($one:expr, $($other:expr),+ $(,)?) $(,)?) => {
        ::core::compile_error!(::core::concat!(
            "the constructor comes last: write `(",
            ::core::stringify!($one), ", ", $(::core::stringify!($other), ", ",)+
            ::core::stringify!($first), $("::", ::core::stringify!($segment),)*
            ")`, or, if this call is an input, add a function or closure after it",
        ))
    };
    (@parse $call:tt $($segment:ident)::+ ($($inside:tt)*) $($rest:tt)*) => {
        $crate::__arguments!(@misuse)
    };
    (@parse $call:tt $name:path { $($field:ident $(: $input:expr)?),+ $(,)? } $(,)?) => {
        $crate::__arguments!(@call $call
            [$($crate::__field_input!($field $(: $input)?),)+]
            |$($field),+| { $name { $($field),+ } }
        )
    };
    // `match`, as a `let` would drop the temporaries that the inputs borrow.
    (@parse [$function:ident [$kind:ty] $error:tt]
        $name:path { $($field:ident $(: $input:expr)?,)+ ..$base:expr } $(,)?
    ) => {
        match ($($crate::__arguments!(@input [$kind] $error $crate::__field_input!($field $(: $input)?)),)+) {
            inputs => match ($crate::__private::kind::<$kind, _>(0), $base) {
                (kind, base) => $crate::__private::$function(kind)(inputs, {
                    #[allow(unused_imports)]
                    use $crate::__private::CloneBase as _;
                    let constructor = $crate::__private::WithBase::new(
                        kind,
                        move |$($field),+| { $name { $($field,)+ ..base } },
                    );
                    move |$($field),+| constructor.get()($($field),+)
                }, $crate::__private::Origin::caller()),
            },
        }
    };
    (@parse $($other:tt)*) => { $crate::__arguments!(@misuse) };

    (@split $call:tt $inputs:tt $constructor:expr,) => {
        $crate::__arguments!(@call $call $inputs $constructor)
    };
    (@split $call:tt [$($inputs:tt)*] $next:expr, $($rest:expr,)+) => {
        $crate::__arguments!(@split $call [$($inputs)* $next,] $($rest,)+)
    };

    (@call [$function:ident [$kind:ty] $error:tt] [$($input:expr,)+] $constructor:expr) => {
        $crate::__private::$function($crate::__private::kind::<$kind, _>(0))(
            ($($crate::__arguments!(@input [$kind] $error $input),)+),
            $constructor,
            $crate::__private::Origin::caller(),
        )
    };
    (@input $kind:tt [] $input:expr) => { $input };
    (@input [$kind:ty] [$error:ty] $input:expr) => {
        $crate::__private::err_into::<_, $error, _>($crate::__private::kind::<$kind, _>(0), $input)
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
