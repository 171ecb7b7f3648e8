//! A list of pinned members, filled once.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::iter;
use core::pin::Pin;

use super::{Extract, ExtractRow, Inspect, InspectRow};

/// A size hint up to this costs little even if it is wrong.
const FEW: usize = 16;

/// The buffer is never resized, so its members never move.
pub struct PinnedVec<M>(Box<[M]>);

// Moving the handle leaves the members where they are.
impl<M> Unpin for PinnedVec<M> {}

impl<M> PinnedVec<M> {
    pub(crate) fn empty() -> Self {
        Self(Box::default())
    }

    /// Drains `members`. Unlike `collect`, it survives a size hint that is far too large.
    #[inline(always)]
    pub(crate) fn drain_from(mut members: impl Iterator<Item = M>) -> Self {
        let hinted = members.size_hint().0;
        if hinted > FEW {
            return Self(drain_many(members, hinted));
        }
        let mut list = Vec::with_capacity(hinted);
        while list.len() < list.capacity() {
            let Some(member) = members.next() else { return Self(finish(list, iter::empty())) };
            list.push(member);
        }
        match members.next() {
            None => Self(list.into_boxed_slice()),
            Some(unhinted) => Self(finish(list, iter::once(unhinted).chain(members))),
        }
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

#[inline(never)]
fn drain_many<M>(mut members: impl Iterator<Item = M>, hinted: usize) -> Box<[M]> {
    let mut list = Vec::new();
    let room = list.try_reserve_exact(hinted).map_or(0, |()| hinted);
    // `extend` builds each member in place, where `push` would copy it.
    list.extend(members.by_ref().take(room));
    if list.len() == room { finish(list, members) } else { list.into_boxed_slice() }
}

/// It takes the list by value, so that a short one can stay in registers.
#[inline(never)]
fn finish<M>(mut list: Vec<M>, rest: impl Iterator<Item = M>) -> Box<[M]> {
    rest.for_each(|member| list.push(member));
    list.into_boxed_slice()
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
        // SAFETY: PIN. The buffer is never resized, and `Box` drops its members in place.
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
