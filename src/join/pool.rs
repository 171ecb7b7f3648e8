//! A growable pool of futures on the scheduler, under `FutureSet` and the bounded maps.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::task::{Context, Poll};

use super::slot::Slot;
use crate::pinned::Arena;
use crate::wake::{Inputs, Pass, Scheduler, Step};

/// Names one future in a [`FutureSet`](crate::FutureSet).
///
/// A set never gives out the same key twice, so an old key cannot remove a new future. Keys from
/// different sets may be equal.
///
/// ```
/// let mut set = conjoin::FutureSet::new();
/// let old: conjoin::Key = set.push(std::future::ready(1));
/// set.remove(old);
///
/// assert_ne!(set.push(std::future::ready(2)), old);
/// assert!(!set.remove(old));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    serial: u64,
    index: usize,
}

/// The order in which a pool hands out outputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Insertion,
    Completion,
}

/// Who holds a slot: the serial number of its key, and whether it has had its first poll.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tenant(u64);

impl Tenant {
    const NONE: Self = Self(0);

    #[inline]
    const fn new(serial: u64, started: bool) -> Self {
        Self(serial << 1 | started as u64)
    }

    #[inline]
    const fn serial(self) -> u64 {
        self.0 >> 1
    }

    #[inline]
    const fn is_started(self) -> bool {
        self.0 & 1 == 1
    }
}

pub(crate) struct Pool<F, T> {
    // First, so that it lets go of the task before dropped inputs can wake their siblings.
    scheduler: Scheduler,
    members: Members<F, T>,
    /// Outputs handed out since woken members were last polled.
    handed_out: usize,
}

// The futures are pinned on the heap, and nothing else is pinned at all.
impl<F, T> Unpin for Pool<F, T> {}

/// Both queues may hold the keys of members that have been removed. Those are skipped.
struct Members<F, T> {
    slots: Arena<Slot<F, T>>,
    tenants: Vec<Tenant>,
    vacant: Vec<usize>,
    unstarted: VecDeque<Key>,
    /// Members in the order in which their outputs are handed out, as far as that is known.
    outgoing: VecDeque<Key>,
    order: Order,
    last_serial: u64,
    finished: usize,
    /// The member being polled. One found here at the start of a run has panicked.
    polling: Option<usize>,
}

impl<F, T> Pool<F, T> {
    pub(crate) fn new(order: Order) -> Self {
        let members = Members {
            slots: Arena::new(),
            tenants: Vec::new(),
            vacant: Vec::new(),
            unstarted: VecDeque::new(),
            outgoing: VecDeque::new(),
            order,
            last_serial: 0,
            finished: 0,
            polling: None,
        };
        Self { scheduler: Scheduler::new(), members, handed_out: 0 }
    }

    /// The members, running or finished, whose outputs have not been handed out.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.members.tenants.len() - self.members.vacant.len()
    }

    /// The members whose outputs are waiting.
    #[inline]
    pub(crate) fn finished(&self) -> usize {
        self.members.finished
    }

    #[inline]
    pub(crate) fn insert(&mut self, future: F) -> Key {
        let members = &mut self.members;
        members.last_serial += 1;
        let serial = members.last_serial;
        let tenant = Tenant::new(serial, false);
        let index = if let Some(index) = members.vacant.pop() {
            members.slots.get(index).set(Slot::new(future));
            members.tenants[index] = tenant;
            index
        } else {
            members.tenants.push(tenant);
            members.slots.push(Slot::new(future))
        };
        let key = Key { serial, index };
        members.unstarted.push_back(key);
        if members.order == Order::Insertion {
            members.outgoing.push_back(key);
        }
        key
    }

    pub(crate) fn remove(&mut self, key: Key) -> bool {
        if !holds(&self.members.tenants, key) {
            return false;
        }
        self.members.evict(key.index);
        // Otherwise the queues would grow without end in a pool that is never polled.
        let crowded = 2 * self.len() + 32;
        let Members { tenants, unstarted, outgoing, .. } = &mut self.members;
        for queue in [unstarted, outgoing] {
            if queue.len() > crowded {
                queue.retain(|key| holds(tenants, *key));
            }
        }
        true
    }

    /// Drops every member, and frees the memory.
    pub(crate) fn close(&mut self) {
        *self = Self::new(self.members.order);
    }

    /// Whether the output that is next in order has arrived.
    #[inline]
    pub(crate) fn has_output(&mut self) -> bool {
        self.members.next_out().is_some()
    }

    #[inline]
    pub(crate) fn take_output(&mut self) -> Option<(Key, T)> {
        let members = &mut self.members;
        let key = members.next_out()?;
        members.outgoing.pop_front();
        let output = members.slots.get(key.index).take()?;
        members.finished -= 1;
        members.vacate(key.index);
        self.handed_out += 1;
        Some((key, output))
    }
}

