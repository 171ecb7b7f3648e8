//! `divide!`: each input is pointed at its part of a whole, and the results are zipped.

use core::borrow::Borrow;
use core::marker::PhantomData;

use crate::applicative::Handles;
use crate::applicative::handles::AllHandle;
use crate::applicative::pairwise::{Sealed, ZipChain, Zipped};
use crate::tuple::Chain;

/// Makes a predicate, comparator or [measure](crate::applicative::measure) for a struct out of one
/// for each of 1 to 26 of its parts.
///
/// The parts are borrowed, never cloned. The macro tells a predicate from a comparator by its
/// signature, so a closure needs the types of its parameters. There are three forms, which differ
/// in how you say what the parts are:
///
/// ```
/// use conjoin::applicative::Parts;
/// use conjoin::divide;
///
/// struct Card { name: String, hp: u32 }
///
/// impl Card {
///     fn name(&self) -> &str { &self.name }
///     fn hp(&self) -> u32 { self.hp }
/// }
///
/// impl Parts for Card {
///     type Borrowed<'a> = (&'a str, &'a u32);
///     fn parts(&self) -> Self::Borrowed<'_> { (&self.name, &self.hp) }
/// }
///
/// fn valid_name(name: &str) -> bool { !name.is_empty() }
/// fn valid_hp(hp: &u32) -> bool { *hp > 0 }
///
/// // By field. Fields that are left out are not looked at.
/// let by_field = divide!(Card { name: valid_name, hp: valid_hp });
/// // By getter, which may return a reference or a value.
/// let by_getter = divide!(Card::name => valid_name, Card::hp => valid_hp);
/// // By the type's `Parts`, one input for each.
/// let by_parts = divide!(Card; valid_name, valid_hp);
///
/// let card = Card { name: "Mew".into(), hp: 60 };
/// assert!(by_field.test(&card) && by_getter.test(&card) && by_parts.test(&card));
/// ```
///
/// The first form takes no `..base`, because it builds no value.
///
/// A getter that returns a reference must be a named function, as Rust does not infer that
/// signature for a closure. To use the macro on types of your own, see [`Contramap`].
#[macro_export]
macro_rules! divide {
    ($($segment:ident)::+ $(::<$($generic:ty),+>)? { $($fields:tt)* } $(,)?) => {
        $crate::__divide!(@fields [$($segment)::+ $(<$($generic),+>)?] $($fields)*)
    };
    ($($segment:ident)::+ $(::<$($generic:ty),+>)?; $($input:expr),+ $(,)?) => {
        $crate::__divide!(@parts [$($segment)::+ $(<$($generic),+>)?] [] [] $($input,)+)
    };
    ($($getter:expr => $input:expr),+ $(,)?) => {
        $crate::__private::divide(($($crate::__private::through_getter($input, $getter),)+))
    };
}

/// Makes a getter for each field, or for each position among a type's parts.
#[doc(hidden)]
#[macro_export]
macro_rules! __divide {
    (@fields [$whole:ty] $($field:ident $(: $input:expr)?),+ $(,)?) => {
        $crate::__private::divide(($(
            $crate::__private::through_borrow(
                $crate::__field_input!($field $(: $input)?),
                |whole: &$whole| &whole.$field,
            ),
        )+))
    };
    (@fields $whole:tt $($field:ident $(: $input:expr)?,)+ .. $($base:tt)*) => {
        ::core::compile_error!("remove the `..`: `divide!` ignores the fields that you leave out")
    };
    (@parts [$whole:ty] [$($done:tt)*] [$($before:tt)*] $input:expr, $($after:expr,)*) => {
        $crate::__divide!(@parts [$whole] [$($done)*
            $crate::__private::through_borrow($input, |whole: &$whole| {
                let ($($before,)* part, $($crate::__divide!(@skip $after),)*) =
                    $crate::applicative::Parts::parts(whole);
                part
            }),
        ] [$($before)* _] $($after,)*)
    };
    (@parts $whole:tt [$($done:tt)*] $before:tt) => { $crate::__private::divide(($($done)*)) };
    (@skip $input:expr) => { _ };
}

/// A type that says once what its parts are. See [`divide!`](crate::divide) for an example.
pub trait Parts {
    /// A tuple of references, one to each part.
    type Borrowed<'a>
    where
        Self: 'a;

    /// Borrows the parts.
    fn parts(&self) -> Self::Borrowed<'_>;
}

