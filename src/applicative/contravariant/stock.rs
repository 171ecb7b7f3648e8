//! Predicates, comparators and measures.

use core::cmp::Ordering;

use super::{Contramap, Getter};
use crate::applicative::kind::{Comparators, Measures, Predicates};
use crate::applicative::node::{Adapted, Both, function_wrapper};
use crate::applicative::{Handles, Zip};

/// Makes a wrapper a contravariant kind: both operations only build nodes.
macro_rules! contravariant_kind {
    ($Kind:ident, $Name:ident) => {
        impl<T: ?Sized, Node> Handles<$Kind, T> for $Name<T, Node> {}

        impl<T: ?Sized, A, B> Zip<$Name<T, A>, $Name<T, B>> for $Kind {
            type Output = $Name<T, Both<A, B>>;

            fn zip(left: $Name<T, A>, right: $Name<T, B>) -> Self::Output {
                $Name::wrap(Both(left.0, right.0))
            }
        }

        impl<A, G: Getter> Contramap<A, G> for $Kind {
            type Output = $Name<G::Whole, Adapted<A, G>>;

            fn contramap(input: A, getter: G) -> Self::Output {
                $Name::wrap(Adapted(input, getter))
            }
        }
    };
}

function_wrapper! {
    /// The predicate that [`divide!`](crate::divide) makes out of several. It holds if all of them
    /// do.
    ///
    /// They are tried from left to right, and none after the first that fails.
    ///
    /// ```
    /// struct Point { x: i32, y: i32 }
    /// let positive = |n: &i32| *n > 0;
    ///
    /// let in_quadrant = conjoin::divide!(Point { x: positive, y: positive });
    /// assert!(!in_quadrant.test(&Point { x: 1, y: -1 }));
    ///
    /// let mut points = vec![Point { x: 1, y: 1 }, Point { x: 0, y: 1 }];
    /// points.retain(in_quadrant.into_fn());
    /// assert_eq!(points.len(), 1);
    /// ```
    Predicate<T>
}
contravariant_kind!(Predicates, Predicate);

#[diagnostic::do_not_recommend]
impl<T: ?Sized, F: Fn(&T) -> bool> Handles<Predicates, T> for F {}

impl<T: ?Sized, Node: Test<T>> Predicate<T, Node> {
    /// Returns whether `value` passes every predicate.
    pub fn test(&self, value: &T) -> bool {
        self.0.passes(value)
    }

    /// Turns it into a closure.
    pub fn into_fn(self) -> impl Fn(&T) -> bool {
        move |value| self.test(value)
    }
}

pub trait Test<T: ?Sized> {
    fn passes(&self, value: &T) -> bool;
}

impl<T: ?Sized, F: Fn(&T) -> bool> Test<T> for F {
    fn passes(&self, value: &T) -> bool {
        self(value)
    }
}

impl<T: ?Sized, Node: Test<T>> Test<T> for Predicate<T, Node> {
    fn passes(&self, value: &T) -> bool {
        self.test(value)
    }
}

impl<T: ?Sized, A: Test<T>, B: Test<T>> Test<T> for Both<A, B> {
    fn passes(&self, value: &T) -> bool {
        self.0.passes(value) && self.1.passes(value)
    }
}

impl<A: Test<G::Part>, G: Getter> Test<G::Whole> for Adapted<A, G> {
    fn passes(&self, whole: &G::Whole) -> bool {
        self.1.with_part(whole, |part| self.0.passes(part))
    }
}

function_wrapper! {
    /// The comparator that [`divide!`](crate::divide) makes out of several. The first of them that
    /// sees a difference decides the order.
    ///
    /// ```
    /// #[derive(Debug, PartialEq)]
    /// struct Card { name: &'static str, hp: u32 }
    /// let strongest_first = |a: &u32, b: &u32| b.cmp(a);
    ///
    /// let order = conjoin::divide!(Card { hp: strongest_first, name: str::cmp });
    ///
    /// let mut cards = [Card { name: "Zubat", hp: 40 }, Card { name: "Abra", hp: 40 }, Card { name: "Onix", hp: 90 }];
    /// assert!(order.compare(&cards[0], &cards[1]).is_gt());
    /// cards.sort_by(order.into_fn());
    /// assert_eq!(cards.map(|card| card.name), ["Onix", "Abra", "Zubat"]);
    /// ```
    Comparator<T>
}
contravariant_kind!(Comparators, Comparator);

