//! A pool's slots, and the queues that say which starts and which leaves next.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::task::{Context, Poll};

use super::Order;
use super::tenant::{Key, Stay, Tenant};
use crate::engine::slot::Slot;
use crate::pinned::Arena;
use crate::wake::{Inputs, Step};

const NOBODY: usize = usize::MAX;

pub(super) struct Members<F, T> {
    slots: Arena<Slot<F, T>>,
    tenants: Vec<Tenant>,
    vacant: Vec<u32>,
    pub(super) unstarted: VecDeque<Key>,
    /// Members in the order in which their outputs are handed out, as far as that is known.
    outgoing: VecDeque<Key>,
    /// Some member has been evicted, so the queues may hold keys that are to be skipped.
    has_evicted: bool,
    pub(super) order: Order,
    pub(super) len: usize,
    pub(super) finished: usize,
    /// The member being polled. One found here at any other time has panicked.
    polling: usize,
}

impl<F, T> Members<F, T> {
    pub(super) const fn new(order: Order) -> Self {
        Self {
            slots: Arena::new(),
            tenants: Vec::new(),
            vacant: Vec::new(),
            unstarted: VecDeque::new(),
            outgoing: VecDeque::new(),
            has_evicted: false,
            order,
            len: 0,
            finished: 0,
            polling: NOBODY,
        }
    }

    #[inline(always)]
    pub(super) fn admit(&mut self, future: F, stay: Stay) -> Key {
        let (index, tenant) = match self.vacant.pop() {
            Some(index) => (index as usize, self.tenants[index as usize].with(stay)),
            None => (self.add_slot(), Tenant::FIRST.with(stay)),
        };
        self.slots.get(index).set(Slot::new(future));
        self.tenants[index] = tenant;
        self.len += 1;
        if self.order == Order::Insertion {
            self.outgoing.push_back(tenant.key(index));
        }
        tenant.key(index)
    }

    /// The member whose output is to be handed out next, be it finished or not.
    #[inline(always)]
    fn next_to_leave(&mut self) -> Option<Key> {
        if self.has_evicted {
            skip_evicted(&mut self.outgoing, &self.tenants);
        }
        self.outgoing.front().copied()
    }

    pub(super) fn has_output(&mut self) -> bool {
        self.next_to_leave().is_some_and(|key| self.slots.get(key.index()).is_done())
    }

    #[inline(always)]
    pub(super) fn take_output(&mut self) -> Option<(Key, T)> {
        let key = self.next_to_leave()?;
        let output = self.slots.get(key.index()).take()?;
        self.outgoing.pop_front();
        self.finished -= 1;
        self.vacate(key.index());
        Some((key, output))
    }

    pub(super) fn remove(&mut self, key: Key) -> bool {
        if !self.tenants.get(key.index()).is_some_and(|tenant| tenant.has(key)) {
            return false;
        }
        self.evict(key.index());
        // Otherwise the queues would grow without end in a pool that is never polled.
        for queue in [&mut self.unstarted, &mut self.outgoing] {
            if queue.len() > 2 * self.len + 32 {
                queue.retain(|key| self.tenants[key.index()].has(*key));
            }
        }
        true
    }

    /// A member that panicked will never finish, and must not keep the others from ending.
    #[inline]
    pub(super) fn evict_panicked(&mut self) {
        if self.polling != NOBODY {
            self.evict(self.polling);
        }
    }

    #[cold]
    fn evict(&mut self, index: usize) {
        // The books are closed first, as the drop may panic.
        if self.polling == index {
            self.polling = NOBODY;
        }
        self.has_evicted = true;
        self.finished -= usize::from(self.slots.get(index).is_done());
        self.vacate(index);
        self.slots.get(index).set(Slot::Empty);
    }

    #[inline]
    fn add_slot(&mut self) -> usize {
        let index = self.tenants.len();
        assert!(u32::try_from(index).is_ok(), "too many futures in one set");
        self.slots.reach(index, || Slot::Empty);
        self.tenants.push(Tenant::FIRST);
        index
    }

    #[inline(always)]
    fn vacate(&mut self, index: usize) {
        self.len -= 1;
        let tenant = &mut self.tenants[index];
        if let Some(vacancy) = tenant.successor() {
            *tenant = vacancy;
            self.vacant.push(index as u32);
        } else {
            // The slot is retired, so that no key is ever given out twice.
            *tenant = tenant.with(Stay::Vacant);
        }
    }
}

fn skip_evicted(queue: &mut VecDeque<Key>, tenants: &[Tenant]) {
    while queue.front().is_some_and(|key| !tenants[key.index()].has(*key)) {
        queue.pop_front();
    }
}

impl<F: Future<Output = T>, T> Inputs for Members<F, T> {
    #[inline]
    fn span(&self) -> usize {
        self.tenants.len()
    }

    #[inline(always)]
    fn start_next(&mut self) -> Option<usize> {
        if self.has_evicted {
            skip_evicted(&mut self.unstarted, &self.tenants);
        }
        let index = self.unstarted.pop_front()?.index();
        self.tenants[index] = self.tenants[index].with(Stay::Started);
        Some(index)
    }

    #[inline(always)]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let tenant = self.tenants[index];
        // A late wake for the last tenant must not start this one out of turn.
        if !tenant.is(Stay::Started) {
            return Step::Settled;
        }
        let mut slot = self.slots.get(index);
        self.polling = index;
        let polled = slot.as_mut().poll_input(cx);
        self.polling = NOBODY;
        match polled {
            None => Step::Settled,
            Some(Poll::Pending) => Step::Pending,
            Some(Poll::Ready(output)) => {
                slot.set(Slot::Done { output });
                self.finished += 1;
                if self.order == Order::Completion {
                    self.outgoing.push_back(tenant.key(index));
                }
                Step::Settled
            }
        }
    }
}
