//! A list of pinned members, filled once.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::pin::Pin;

use super::slot::Slot;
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
        let mut list = match with_room_for(members.size_hint().0) {
            Some(mut list) => {
                // This builds each member in place, where `push` would copy it.
                list.extend(members);
                list
            }
            None => collect_without_hint(members),
        };
        if list.capacity() / 2 > list.len() {
            list.shrink_to_fit();
        }
        Self { members: list, is_pinned: false }
    }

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
    pub(crate) fn pinned(&mut self) -> PinnedSlice<'_, M> {
        self.is_pinned = true;
        PinnedSlice { first: self.members.as_mut_ptr(), len: self.members.len(), list: PhantomData }
    }
}

impl<F, T> PinnedVec<Slot<F, T>> {
    /// Like [`Slot::is_running`], with no reference to the slot.
    pub(crate) fn is_running(&self, index: usize) -> bool {
        // SAFETY: PIN. The index is in range, and a slot is `repr(u8)`, so it begins with its tag.
        index < self.len() && unsafe { self.members.as_ptr().add(index).cast::<u8>().read() } == 0
    }
}

/// The members of a [`PinnedVec`], borrowed. Unlike a slice, it has a length that can be read
/// without a shared reference to them.
pub(crate) struct PinnedSlice<'a, M> {
    first: *mut M,
    len: usize,
    list: PhantomData<&'a mut [M]>,
}

impl<M> PinnedSlice<'_, M> {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn get(&mut self, index: usize) -> Pin<&mut M> {
        assert!(index < self.len);
        // SAFETY: PIN. The index is in range, the members no longer move, and `Vec` drops them in place.
        unsafe { Pin::new_unchecked(&mut *self.first.add(index)) }
    }
}

fn with_room_for<M>(hinted: usize) -> Option<Vec<M>> {
    if hinted <= FEW {
        return Some(Vec::with_capacity(hinted));
    }
    let mut list = Vec::new();
    list.try_reserve_exact(hinted).ok().map(|()| list)
}

#[cold]
fn collect_without_hint<M>(members: impl Iterator<Item = M>) -> Vec<M> {
    let mut list = Vec::new();
    members.for_each(|member| list.push(member));
    list
}

impl<X: Extract<M>, M> ExtractRow<X> for PinnedVec<M> {
    type Values = Vec<X::Value>;

    fn extract_each(self: Pin<&mut Self>) -> Self::Values {
        let mut members = self.get_mut().pinned();
        (0..members.len()).map(|index| X::extract(members.get(index))).collect()
    }
}

impl<I: Inspect<M>, M> InspectRow<I> for PinnedVec<M> {
    fn inspect_each(&self, inspector: &mut I) {
        self.members.iter().for_each(|member| inspector.inspect(member));
    }
}
