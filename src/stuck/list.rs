//! The census of a list whose inputs start in order, which can be too long to go through at each poll.

use super::census::{Census, FEW};

impl Census {
    /// Brings an earlier census of the same list, or an empty one, up to date.
    ///
    /// It goes on from where that one stopped, so a join that does this at each poll stays linear.
    pub(crate) fn recount(
        &self,
        ListCounts { len, started, finished, rotated }: ListCounts,
        is_waiting: &dyn Fn(usize) -> bool,
    ) -> Self {
        let waiting = started - finished;
        let named = &self.first[..self.waiting.min(FEW)];
        let unseen =
            if self.waiting > FEW { named[FEW - 1] + 1 } else { self.finished + self.waiting };
        let found = named.iter().copied().chain(unseen..started).filter(|index| is_waiting(*index));

        let mut first = [0; FEW];
        first.iter_mut().take(waiting).zip(found).for_each(|(place, index)| *place = index);
        Self { finished, not_started: len - started, waiting, first, rotated }
    }
}

/// How far a list has come.
pub(crate) struct ListCounts {
    pub(crate) len: usize,
    pub(crate) started: usize,
    pub(crate) finished: usize,
    pub(crate) rotated: usize,
}
