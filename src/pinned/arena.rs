//! A list of pinned members that grows without moving them.

use alloc::vec::Vec;
use core::pin::Pin;

/// The size of the first chunk. Each later one is twice the size of the one before.
const FIRST_CHUNK: usize = 4;

/// A chunk is allocated at its full size and never pushed beyond it, so its members never move.
pub(crate) struct Arena<M> {
    chunks: Vec<Vec<M>>,
    len: usize,
}

// Moving the handle leaves the members where they are.
impl<M> Unpin for Arena<M> {}

impl<M> Arena<M> {
    pub(crate) const fn new() -> Self {
        Self { chunks: Vec::new(), len: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Appends `member`, and returns its index.
    #[inline]
    pub(crate) fn push(&mut self, member: M) -> usize {
        let index = self.len;
        let (chunk, _) = locate(index);
        if chunk == self.chunks.len() {
            self.chunks.push(Vec::with_capacity(FIRST_CHUNK << chunk));
        }
        self.chunks[chunk].push(member);
        self.len += 1;
        index
    }

    #[inline]
    pub(crate) fn get(&mut self, index: usize) -> Pin<&mut M> {
        let (chunk, offset) = locate(index);
        // SAFETY: PIN. No chunk is ever reallocated, and `Vec` drops its members in place.
        unsafe { Pin::new_unchecked(&mut self.chunks[chunk][offset]) }
    }
}

/// The chunk that holds `index`, and the offset within it.
#[inline]
fn locate(index: usize) -> (usize, usize) {
    let shifted = index + FIRST_CHUNK;
    let magnitude = shifted.ilog2();
    ((magnitude - FIRST_CHUNK.ilog2()) as usize, shifted - (1 << magnitude))
}