/// Says how a [kind](crate::applicative::kind) that takes values, as predicates do, turns one for a
/// part into one for the whole that has that part.
///
/// A kind works in [`divide!`](crate::divide) once it has this, [`Handles`], and a
/// [`Zip`](crate::applicative::Zip) of two values that take the same whole.
///
/// ```
/// use conjoin::applicative::{Contramap, Getter, Handles, Zip};
///
/// struct Show<T>(Box<dyn Fn(&T) -> String>);
/// struct Shows;
///
/// impl<T> Handles<Shows, T> for Show<T> {}
///
/// impl<T: 'static> Zip<Show<T>, Show<T>> for Shows {
///     type Output = Show<T>;
///     fn zip(a: Show<T>, b: Show<T>) -> Show<T> {
///         Show(Box::new(move |whole| format!("{}, {}", a.0(whole), b.0(whole))))
///     }
/// }
///
/// impl<T: 'static, G: Getter<Part = T, Whole: Sized> + 'static> Contramap<Show<T>, G> for Shows {
///     type Output = Show<G::Whole>;
///     fn contramap(show: Show<T>, getter: G) -> Self::Output {
///         Show(Box::new(move |whole| getter.with_part(whole, &show.0)))
///     }
/// }
///
/// struct Point { x: u8, y: u8 }
/// let number = || Show(Box::new(u8::to_string));
///
/// let point = conjoin::divide!(Point { x: number(), y: number() });
/// assert_eq!(point.0(&Point { x: 1, y: 2 }), "1, 2");
/// ```
pub trait Contramap<A, G> {
    /// The same kind, for the getter's whole.
    type Output;

    /// Makes `input` work on the whole from which `getter` gets its part.
    fn contramap(input: A, getter: G) -> Self::Output;
}

/// Gets one part, such as a field, from a whole value. See [`Contramap`] for an example. This trait
/// is sealed.
pub trait Getter: Sealed {
    /// The type that has the part.
    type Whole: ?Sized;
    /// The type of the part.
    type Part: ?Sized;

    /// Lends the part to `look`. It is not returned, as a getter may compute it.
    fn with_part<R>(&self, whole: &Self::Whole, look: impl FnOnce(&Self::Part) -> R) -> R;
}

/// A function of a borrowed whole whose result, be it a reference or a value, lends a `Part`.
pub trait Lend<Borrowed, Part: ?Sized> {
    type Loan: Borrow<Part>;
    fn lend(&self, whole: Borrowed) -> Self::Loan;
}

impl<Borrowed, Part: ?Sized, G: Fn(Borrowed) -> Loan, Loan: Borrow<Part>> Lend<Borrowed, Part>
    for G
{
    type Loan = Loan;

    fn lend(&self, whole: Borrowed) -> Loan {
        self(whole)
    }
}

pub struct GetterFn<Whole: ?Sized, Part: ?Sized, G>(G, PhantomData<fn(&Whole, &Part)>);

impl<Whole: ?Sized, Part: ?Sized, G: Clone> Clone for GetterFn<Whole, Part, G> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<Whole: ?Sized, Part: ?Sized, G: Copy> Copy for GetterFn<Whole, Part, G> {}

impl<Whole: ?Sized, Part: ?Sized, G> core::fmt::Debug for GetterFn<Whole, Part, G> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("GetterFn").finish_non_exhaustive()
    }
}

impl<Whole: ?Sized, Part: ?Sized, G> Sealed for GetterFn<Whole, Part, G> {}

impl<Whole: ?Sized, Part: ?Sized, G> Getter for GetterFn<Whole, Part, G>
where
    G: for<'a> Lend<&'a Whole, Part>,
{
    type Whole = Whole;
    type Part = Part;

    fn with_part<R>(&self, whole: &Whole, look: impl FnOnce(&Part) -> R) -> R {
        look(self.0.lend(whole).borrow())
    }
}

/// For a getter that the macro wrote. The bound lets `&String` coerce to the `&str` an input wants.
pub fn through_borrow<Kind, A, Whole: ?Sized, Part: ?Sized, G>(input: A, getter: G) -> Kind::Output
where
    A: Handles<Kind, Part>,
    G: Fn(&Whole) -> &Part,
    Kind: Contramap<A, GetterFn<Whole, Part, G>>,
{
    Kind::contramap(input, GetterFn(getter, PhantomData))
}

/// For a getter that the user wrote.
pub fn through_getter<Kind, A, Whole: ?Sized, Part: ?Sized, G>(input: A, getter: G) -> Kind::Output
where
    A: Handles<Kind, Part>,
    G: for<'a> Lend<&'a Whole, Part>,
    Kind: Contramap<A, GetterFn<Whole, Part, G>>,
{
    Kind::contramap(input, GetterFn(getter, PhantomData))
}

/// Zips inputs that all take the same whole.
pub fn divide<Kind, Whole: ?Sized, I>(inputs: I) -> Zipped<Kind, I>
where
    I: AllHandle<Kind, Whole> + Chain<Chained: ZipChain<Kind>>,
{
    inputs.into_chain().zip_chain()
}
