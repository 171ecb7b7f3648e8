//! Who holds a slot of a pool, and the keys that name them.

/// Names one future in a [`FutureSet`](crate::FutureSet).
///
/// A set never gives out the same key twice, so an old key cannot remove a new future. Keys from
/// different sets may be equal.
///
/// ```
/// let mut set = conjoin::FutureSet::new();
/// let old: conjoin::Key = set.push(std::future::ready(1));
/// set.remove(old);
///
/// assert_ne!(set.push(std::future::ready(2)), old);
/// assert!(!set.remove(old));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(u64);

impl Key {
    #[inline]
    pub(super) const fn index(self) -> usize {
        self.0 as u32 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) enum Stay {
    Vacant,
    Unstarted,
    Started,
}

/// How many have held a slot before and, in the two low bits, the [`Stay`] of this one.
#[derive(Clone, Copy)]
pub(super) struct Tenant(u32);

impl Tenant {
    pub(super) const FIRST: Self = Self(Stay::Vacant as u32);

    #[inline]
    pub(super) const fn is(self, stay: Stay) -> bool {
        self.0 & 3 == stay as u32
    }

    #[inline]
    pub(super) const fn with(self, stay: Stay) -> Self {
        Self(self.0 & !3 | stay as u32)
    }

    #[inline]
    pub(super) const fn key(self, index: usize) -> Key {
        Key((self.with(Stay::Started).0 as u64) << 32 | index as u64)
    }

    #[inline]
    pub(super) fn has(self, key: Key) -> bool {
        !self.is(Stay::Vacant) && self.key(key.index()) == key
    }

    /// The vacancy that this tenant leaves. `None` if the slot has had as many as can be told apart.
    #[inline]
    pub(super) fn successor(self) -> Option<Self> {
        self.with(Stay::Vacant).0.checked_add(4).map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_is_retired_rather_than_give_out_a_key_twice() {
        let last = Tenant(u32::MAX - 7).successor().unwrap().with(Stay::Started);
        assert!(last.has(last.key(5)) && !last.has(Tenant::FIRST.key(5)));
        assert!(last.successor().is_none());
    }
}
