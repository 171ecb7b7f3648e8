//! The jobs of a map that lets only a few of each key run.
//!
//! An item that waits for its key is a parked member of the map's pool, so it has its place among the
//! outputs and follows the map's rules for errors. A key's *lane* says which of them starts next.
//!
//! # Invariant SLOT
//!
//! An item becomes startable only as a job of its key leaves a slot, and every startable item starts
//! before the source is read. So each has a free slot, and there are never more of them than the limit.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::hash::Hash;
use core::iter;
use core::pin::Pin;
use core::task::Context;
use std::collections::HashMap;

use pin_project_lite::pin_project;
use slab::Slab;

use crate::engine::pool::{Change, Key as Ticket, Member, Members};
use crate::pinned::Vacant;
use crate::pinned::slot::Slot;
use crate::stream::hint::Hint;
use crate::stream::maps::jobs::{FutureMaker, Halt, Jobs};

pin_project! {
    /// An item, and from its first poll on its job.
    pub(crate) struct KeyedJob<Input, Job, T> {
        input: Option<Input>,
        #[pin]
        slot: Slot<Job, T>,
        lane: usize,
        // The member that waits behind this one in its lane.
        behind: Option<Ticket>,
    }
}

impl<Input, Job, T> Vacant for KeyedJob<Input, Job, T> {
    fn vacant() -> Self {
        Self { input: None, slot: Slot::Empty, lane: 0, behind: None }
    }
}

impl<Input, Job, T> Member for KeyedJob<Input, Job, T> {
    type Output = T;

    fn take_output(self: Pin<&mut Self>) -> Option<(T, bool)> {
        self.project().slot.take_output()
    }
}

/// A key that has items.
struct Lane<K> {
    key: K,
    /// Its items that are running or startable.
    admitted: usize,
    /// The first and the last of those that wait.
    line: Option<(Ticket, Ticket)>,
}

pub(crate) struct KeyedJobs<J, G, K> {
    pub(super) jobs: J,
    key_of: G,
    most_of_a_key: usize,
    lanes: Slab<Lane<K>>,
    lane_of: HashMap<K, usize>,
    /// The lane of each job that has left its slot, until the lane has been moved on.
    left: Vec<usize>,
    /// Tickets are ordered by age.
    startable: BinaryHeap<Reverse<Ticket>>,
}

impl<J, G, K: Hash + Eq + Clone> KeyedJobs<J, G, K> {
    pub(super) fn new(jobs: J, most_of_a_key: usize, key_of: G) -> Self {
        Self {
            jobs,
            key_of,
            most_of_a_key: most_of_a_key.max(1),
            lanes: Slab::new(),
            lane_of: HashMap::new(),
            left: Vec::new(),
            startable: BinaryHeap::new(),
        }
    }

    fn open_lane(&mut self, key: K) -> usize {
        *self.lane_of.entry(key).or_insert_with_key(|key| {
            self.lanes.insert(Lane { key: key.clone(), admitted: 0, line: None })
        })
    }

    /// Admits the next item of a lane in place of a job that has left, or forgets a key that has no more.
    fn move_on<Input, Job, T>(
        &mut self,
        number: usize,
        members: &mut Members<KeyedJob<Input, Job, T>>,
    ) {
        let lane = &mut self.lanes[number];
        if let Some((first, last)) = lane.line.take() {
            let second = members.parked(first).and_then(|member| *member.project().behind);
            lane.line = second.map(|second| (second, last));
            return self.startable.push(Reverse(first));
        }
        lane.admitted -= 1;
        if lane.admitted == 0 {
            self.lane_of.remove(&lane.key);
            self.lanes.remove(number);
        }
    }
}

impl<Item, Input, Job, T, J, G, K> Jobs<Item, KeyedJob<Input, Job, T>> for KeyedJobs<J, G, K>
where
    J: Jobs<Item, Slot<Job, T>> + FutureMaker<Item, Input, Job, T>,
    G: FnMut(&Input) -> K,
    K: Hash + Eq + Clone,
{
    type Output = J::Output;

    fn launch(
        &mut self,
        item: Item,
        members: &mut Members<KeyedJob<Input, Job, T>>,
    ) -> Option<usize> {
        let input = self.jobs.accept(item)?;
        let key = (self.key_of)(&input);
        let number = self.open_lane(key);
        let member =
            || KeyedJob { input: Some(input), slot: Slot::Empty, lane: number, behind: None };
        let lane = &mut self.lanes[number];
        if lane.admitted < self.most_of_a_key {
            lane.admitted += 1;
            return Some(members.launch(member));
        }
        let newest = members.park(member);
        if let Some(last) = lane.line.and_then(|(_, last)| members.parked(last)) {
            *last.project().behind = Some(newest);
        }
        lane.line = Some((lane.line.map_or(newest, |(first, _)| first), newest));
        None
    }

    fn resume(&mut self, members: &mut Members<KeyedJob<Input, Job, T>>) -> Option<usize> {
        while let Some(number) = self.left.pop() {
            self.move_on(number, members);
        }
        iter::from_fn(|| self.startable.pop()).find_map(|Reverse(oldest)| members.unpark(oldest))
    }

    fn poll(&mut self, member: Pin<&mut KeyedJob<Input, Job, T>>, cx: &mut Context<'_>) -> Change {
        let mut member = member.project();
        // Noted beforehand, so that a job which panics makes way too.
        self.left.push(*member.lane);
        if let Some(input) = member.input.take() {
            start(member.slot.as_mut(), || self.jobs.make(input));
        }
        let change = self.jobs.poll(member.slot, cx);
        if matches!(change, Change::Pending) {
            self.left.pop();
        }
        change
    }

    fn wrap(output: T) -> J::Output {
        J::wrap(output)
    }

    fn size_hint(&self, items: Hint) -> Hint {
        self.jobs.size_hint(items)
    }

    fn halt(&self) -> Option<Halt> {
        self.jobs.halt()
    }

    fn take_last(&mut self) -> Option<J::Output> {
        self.jobs.take_last()
    }
}

/// A debug build's copies of the job are in this frame, which is gone by the time that it is polled.
fn start<Job, T>(mut slot: Pin<&mut Slot<Job, T>>, make: impl FnOnce() -> Slot<Job, T>) {
    slot.set(make());
}
