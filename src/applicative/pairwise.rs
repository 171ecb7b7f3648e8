//! Every arity from one binary operation.

use core::fmt;
use core::marker::PhantomData;

use super::Applicative;
use crate::tuple::{Args, ArgsMut, ArgsOnce, Chain, Nesting};

/// Lets `combine!` take 1 to 26 inputs of a [kind](crate::applicative::kind) that implements
/// [`Zip`] and [`Map`], by making that kind an [`Applicative`].
///
/// The inputs are zipped from the left, and the constructor is mapped over the nested pairs.
///
/// ```
/// use conjoin::applicative::{ApplyOnce, HasKind, Map, Pairwise, Zip};
///
/// struct Priced<T>(T, u32);
/// struct Prices;
///
/// impl Pairwise for Prices {}
/// impl<T> HasKind<Prices> for Priced<T> {}
///
/// impl<A, B> Zip<Priced<A>, Priced<B>> for Prices {
///     type Output = Priced<(A, B)>;
///     fn zip(a: Priced<A>, b: Priced<B>) -> Self::Output {
///         Priced((a.0, b.0), a.1 + b.1)
///     }
/// }
///
/// impl<T, F: ApplyOnce<T>> Map<Priced<T>, F> for Prices {
///     type Output = Priced<F::Output>;
///     fn map(priced: Priced<T>, function: F) -> Self::Output {
///         Priced(function.apply_once(priced.0), priced.1)
///     }
/// }
///
/// let lunch = conjoin::combine!(Priced("soup", 4), Priced("bread", 1), |a, b| [a, b]);
/// assert_eq!((lunch.0, lunch.1), (["soup", "bread"], 5));
/// ```
pub trait Pairwise {}

/// Says how a [kind](crate::applicative::kind) makes one of its values out of two. See [`Pairwise`]
/// for an example.
///
/// For [`combine!`](crate::combine) and [`rebuild!`](crate::rebuild), the output holds or works on
/// the pair `(a, b)`, as when two `Option`s become an `Option` of a pair. For
/// [`divide!`](crate::divide), both sides take the same type, and so does the output, as when two
/// predicates become one.
pub trait Zip<A, B> {
    /// The type of the joined value.
    type Output;

    /// Joins `left` and `right`.
    fn zip(left: A, right: B) -> Self::Output;
}

/// Says how a [kind](crate::applicative::kind) passes its contents through a function, as
/// `Option::map` does. See [`Pairwise`] for an example.
///
/// Bound `F` by [`ApplyOnce`], [`ApplyMut`] or [`Apply`], whichever asks least of the caller.
pub trait Map<A, F> {
    /// The same kind, with the function's results in it.
    type Output;

    /// Applies `function` to the contents of `input`.
    fn map(input: A, function: F) -> Self::Output;
}

/// The constructor as [`Map`] gets it, to be called at most once. See [`Pairwise`] for an example.
///
/// It stands in for `FnOnce(T)`, which stable Rust does not let a library implement. It is sealed.
pub trait ApplyOnce<T>: Sealed {
    /// What the constructor returns.
    type Output;

    /// Calls the constructor.
    fn apply_once(self, value: T) -> Self::Output;
}

/// As [`ApplyOnce`], for a kind that needs an `FnMut`.
///
/// ```
/// use conjoin::applicative::{ApplyMut, Map};
///
/// struct Stereo;
///
/// impl<T, F: ApplyMut<T>> Map<[T; 2], F> for Stereo {
///     type Output = [F::Output; 2];
///     fn map(channels: [T; 2], mut function: F) -> Self::Output {
///         channels.map(|sample| function.apply_mut(sample))
///     }
/// }
/// ```
pub trait ApplyMut<T>: ApplyOnce<T> {
    /// Calls the constructor.
    fn apply_mut(&mut self, value: T) -> Self::Output;
}

/// As [`ApplyOnce`], for a kind that needs an `Fn`.
///
/// ```
/// use conjoin::applicative::{Apply, Map};
///
/// struct Parser<T>(Box<dyn Fn(&str) -> T>);
/// struct Parsers;
///
/// impl<T: 'static, F: Apply<T> + 'static> Map<Parser<T>, F> for Parsers {
///     type Output = Parser<F::Output>;
///     fn map(parser: Parser<T>, function: F) -> Self::Output {
///         Parser(Box::new(move |text| function.apply(parser.0(text))))
///     }
/// }
/// ```
pub trait Apply<T>: ApplyMut<T> {
    /// Calls the constructor.
    fn apply(&self, value: T) -> Self::Output;
}

pub trait Sealed {}

/// Spreads nested pairs over a constructor of arity `N`.
pub struct Spread<F, N>(F, PhantomData<N>);

impl<F, N> Sealed for Spread<F, N> {}

impl<F: Clone, N> Clone for Spread<F, N> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<F, N> fmt::Debug for Spread<F, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spread").finish_non_exhaustive()
    }
}

impl<T, F, N: Nesting<T, Flat: ArgsOnce<F>>> ApplyOnce<T> for Spread<F, N> {
    type Output = <N::Flat as ArgsOnce<F>>::Output;

    fn apply_once(self, value: T) -> Self::Output {
        N::flatten(value).pass_once(self.0)
    }
}

impl<T, F, N: Nesting<T, Flat: ArgsMut<F>>> ApplyMut<T> for Spread<F, N> {
    fn apply_mut(&mut self, value: T) -> Self::Output {
        N::flatten(value).pass_mut(&mut self.0)
    }
}

impl<T, F, N: Nesting<T, Flat: Args<F>>> Apply<T> for Spread<F, N> {
    fn apply(&self, value: T) -> Self::Output {
        N::flatten(value).pass(&self.0)
    }
}

/// A [`Chain`] of inputs that `Kind` can zip from the left.
pub trait ZipChain<Kind> {
    type Zipped;
    fn zip_chain(self) -> Self::Zipped;
}

impl<Kind, Only> ZipChain<Kind> for ((), Only) {
    type Zipped = Only;

    fn zip_chain(self) -> Only {
        self.1
    }
}

impl<Kind, Earlier, Previous, Last> ZipChain<Kind> for ((Earlier, Previous), Last)
where
    (Earlier, Previous): ZipChain<Kind>,
    Kind: Zip<<(Earlier, Previous) as ZipChain<Kind>>::Zipped, Last>,
{
    type Zipped = Kind::Output;

    fn zip_chain(self) -> Kind::Output {
        Kind::zip(self.0.zip_chain(), self.1)
    }
}

/// What zipping the tuple `I` from the left gives.
pub(super) type Zipped<Kind, I> = <<I as Chain>::Chained as ZipChain<Kind>>::Zipped;

impl<Kind, I, F> Applicative<I, F> for Kind
where
    Kind: Pairwise + Map<Zipped<Kind, I>, Spread<F, I::Arity>>,
    I: Chain<Chained: ZipChain<Kind>>,
{
    type Output = Kind::Output;

    fn combine(inputs: I, constructor: F) -> Self::Output {
        Kind::map(inputs.into_chain().zip_chain(), Spread(constructor, PhantomData))
    }
}
