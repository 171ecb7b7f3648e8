//! `rebuild!`: things that both take and give a value, made from those for its parts.

use core::marker::PhantomData;

use super::handles::EachHandles;
use super::kind::Operators;
use super::node::{Adapted, Both, function_wrapper};
use super::pairwise::{Sealed, ZipChain, Zipped};
use super::{Handles, Zip};
use crate::returned::opaque_debug;
use crate::tuple::{Args, Chain, Nesting};

/// Makes a function that transforms a struct out of a function for each of its 1 to 26 parts.
///
/// The result is an [`Operator`], which takes the struct apart, passes each part through its
/// function, and puts the struct back together.
///
/// The parts are moved, never cloned. Name every field, or, where the fields are private, end with
/// a function that splits the whole into a tuple and a constructor.
///
/// ```
/// use conjoin::rebuild;
///
/// #[derive(Debug, PartialEq)]
/// struct Card { name: String, hp: u32 }
///
/// impl Card {
///     fn new(name: String, hp: u32) -> Self { Self { name, hp } }
///     fn into_parts(self) -> (String, u32) { (self.name, self.hp) }
/// }
///
/// let shout = |name: String| name + "!";
/// let heal = |hp: u32| hp + 10;
///
/// let by_field = rebuild!(Card { name: shout, hp: heal });
/// let by_function = rebuild!(shout, heal; Card::into_parts, Card::new);
///
/// let card = by_function.apply(by_field.apply(Card::new("Mew".into(), 60)));
/// assert_eq!(card, Card::new("Mew!!".into(), 80));
/// ```
///
/// # Forms
///
/// | Form | Means |
/// |---|---|
/// | `rebuild!(Card { name: f, hp })` | Each field has an input. As usual, `hp` is short for `hp: hp`. |
/// | `rebuild!(Card { name: f, ..base })` | The other fields are dropped, and replaced by clones of those of the plain value `base`. To keep a field, give it `core::convert::identity`. |
/// | `rebuild!(f, g; split, build)` | `split` gives a tuple with a part for each input, and `build` takes those parts. |
///
/// To use the macro on types of your own, such as a format that both reads and writes, see
/// [`Imap`].
#[macro_export]
macro_rules! rebuild {
    ($($input:expr),+ $(,)?; $split:expr, $constructor:expr $(,)?) => {
        $crate::__private::rebuild(($($input,)+), $split, $constructor)
    };
    ($name:path { $($field:ident $(: $input:expr)?),+ $(,)? } $(,)?) => {
        $crate::__private::rebuild(
            ($($crate::__field_input!($field $(: $input)?),)+),
            |$name { $($field),+ }| ($($field,)+),
            |$($field),+| { $name { $($field),+ } },
        )
    };
    ($name:path { $($field:ident $(: $input:expr)?,)+ ..$base:expr } $(,)?) => {
        $crate::__private::rebuild(
            ($($crate::__field_input!($field $(: $input)?),)+),
            |$name { $($field,)+ .. }| ($($field,)+),
            {
                let base = $base;
                let constructor = move |$($field),+| { $name { $($field,)+ ..base } };
                move |$($field),+| ::core::clone::Clone::clone(&constructor)($($field),+)
            },
        )
    };
}

/// Says how a [kind](crate::applicative::kind) that both takes and gives values, as a file format
/// does, turns one for some parts into one for the whole that they make up.
///
/// A kind works in [`rebuild!`](crate::rebuild) once it has this, [`Handles`], and a [`Zip`] that
/// turns one value for `A` and one for `B` into one for `(A, B)`.
///
/// ```
/// use conjoin::applicative::{Handles, Imap, Shape, Zip};
///
/// struct Merge<T>(Box<dyn Fn(T, T) -> T>);
/// struct Merges;
///
/// impl<T> Handles<Merges, T> for Merge<T> {}
///
/// impl<A: 'static, B: 'static> Zip<Merge<A>, Merge<B>> for Merges {
///     type Output = Merge<(A, B)>;
///     fn zip(a: Merge<A>, b: Merge<B>) -> Self::Output {
///         Merge(Box::new(move |x, y| (a.0(x.0, y.0), b.0(x.1, y.1))))
///     }
/// }
///
/// impl<T: 'static, S: Shape<T> + 'static> Imap<Merge<T>, S> for Merges {
///     type Output = Merge<S::Whole>;
///     fn imap(merge: Merge<T>, shape: S) -> Self::Output {
///         Merge(Box::new(move |x, y| shape.build(merge.0(shape.split(x), shape.split(y)))))
///     }
/// }
///
/// struct Span { start: u32, end: u32 }
///
/// let hull = conjoin::rebuild!(Span { start: Merge(Box::new(u32::min)), end: Merge(Box::new(u32::max)) });
/// let span = hull.0(Span { start: 1, end: 3 }, Span { start: 2, end: 8 });
/// assert_eq!((span.start, span.end), (1, 8));
/// ```
pub trait Imap<A, S> {
    /// The same kind, for the shape's whole.
    type Output;

