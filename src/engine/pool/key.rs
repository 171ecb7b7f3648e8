//! The name of a member of a set.

/// Names one member of a [`FutureSet`](crate::FutureSet) or a
/// [`StreamSet`](crate::stream::StreamSet).
///
/// A set never gives out the same key twice, so an old key cannot remove a new member. Keys from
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
pub struct Key {
    /// How many members the set had taken in before this one.
    pub(super) serial: u64,
    pub(super) index: u32,
}

impl Key {
    pub(crate) const fn serial(self) -> u64 {
        self.serial
    }

    pub(crate) const fn index(self) -> usize {
        self.index as usize
    }
}
