//! Arithmetic on size hints that cannot overflow.

use futures_core::Stream;

use crate::engine::stream_slot::StreamSlot;
use crate::pinned::Inspect;

pub(crate) type Hint = (usize, Option<usize>);

pub(super) const NOTHING: Hint = (0, Some(0));

pub(crate) fn add(a: Hint, b: Hint) -> Hint {
    (a.0.saturating_add(b.0), a.1.zip(b.1).and_then(|(a, b)| a.checked_add(b)))
}

/// The items of a stream, a held one included.
pub(crate) fn of_slot<S: Stream, T>(slot: &StreamSlot<S, T>) -> Hint {
    let (unpulled, is_holding) = slot.size_hint();
    let held = usize::from(is_holding);
    add(unpulled, (held, Some(held)))
}

fn min(a: Hint, b: Hint) -> Hint {
    (a.0.min(b.0), a.1.into_iter().chain(b.1).min())
}

fn max(a: Hint, b: Hint) -> Hint {
    (a.0.max(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b)))
}

/// What the size hints of some streams come to.
pub struct Hints {
    /// The items of the shortest slot, a held one included.
    pub(super) shortest: Hint,
    /// The items of the longest slot, a held one included.
    pub(super) longest: Hint,
    /// The items of all streams that are yet to be pulled.
    pub(super) unpulled: Hint,
}

impl Hints {
    pub(super) const fn new() -> Self {
        Self { shortest: (usize::MAX, None), longest: NOTHING, unpulled: NOTHING }
    }
}

impl<S: Stream, T> Inspect<StreamSlot<S, T>> for Hints {
    fn inspect(&mut self, slot: &StreamSlot<S, T>) {
        let ((unpulled, _), items) = (slot.size_hint(), of_slot(slot));
        self.shortest = min(self.shortest, items);
        self.longest = max(self.longest, items);
        self.unpulled = add(self.unpulled, unpulled);
    }
}