impl<F: Future<Output = T>, T> Pool<F, T> {
    /// Polls what is due. The task will be woken when there is more.
    #[inline]
    pub(crate) fn run(&mut self, cx: &mut Context<'_>) {
        self.members.evict_panicked();
        self.handed_out = 0;
        if self.len() > 0 {
            self.scheduler.run(&mut self.members, cx);
        }
    }

    /// Starts the new members. Returns `false` if the task's budget ran out first.
    #[inline]
    pub(crate) fn start(&mut self) -> bool {
        self.members.evict_panicked();
        self.members.unstarted.is_empty() || self.scheduler.start(&mut self.members) == Pass::Clear
    }

    /// Starts the new members, and gives the next output. After `None`, the task will be woken.
    #[inline]
    pub(crate) fn next_output(&mut self, cx: &mut Context<'_>) -> Option<(Key, T)> {
        // While outputs are waiting, wakes are left to pile up, as they are cheaper by the batch.
        // The count stops a supply of ready newcomers from keeping the woken waiting for ever.
        if self.handed_out < self.len() && self.has_output() {
            self.start();
        } else {
            self.run(cx);
        }
        self.take_output()
    }
}

#[inline]
fn holds(tenants: &[Tenant], key: Key) -> bool {
    tenants.get(key.index).is_some_and(|tenant| tenant.serial() == key.serial)
}

impl<F, T> Members<F, T> {
    #[inline]
    fn next_out(&mut self) -> Option<Key> {
        loop {
            let key = *self.outgoing.front()?;
            if holds(&self.tenants, key) {
                return self.slots.get(key.index).is_done().then_some(key);
            }
            self.outgoing.pop_front();
        }
    }

    #[inline]
    fn vacate(&mut self, index: usize) {
        self.tenants[index] = Tenant::NONE;
        self.vacant.push(index);
    }

    fn evict(&mut self, index: usize) {
        // The books are closed first, as the drop may panic.
        self.polling.take_if(|polling| *polling == index);
        self.finished -= usize::from(self.slots.get(index).is_done());
        self.vacate(index);
        self.slots.get(index).set(Slot::Empty);
    }

    /// A member that panicked will never finish, and must not keep the others from ending.
    #[inline]
    fn evict_panicked(&mut self) {
        if let Some(index) = self.polling {
            self.evict(index);
        }
    }
}

impl<F: Future<Output = T>, T> Inputs for Members<F, T> {
    #[inline]
    fn span(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    fn start_next(&mut self) -> Option<usize> {
        loop {
            let key = self.unstarted.pop_front()?;
            if holds(&self.tenants, key) {
                self.tenants[key.index] = Tenant::new(key.serial, true);
                return Some(key.index);
            }
        }
    }

    #[inline]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let tenant = self.tenants[index];
        // A late wake for the last tenant must not start this one out of turn.
        if !tenant.is_started() {
            return Step::Settled;
        }
        let mut slot = self.slots.get(index);
        self.polling = Some(index);
        let polled = slot.as_mut().poll_input(cx);
        self.polling = None;
        match polled {
            None => Step::Settled,
            Some(Poll::Pending) => Step::Pending,
            Some(Poll::Ready(output)) => {
                slot.set(Slot::Done { output });
                self.finished += 1;
                if self.order == Order::Completion {
                    self.outgoing.push_back(Key { serial: tenant.serial(), index });
                }
                Step::Settled
            }
        }
    }
}
