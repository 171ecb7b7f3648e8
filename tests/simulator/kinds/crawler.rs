//! A user of a set, who adds and removes members as outputs come.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use conjoin::stream::{StreamMap, StreamSet};
use conjoin::{FutureSet, Key};
use futures::{Stream, StreamExt};

use super::Site;
use crate::model::{Answer, Event, Value};
use crate::probe::{AnyFuture, AnyStream, Probe};
use crate::tree::Part;
use crate::world;

pub const NEWCOMER: usize = 0;
const REMOVALS_BETWEEN_CLEARS: usize = 150;

pub trait Set: Stream<Item = (Self::Key, Value)> + Unpin {
    type Key: Copy + Unpin;

    fn add(&mut self, site: &Site, index: usize) -> Self::Key;
    fn remove(&mut self, key: Self::Key) -> bool;
    fn contains(&self, key: Self::Key) -> bool;
    fn clear(&mut self);
    fn len(&self) -> usize;
}

macro_rules! set {
    ($Set:ty, $Key:ty, $add:expr, $remove:expr, $contains:expr) => {
        impl Set for $Set {
            type Key = $Key;

            fn add(&mut self, site: &Site, index: usize) -> $Key {
                let add: fn(&mut Self, &Site, usize) -> $Key = $add;
                add(self, site, index)
            }

            fn remove(&mut self, key: $Key) -> bool {
                $remove(self, key)
            }

            fn contains(&self, key: $Key) -> bool {
                $contains(self, key)
            }

            fn clear(&mut self) {
                self.clear();
            }

            fn len(&self) -> usize {
                self.len()
            }
        }
    };
}

set!(
    FutureSet<Probe<AnyFuture>>,
    Key,
    |set, site, index| set.push(site.job(index, NEWCOMER)),
    Self::remove,
    Self::contains
);
set!(
    StreamSet<Probe<AnyStream>>,
    Key,
    |set, site, index| set.push(site.feed(index, NEWCOMER)),
    Self::remove,
    Self::contains
);
set!(
    StreamMap<usize, Probe<AnyStream>>,
    usize,
    |map, site, index| {
        map.insert(index, site.feed(index, NEWCOMER));
        index
    },
    |map: &mut Self, key| map.remove(&key),
    |map: &Self, key| map.contains_key(&key)
);

/// Begins with the inputs. For each output it pushes two of `count` newcomers, while the set has
/// fewer than `limit` members. After every `period` outputs it removes a member, or rarely all.
pub struct Crawler<S: Set> {
    site: Site,
    set: S,
    keys: Vec<S::Key>,
    outputs: usize,
}

impl<S: Set> Crawler<S> {
    pub fn new(mut set: S, site: Site) -> Self {
        let keys = (0..site.tree.inputs.len()).map(|index| set.add(&site, index)).collect();
        Self { site, set, keys, outputs: 0 }
    }

    fn push_newcomer(&mut self) {
        let tree = &self.site.tree;
        let pushed = self.keys.len() - tree.inputs.len();
        if self.set.len() < tree.most_running() && Some(pushed) < tree.count {
            self.keys.push(self.set.add(&self.site, self.keys.len()));
        }
    }

    /// The one it picks may be unstarted, running, finished or gone.
    fn remove_a_recent_member(&mut self) {
        let recent = self.keys.len().min(2 * self.set.len() + 1);
        let index = self.keys.len() - 1 - self.outputs * 7 % recent;
        if self.set.remove(self.keys[index]) {
            self.note_loss(index);
        }
    }

    fn clear(&mut self) {
        let members =
            (0..self.keys.len()).rev().filter(|&index| self.set.contains(self.keys[index]));
        members.take(self.set.len()).for_each(|index| self.note_loss(index));
        self.set.clear();
    }

    fn note_loss(&self, index: usize) {
        world::with(|world| world.tell(self.site.id, Part::Input(index), Event::Lost));
    }

    fn is_due(&self, periods: usize) -> bool {
        self.site.tree.period.is_some_and(|period| self.outputs % (period * periods) == 0)
    }
}

impl<S: Set> Stream for Crawler<S> {
    type Item = Value;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Answer> {
        let Some((_, value)) = ready!(self.set.poll_next_unpin(cx)) else {
            return Poll::Ready(None);
        };
        self.outputs += 1;
        if self.is_due(REMOVALS_BETWEEN_CLEARS) {
            self.clear();
        }
        self.push_newcomer();
        self.push_newcomer();
        if self.is_due(1) {
            self.remove_a_recent_member();
        }
        Poll::Ready(Some(value))
    }

    /// The set's own, which only the probe sees.
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.set.size_hint()
    }
}