    /// Makes `input` work on the whole that `shape` splits and builds.
    fn imap(input: A, shape: S) -> Self::Output;
}

/// Converts between a whole and its parts, which are in the nested pairs that [`Zip`] builds. See
/// [`Imap`] for an example. This trait is sealed.
pub trait Shape<Parts>: Sealed {
    /// What the parts make up.
    type Whole;

    /// Takes a whole apart.
    fn split(&self, whole: Self::Whole) -> Parts;

    /// Puts a whole together.
    fn build(&self, parts: Parts) -> Self::Whole;
}

pub struct ShapeFns<Whole, N, Split, Build>(Split, Build, PhantomData<fn(Whole) -> N>);

opaque_debug!(ShapeFns<Whole, N, Split, Build>);

impl<Whole, N, Split: Clone, Build: Clone> Clone for ShapeFns<Whole, N, Split, Build> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1.clone(), PhantomData)
    }
}

impl<Whole, N, Split: Copy, Build: Copy> Copy for ShapeFns<Whole, N, Split, Build> {}

impl<Whole, N, Split, Build> Sealed for ShapeFns<Whole, N, Split, Build> {}

impl<Parts, Whole, N, Split, Build> Shape<Parts> for ShapeFns<Whole, N, Split, Build>
where
    N: Nesting<Parts, Flat: Args<Build, Output = Whole>>,
    Split: Fn(Whole) -> N::Flat,
{
    type Whole = Whole;

    fn split(&self, whole: Whole) -> Parts {
        N::nest(self.0(whole))
    }

    fn build(&self, parts: Parts) -> Whole {
        N::flatten(parts).pass(&self.1)
    }
}

/// Zips the inputs, and adapts the result to the whole.
pub fn rebuild<Kind, I, Parts, Whole, Split, Build>(
    inputs: I,
    split: Split,
    build: Build,
) -> Kind::Output
where
    I: EachHandles<Kind, Parts> + Chain<Chained: ZipChain<Kind>>,
    Split: Fn(Whole) -> Parts,
    Parts: Args<Build, Output = Whole>,
    Kind: Imap<Zipped<Kind, I>, ShapeFns<Whole, I::Arity, Split, Build>>,
{
    Kind::imap(inputs.into_chain().zip_chain(), ShapeFns(split, build, PhantomData))
}

function_wrapper! {
    /// What [`rebuild!`](crate::rebuild) gives for functions `Fn(Part) -> Part`.
    ///
    /// ```
    /// struct Size { width: u32, height: u32 }
    /// let double = |n: u32| n * 2;
    ///
    /// let zoom = conjoin::rebuild!(Size { width: double, height: double });
    /// assert_eq!(zoom.apply(Size { width: 1, height: 2 }).height, 4);
    /// assert_eq!([Size { width: 3, height: 0 }].map(zoom.into_fn())[0].width, 6);
    /// ```
    Operator<T>
}

impl<T, Node: Operate<T>> Operator<T, Node> {
    /// Passes each part of `value` through its function, from left to right.
    pub fn apply(&self, value: T) -> T {
        self.0.operate(value)
    }

    /// Turns it into a closure.
    pub fn into_fn(self) -> impl Fn(T) -> T {
        move |value| self.apply(value)
    }
}

pub trait Operate<T> {
    fn operate(&self, value: T) -> T;
}

impl<T, F: Fn(T) -> T> Operate<T> for F {
    fn operate(&self, value: T) -> T {
        self(value)
    }
}

impl<T, Node: Operate<T>> Operate<T> for Operator<T, Node> {
    fn operate(&self, value: T) -> T {
        self.apply(value)
    }
}

impl<T, U, A: Operate<T>, B: Operate<U>> Operate<(T, U)> for Both<A, B> {
    fn operate(&self, (left, right): (T, U)) -> (T, U) {
        (self.0.operate(left), self.1.operate(right))
    }
}

impl<Parts, A: Operate<Parts>, S: Shape<Parts>> Operate<S::Whole>
    for Adapted<Operator<Parts, A>, S>
{
    fn operate(&self, whole: S::Whole) -> S::Whole {
        self.1.build(self.0.apply(self.1.split(whole)))
    }
}

#[diagnostic::do_not_recommend]
impl<T, F: Fn(T) -> T> Handles<Operators, T> for F {}
impl<T, Node> Handles<Operators, T> for Operator<T, Node> {}

impl<A, B> Zip<A, B> for Operators {
    type Output = Both<A, B>;

    fn zip(left: A, right: B) -> Both<A, B> {
        Both(left, right)
    }
}

impl<A, Whole, N, Split, Build, Flat> Imap<A, ShapeFns<Whole, N, Split, Build>> for Operators
where
    Split: Fn(Whole) -> Flat,
    Flat: Chain,
{
    type Output =
        Operator<Whole, Adapted<Operator<Flat::Nested, A>, ShapeFns<Whole, N, Split, Build>>>;

    fn imap(input: A, shape: ShapeFns<Whole, N, Split, Build>) -> Self::Output {
        Operator::wrap(Adapted(Operator::wrap(input), shape))
    }
}
