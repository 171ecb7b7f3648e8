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
    #[inline(always)]
    pub(crate) fn drain_from(mut members: impl Iterator<Item = M>) -> Self {
        let mut list = Vec::new();
        let room = match members.size_hint().0 {
            // The infallible way is faster, which shows for short lists.
            few @ ..=64 => {
                list = Vec::with_capacity(few);
                few
            }
            many => list.try_reserve_exact(many).map_or(0, |()| many),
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
    pub(crate) fn as_slice(&mut self) -> PinnedSlice<'_, M> {
        PinnedSlice(&mut self.0)
    }
}

/// The members of a [`PinnedVec`], borrowed.
pub(crate) struct PinnedSlice<'a, M>(&'a mut [M]);

impl<M> PinnedSlice<'_, M> {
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

    fn extract_each(self: Pin<&mut Self>) -> Self::Values {
        let mut members = self.get_mut().as_slice();
        (0..members.len()).map(|index| X::extract(members.get(index))).collect()
    }
}

impl<I: Inspect<M>, M> InspectRow<I> for PinnedVec<M> {
    fn inspect_each(&self, inspector: &mut I) {
        self.0.iter().for_each(|member| inspector.inspect(member));
    }
}
