//! What the iterators of the sets share.

use alloc::vec::Vec;

use crate::engine::pool::Key;

/// A set's members, to be given from the latest push to the earliest.
///
/// Programs rely on that order to `find` a member before an older one that it has replaced. A pool
/// does not keep it, as that would slow every push and every finish.
pub(super) struct Listed<T>(Vec<(u64, T)>);

impl<T> Listed<T> {
    pub(super) fn new(len: usize, members: impl Iterator<Item = (Key, T)>) -> Self {
        let mut list = Vec::with_capacity(len);
        list.extend(members.map(|(key, member)| (key.serial(), member)));
        list.sort_unstable_by_key(|&(serial, _)| serial);
        Self(list)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn take_next(&mut self) -> Option<T> {
        Some(self.0.pop()?.1)
    }
}

/// Defines an iterator over a list of `$Held`, each of which `$convert` makes into an `$Item`.
macro_rules! iterator {
    (
        $(#[$doc:meta])*
        $Name:ident<$($a:lifetime,)? $M:ident $(: $bound:ident)?>, $Held:ty => $Item:ty, $convert:expr
    ) => {
        $(#[$doc])*
        pub struct $Name<$($a,)? $M>($crate::compat::iterators::Listed<$Held>);

        impl<$($a,)? $M $(: $bound)?> Iterator for $Name<$($a,)? $M> {
            type Item = $Item;

            fn next(&mut self) -> Option<$Item> {
                self.0.take_next().map($convert)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.0.len(), Some(self.0.len()))
            }
        }

        impl<$($a,)? $M $(: $bound)?> ExactSizeIterator for $Name<$($a,)? $M> {}

        impl<$($a,)? $M> core::fmt::Debug for $Name<$($a,)? $M> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($Name)).field("len", &self.0.len()).finish_non_exhaustive()
            }
        }
    };
}
pub(super) use iterator;

/// Defines `Iter`, `IterMut` and `IntoIter` for a set, and the ways to get them.
macro_rules! iterators_of {
    ($Set:ident<$M:ident>) => {
        $crate::compat::iterators::iterator! {
            #[doc = concat!("The iterator of [`", stringify!($Set), "::iter`].")]
            Iter<'a, $M>, Pin<&'a $M> => &'a $M, Pin::get_ref
        }
        $crate::compat::iterators::iterator! {
            #[doc = concat!("The iterator of [`", stringify!($Set), "::iter_mut`].")]
            IterMut<'a, $M: Unpin>, Pin<&'a mut $M> => &'a mut $M, Pin::get_mut
        }
        $crate::compat::iterators::iterator! {
            #[doc = concat!("The members of a [`", stringify!($Set), "`], started or not, latest first.")]
            IntoIter<$M>, $M => $M, core::convert::identity
        }

        impl<$M> $Set<$M> {
            /// The members, from the latest push to the earliest.
            pub fn iter(&self) -> Iter<'_, $M> {
                Iter(self.set.iter())
            }

            /// The members, from the latest push to the earliest. One that has started is not polled
            /// again until it is woken, even if it is changed.
            pub fn iter_mut(&mut self) -> IterMut<'_, $M>
            where
                $M: Unpin,
            {
                IterMut(self.set.iter_mut())
            }
        }

        impl<'a, $M> IntoIterator for &'a $Set<$M> {
            type Item = &'a $M;
            type IntoIter = Iter<'a, $M>;

            fn into_iter(self) -> Iter<'a, $M> {
                self.iter()
            }
        }

        impl<'a, $M: Unpin> IntoIterator for &'a mut $Set<$M> {
            type Item = &'a mut $M;
            type IntoIter = IterMut<'a, $M>;

            fn into_iter(self) -> IterMut<'a, $M> {
                self.iter_mut()
            }
        }

        impl<$M: Unpin> IntoIterator for $Set<$M> {
            type Item = $M;
            type IntoIter = IntoIter<$M>;

            fn into_iter(self) -> IntoIter<$M> {
                IntoIter(self.set.into_members())
            }
        }
    };
}
pub(super) use iterators_of;
