//! A list of pinned members, filled once.

use alloc::vec::Vec;
use core::pin::Pin;

use super::{Extract, ExtractRow, Inspect, InspectRow};

/// The buffer is never resized once it is filled, so its members never move.
pub struct PinnedVec<M>(Vec<M>);

// Moving the handle leaves the members where they are.
impl<M> Unpin for PinnedVec<M> {}

impl<M> PinnedVec<M> {
    pub(crate) const fn empty() -> Self {
        Self(Vec::new())
    }

    /// Drains `members`. Unlike `collect`, it survives a size hint that is far too large.
    #[inline]
    pub(crate) fn drain_from(mut members: impl Iterator<Item = M>) -> Self {
        let mut list = Vec::new();
        let room = match list.try_reserve_exact(members.size_hint().0) {
            Ok(()) => list.capacity(),
            Err(_) => 0,
        };
        list.extend(members.by_ref().take(room));
        if list.len() == room {
            members.for_each(|member| list.push(member));
        } else {
            list.shrink_to_fit();
        }
        Self(list)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn get(&mut self, index: usize) -> Pin<&mut M> {
        // SAFETY: PIN. The buffer is never resized, and `Vec` drops its members in place.
        unsafe { Pin::new_unchecked(&mut self.0[index]) }
    }
}

impl<X: Extract<M>, M> ExtractRow<X> for PinnedVec<M> {
    type Values = Vec<X::Value>;

    fn extract_each(mut self: Pin<&mut Self>) -> Self::Values {
        (0..self.len()).map(|index| X::extract(self.get(index))).collect()
    }
}

impl<I: Inspect<M>, M> InspectRow<I> for PinnedVec<M> {
    fn inspect_each(&self, inspector: &mut I) {
        self.0.iter().for_each(|member| inspector.inspect(member));
    }
}
