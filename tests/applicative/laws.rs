//! Identity, composition and associativity, for each kind.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::convert::identity;

use conjoin::applicative::{Fold, by_position, measure};
use conjoin::{combine, divide, rebuild};
use futures::executor::{block_on, block_on_stream};
use futures::stream::iter;
use proptest::collection::{btree_map, btree_set, hash_map, hash_set, vec};
use proptest::prelude::*;

use crate::support::seeded;

/// `$make` turns a seed into a value of the kind, and `$observe` one into something comparable.
macro_rules! covariant_laws {
    ($($kind:ident: $seeds:expr, |$seed:pat_param| $make:expr, |$value:ident| $observe:expr;)+) => {$(
        proptest! {
            #![proptest_config(seeded(64))]

            #[test]
            fn $kind(a in $seeds, b in $seeds, c in $seeds, k: u8) {
                macro_rules! of { ($from:ident) => {{ let $seed = $from.clone(); $make }}; }
                macro_rules! seen { ($combined:expr) => {{ #[allow(unused_mut)] let mut $value = $combined; $observe }}; }
                let (f, g) = (|x: u8| x.wrapping_add(k), |x: u8| x / 3);

                assert_eq!(seen!(combine!(of!(a), identity)), seen!(of!(a)), "identity");
                assert_eq!(seen!(combine!(combine!(of!(a), f), g)), seen!(combine!(of!(a), |x| g(f(x)))), "composition");

                let flat = seen!(combine!(of!(a), of!(b), of!(c), |a, b, c| [a, b, c]));
                let left = combine!(combine!(of!(a), of!(b), |a, b| (a, b)), of!(c), |(a, b), c| [a, b, c]);
                let right = combine!(of!(a), combine!(of!(b), of!(c), |b, c| (b, c)), |a, (b, c)| [a, b, c]);
                assert_eq!(seen!(left), flat, "associativity");
                assert_eq!(seen!(right), flat, "associativity");
            }
        }
    )+};
}

fn bytes() -> impl Strategy<Value = Vec<u8>> {
    vec(any::<u8>(), 0..4)
}

async fn after_yields(value: u8) -> u8 {
    for _ in 0..value % 4 {
        futures_lite::future::yield_now().await;
    }
    value
}

fn stir(state: &mut u8, by: u8) -> u8 {
    *state = state.wrapping_mul(31).wrapping_add(by);
    *state
}

covariant_laws! {
    options: any::<Option<u8>>(), |seed| seed, |value| value;
    results: any::<Result<u8, char>>(), |seed| seed, |value| value;
    lists: bytes(), |seed| seed, |value| value;
    ordered_sets: btree_set(any::<u8>(), 0..4), |seed| seed, |value| BTreeSet::from_iter(value);
    hashed_sets: hash_set(any::<u8>(), 0..4), |seed| seed, |value| HashSet::<_>::from_iter(value);
    ordered_maps: btree_map(0..4, any::<u8>(), 0..4), |seed| seed, |value| BTreeMap::from_iter(value);
    hashed_maps: hash_map(0..4, any::<u8>(), 0..4), |seed| seed, |value| HashMap::<_, _>::from_iter(value);
    iterators: bytes(), |seed| by_position(seed), |value| Vec::from_iter(value);
    futures_: any::<u8>(), |seed| after_yields(seed), |value| block_on(value);
    streams: bytes(), |seed| iter(seed), |value| Vec::from_iter(block_on_stream(value));
    generators: any::<u8>(), |by| combine!(move |state: &mut u8| stir(state, by), identity), |value| {
        let mut state = 1;
        (value.call(&mut state), state)
    };
    queries: any::<u8>(), |by| combine!(move |context: &u8| context ^ by, identity), |value| value.call(&7);
    folds: any::<u8>(), |seed| Fold::new(seed, |mut state, item| stir(&mut state, *item)), |value| value.over([1, 2, 3]);
}

type Triple = (u8, u8, u8);

fn whole(triple: &Triple) -> &Triple {
    triple
}

/// `$make` turns a seed into a value of the kind that takes a `u8`, and `$observe` tries one that
/// takes a triple on `$x` and `$y`.
macro_rules! contravariant_laws {
    ($($kind:ident: |$seed:ident| $make:expr, |$value:ident, $x:ident, $y:pat_param| $observe:expr;)+) => {$(
        proptest! {
            #![proptest_config(seeded(128))]

            #[test]
            fn $kind(a in 1..4u8, b in 1..4u8, c in 1..4u8, $x: Triple, other: Triple) {
                let $y = other;
                let of = |$seed: u8| $make;
                macro_rules! seen { ($divided:expr) => {{ let $value = $divided; $observe }}; }
                let (first, second, third) = (|t: &Triple| t.0, |t: &Triple| t.1, |t: &Triple| t.2);
                let flat = || divide!(first => of(a), second => of(b), third => of(c));

                assert_eq!(seen!(divide!(whole => flat())), seen!(flat()), "identity");
                let halve = |n: &u8| n / 2;
                let at_once = divide!(|t: &Triple| t.0 / 2 => of(a));
                assert_eq!(seen!(divide!(first => divide!(halve => of(a)))), seen!(at_once), "composition");

                let left = divide!(whole => divide!(first => of(a), second => of(b)), third => of(c));
                let right = divide!(first => of(a), whole => divide!(second => of(b), third => of(c)));
                assert_eq!(seen!(left), seen!(flat()), "associativity");
                assert_eq!(seen!(right), seen!(flat()), "associativity");
            }
        }
    )+};
}

contravariant_laws! {
    predicates: |k| move |n: &u8| n % k == 0, |value, x, _| value.test(&x);
    comparators: |k| move |a: &u8, b: &u8| -> Ordering { (a % k).cmp(&(b % k)) }, |value, x, y| value.compare(&x, &y);
    measures: |k| measure(move |n: &u8| n / k), |value, x, _| value.fold(&x, String::new(), |text, n| format!("{text} {n}"));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn operators(a: u8, b: u8, c: u8, x: Triple) {
        let of = |by: u8| move |mut n: u8| stir(&mut n, by);
        let (wrap, swap) = (|n: u8| (n,), |n: u8| (n.rotate_left(4),));
        assert_eq!(rebuild!(of(a); wrap, identity).apply(x.0), of(a)(x.0), "identity");

        let in_turn = rebuild!(rebuild!(of(a); swap, |n| n.rotate_left(4)); |n: u8| (!n,), |n| !n);
        let at_once = rebuild!(of(a); |n: u8| swap(!n), |n| !n.rotate_left(4));
        assert_eq!(in_turn.apply(x.0), at_once.apply(x.0), "composition");

        let pair = |a, b| rebuild!(of(a), of(b); identity::<(u8, u8)>, |a, b| (a, b));
        let left = rebuild!(pair(a, b), of(c); |(a, b, c): Triple| ((a, b), c), |(a, b), c| (a, b, c));
        let right = rebuild!(of(a), pair(b, c); |(a, b, c): Triple| (a, (b, c)), |a, (b, c)| (a, b, c));
        let expected = (of(a)(x.0), of(b)(x.1), of(c)(x.2));
        assert_eq!((left.apply(x), right.apply(x)), (expected, expected), "associativity");
    }
}
