//! Lists, sets and maps.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;
#[cfg(feature = "std")]
use core::hash::{BuildHasher, Hash};
#[cfg(feature = "std")]
use std::collections::{HashMap, HashSet};

use crate::applicative::kind::{Lists, Maps, Sets};
use crate::applicative::{ApplyMut, HasKind, Map, Pairwise, Sequence, Zip};

impl Pairwise for Lists {}
impl Pairwise for Sets {}
impl Pairwise for Maps {}

/// A collection that combines as a cartesian product, given what it asks of its elements.
macro_rules! product_kind {
    ($Kind:ident: $Collection:ident<T: [$($bound:tt)*] $(, $S:ident)?>) => {
        impl<T $(, $S)?> HasKind<$Kind> for $Collection<T $(, $S)?> {}

        impl<A, B $(, $S: BuildHasher + Default)?> Zip<$Collection<A $(, $S)?>, $Collection<B $(, $S)?>> for $Kind
        where
            A: Clone + $($bound)*,
            B: Clone + $($bound)*,
        {
            type Output = $Collection<(A, B) $(, $S)?>;

            fn zip(left: $Collection<A $(, $S)?>, right: $Collection<B $(, $S)?>) -> Self::Output {
                left.iter().flat_map(|a| right.iter().map(|b| (a.clone(), b.clone()))).collect()
            }
        }

        impl<T, F $(, $S: BuildHasher + Default)?> Map<$Collection<T $(, $S)?>, F> for $Kind
        where
            F: ApplyMut<T, Output: $($bound)*>,
        {
            type Output = $Collection<F::Output $(, $S)?>;

            fn map(input: $Collection<T $(, $S)?>, mut function: F) -> Self::Output {
                input.into_iter().map(|value| function.apply_mut(value)).collect()
            }
        }
    };
}

product_kind!(Lists: Vec<T: [Sized]>);
product_kind!(Sets: BTreeSet<T: [Ord]>);
#[cfg(feature = "std")]
product_kind!(Sets: HashSet<T: [Eq + Hash], S>);

/// A map that combines on the keys that all have, given what it asks of its keys.
macro_rules! keyed_kind {
    ($Collection:ident<K: [$($bound:tt)*] $(, $S:ident)?>) => {
        impl<K, T $(, $S)?> HasKind<Maps> for $Collection<K, T $(, $S)?> {}

        impl<K: $($bound)*, A, B $(, $S: BuildHasher + Default)?>
            Zip<$Collection<K, A $(, $S)?>, $Collection<K, B $(, $S)?>> for Maps
        {
            type Output = $Collection<K, (A, B) $(, $S)?>;

            fn zip(left: $Collection<K, A $(, $S)?>, mut right: $Collection<K, B $(, $S)?>) -> Self::Output {
                left.into_iter().filter_map(|(key, a)| right.remove(&key).map(|b| (key, (a, b)))).collect()
            }
        }

        impl<K: $($bound)*, T, F: ApplyMut<T> $(, $S: BuildHasher + Default)?>
            Map<$Collection<K, T $(, $S)?>, F> for Maps
        {
            type Output = $Collection<K, F::Output $(, $S)?>;

            fn map(input: $Collection<K, T $(, $S)?>, mut function: F) -> Self::Output {
                input.into_iter().map(|(key, value)| (key, function.apply_mut(value))).collect()
            }
        }
    };
}

keyed_kind!(BTreeMap<K: [Ord]>);
#[cfg(feature = "std")]
keyed_kind!(HashMap<K: [Eq + Hash], S>);

impl<T: Clone> Sequence<Vec<T>> for Lists {
    type Output = Vec<Vec<T>>;

    fn sequence(inputs: impl Iterator<Item = Vec<T>>) -> Self::Output {
        inputs.fold(alloc::vec![Vec::new()], |rows, choices| {
            let extend = |(mut row, choice): (Vec<T>, T)| {
                row.push(choice);
                row
            };
            Self::zip(rows, choices).into_iter().map(extend).collect()
        })
    }
}
