//! How many inputs are in each state, and which are the first that wait.

use core::fmt::{self, Debug, DebugStruct};
use core::pin::Pin;
use core::task::Context;

use crate::pinned::slot::Slot;
use crate::pinned::{Inspect, Lens, Visit};
use crate::wake::Step;

/// How many waiting inputs are named.
pub(crate) const FEW: usize = 8;

/// The state of a join's inputs. It is empty if the join is over.
#[derive(Clone, Copy, Default)]
pub struct Census {
    pub(super) finished: usize,
    pub(super) not_started: usize,
    pub(super) waiting: usize,
    /// The places of the first inputs that wait, in the order in which they started.
    pub(super) first: [usize; FEW],
    /// The index that the user gave the input in the first place, which `fair` may have chosen.
    pub(super) rotated: usize,
}

impl Census {
    pub(crate) fn through<S>(lens: &Lens<S, Self>, inputs: &S) -> Self {
        let mut census = Self::default();
        lens.look(inputs, &mut census);
        census
    }

    /// Counts the next input, which has started.
    pub(crate) fn count(&mut self, is_waiting: bool) {
        if is_waiting {
            if let Some(place) = self.first.get_mut(self.waiting) {
                *place = self.finished + self.waiting;
            }
            self.waiting += 1;
        } else {
            self.finished += 1;
        }
    }

    /// A slot does not know whether its input has been polled, so its join has to say.
    pub(crate) fn started_if(self, has_started: bool) -> Self {
        if has_started { self } else { Self { not_started: self.len(), ..Self::default() } }
    }

    fn len(&self) -> usize {
        self.finished + self.not_started + self.waiting
    }

    /// The waiting inputs, each by the name that `name` gives for its index.
    pub(super) fn waiting<Name>(&self, name: impl Fn(usize) -> Name) -> impl Debug
    where
        Name: Debug + Clone,
    {
        let mut indexes = self.first.map(|place| (place + self.rotated) % self.len().max(1));
        indexes[..self.waiting.min(FEW)].sort_unstable();
        Waiting { first: indexes.map(name), len: self.waiting }
    }

    pub(crate) fn describe(&self, fields: &mut DebugStruct<'_, '_>) {
        if self.len() > 0 {
            describe(fields, self.finished as u64, Some(self.not_started), self.waiting(|i| i));
        }
    }
}

/// Adds the fields that every join, set and map has.
pub(crate) fn describe(
    fields: &mut DebugStruct<'_, '_>,
    finished: u64,
    not_started: Option<usize>,
    waiting: impl Debug,
) {
    fields.field("finished", &finished);
    if let Some(not_started) = not_started {
        fields.field("not_started", &not_started);
    }
    fields.field("waiting", &waiting);
}

/// A list of `len` inputs, which names only the first few.
pub(crate) struct Waiting<Names> {
    pub(crate) first: Names,
    pub(crate) len: usize,
}

impl<Names: Clone + IntoIterator<Item: Debug>> Debug for Waiting<Names> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_list();
        list.entries(self.first.clone().into_iter().take(self.len.min(FEW)));
        if self.len > FEW {
            list.entry(&format_args!("and {} more", self.len - FEW));
        }
        list.finish()
    }
}

/// For `Debug`, whose `&self` covers an inline slot already.
impl<F, T> Inspect<Slot<F, T>> for Census {
    fn inspect(&mut self, slot: &Slot<F, T>) {
        self.count(matches!(slot, Slot::Running { .. }));
    }
}

/// For a poll, in which no shared reference may cover a slot.
impl<F, T> Visit<Slot<F, T>> for Census {
    fn visit(&mut self, slot: Pin<&mut Slot<F, T>>, _: &mut Context<'_>) -> Step {
        self.count(slot.is_running());
        Step::Absent
    }
}