#[diagnostic::do_not_recommend]
impl<T: ?Sized, F: Fn(&T, &T) -> Ordering> Handles<Comparators, T> for F {}

impl<T: ?Sized, Node: Rank<T>> Comparator<T, Node> {
    /// Returns the ordering of `a` relative to `b`.
    pub fn compare(&self, a: &T, b: &T) -> Ordering {
        self.0.rank(a, b)
    }

    /// Turns it into a closure, as `sort_by` takes.
    pub fn into_fn(self) -> impl Fn(&T, &T) -> Ordering {
        move |a, b| self.compare(a, b)
    }
}

pub trait Rank<T: ?Sized> {
    fn rank(&self, a: &T, b: &T) -> Ordering;
}

impl<T: ?Sized, F: Fn(&T, &T) -> Ordering> Rank<T> for F {
    fn rank(&self, a: &T, b: &T) -> Ordering {
        self(a, b)
    }
}

impl<T: ?Sized, Node: Rank<T>> Rank<T> for Comparator<T, Node> {
    fn rank(&self, a: &T, b: &T) -> Ordering {
        self.compare(a, b)
    }
}

impl<T: ?Sized, A: Rank<T>, B: Rank<T>> Rank<T> for Both<A, B> {
    fn rank(&self, a: &T, b: &T) -> Ordering {
        self.0.rank(a, b).then_with(|| self.1.rank(a, b))
    }
}

impl<A: Rank<G::Part>, G: Getter> Rank<G::Whole> for Adapted<A, G> {
    fn rank(&self, a: &G::Whole, b: &G::Whole) -> Ordering {
        self.1.with_part(a, |a| self.1.with_part(b, |b| self.0.rank(a, b)))
    }
}

/// Wraps `function` for [`divide!`](crate::divide), so that its result for one part can be folded
/// with the results for the other parts.
///
/// ```
/// use conjoin::applicative::measure;
///
/// struct Mail { subject: String, attachment: Vec<u8> }
///
/// let sizes = conjoin::divide!(Mail { subject: measure(str::len), attachment: measure(<[u8]>::len) });
///
/// let mail = Mail { subject: "Hi".into(), attachment: vec![0; 100] };
/// assert_eq!(sizes.fold(&mail, 0, |total, size| total + size), 102);
/// ```
pub fn measure<T: ?Sized, R, F: Fn(&T) -> R>(function: F) -> Measure<T, F> {
    Measure::wrap(function)
}

function_wrapper! {
    /// One or more functions of a value, with one type of result. See [`measure`] for an example.
    Measure<T>
}
contravariant_kind!(Measures, Measure);

impl<T: ?Sized, Node: Gauge<T>> Measure<T, Node> {
    /// Folds the results for `value`, from left to right.
    pub fn fold<S>(&self, value: &T, initial: S, mut step: impl FnMut(S, Node::Reading) -> S) -> S {
        self.0.gauge(value, initial, &mut step)
    }
}

pub trait Gauge<T: ?Sized> {
    type Reading;
    fn gauge<S>(&self, value: &T, state: S, step: &mut impl FnMut(S, Self::Reading) -> S) -> S;
}

impl<T: ?Sized, R, F: Fn(&T) -> R> Gauge<T> for F {
    type Reading = R;

    fn gauge<S>(&self, value: &T, state: S, step: &mut impl FnMut(S, R) -> S) -> S {
        step(state, self(value))
    }
}

impl<T: ?Sized, Node: Gauge<T>> Gauge<T> for Measure<T, Node> {
    type Reading = Node::Reading;

    fn gauge<S>(&self, value: &T, state: S, step: &mut impl FnMut(S, Self::Reading) -> S) -> S {
        self.0.gauge(value, state, step)
    }
}

impl<T: ?Sized, A: Gauge<T>, B: Gauge<T, Reading = A::Reading>> Gauge<T> for Both<A, B> {
    type Reading = A::Reading;

    fn gauge<S>(&self, value: &T, state: S, step: &mut impl FnMut(S, Self::Reading) -> S) -> S {
        let state = self.0.gauge(value, state, step);
        self.1.gauge(value, state, step)
    }
}

impl<A: Gauge<G::Part>, G: Getter> Gauge<G::Whole> for Adapted<A, G> {
    type Reading = A::Reading;

    fn gauge<S>(
        &self,
        whole: &G::Whole,
        state: S,
        step: &mut impl FnMut(S, Self::Reading) -> S,
    ) -> S {
        self.1.with_part(whole, |part| self.0.gauge(part, state, step))
    }
}
