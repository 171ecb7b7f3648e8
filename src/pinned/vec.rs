//! A list of pinned members, filled once.

use alloc::vec::Vec;
use core::pin::Pin;

use super::{Extract, ExtractRow, Inspect, InspectRow};

/// A size hint up to this costs little even if it is wrong.
const FEW: usize = 4096;

/// The buffer is never resized, so its members never move.
pub struct PinnedVec<M> {
    members: Vec<M>,
    /// A member has been handed out.
    is_pinned: bool,
}

// Moving the handle leaves the members where they are.
impl<M> Unpin for PinnedVec<M> {}

impl<M> PinnedVec<M> {
    pub(crate) const fn empty() -> Self {
        Self { members: Vec::new(), is_pinned: false }
    }

    /// Drains `members`. Unlike `collect`, it survives a size hint that is far too large.
    #[inline]
    pub(crate) fn drain_from(members: impl Iterator<Item = M>) -> Self {
        let mut list = with_room_for::<M>(members.size_hint().0);
        members.for_each(|member| list.push(member));
        if list.capacity() / 2 > list.len() {
            list.shrink_to_fit();
        }
        Self { members: list, is_pinned: false }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// Moves the members round unless they are pinned by now, and says whether it did.
    pub(crate) fn rotate_left(&mut self, places: usize) -> bool {
        if !self.is_pinned {
            self.members.rotate_left(places);
        }
        !self.is_pinned
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, index: usize) -> Pin<&mut M> {
        assert!(index < self.members.len());
        self.is_pinned = true;
        // SAFETY: PIN. The index is in range, the members no longer move, and `Vec` drops them in place.
        unsafe { Pin::new_unchecked(&mut *self.members.as_mut_ptr().add(index)) }
    }
}

#[inline]
fn with_room_for<M>(hinted: usize) -> Vec<M> {
    if hinted <= FEW {
        return Vec::with_capacity(hinted);
    }
    let mut list = Vec::new();
    // If this fails, the list grows as it is filled.
    let _ = list.try_reserve_exact(hinted);
    list
}

impl<X: Extract<M>, M> ExtractRow<X> for PinnedVec<M> {
    type Values = Vec<X::Value>;

    fn extract_each(self: Pin<&mut Self>) -> Self::Values {
        let members = self.get_mut();
        (0..members.len()).map(|index| X::extract(members.get(index))).collect()
    }
}

impl<I: Inspect<M>, M> InspectRow<I> for PinnedVec<M> {
    fn inspect_each(&self, inspector: &mut I) {
        self.members.iter().for_each(|member| inspector.inspect(member));
    }
}
