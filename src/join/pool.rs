//! A growable pool of futures on the scheduler, under `FutureSet` and the bounded maps.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::task::{Context, Poll};

use super::slot::Slot;
use crate::pinned::Arena;
use crate::wake::{Inputs, Pace, Scheduler, Step, budget_is_known_spent};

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
pub struct Key(u64);

impl Key {
    #[inline]
    const fn new(index: usize, tenant: Tenant) -> Self {
        Self((tenant.generation() as u64) << 32 | index as u64)
    }

    #[inline]
    const fn index(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The order in which a pool hands out outputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Insertion,
    Completion,
}

/// Who holds a slot: how many have held it before, and in the two low bits how far this one is.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Tenant(u32);

impl Tenant {
    const VACANT: u32 = 0;
    const UNSTARTED: u32 = 1;
    const STARTED: u32 = 2;
    const FINISHED: u32 = 3;

    #[inline]
    const fn generation(self) -> u32 {
        self.0 >> 2
    }

    #[inline]
    const fn is(self, state: u32) -> bool {
        self.0 & 3 == state
    }

    #[inline]
    const fn with(self, state: u32) -> Self {
        Self(self.0 & !3 | state)
    }

    /// The vacancy that this tenant leaves. `None` if the slot has run out of generations.
    #[inline]
    fn successor(self) -> Option<Self> {
        self.with(Self::VACANT).0.checked_add(4).map(Self)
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
    vacant: Vec<u32>,
    unstarted: VecDeque<Key>,
    /// Members in the order in which their outputs are handed out, as far as that is known.
    outgoing: VecDeque<Key>,
    order: Order,
    len: usize,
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
            len: 0,
            finished: 0,
            polling: None,
        };
        Self { scheduler: Scheduler::new(), members, handed_out: 0 }
    }

    /// The members, running or finished, whose outputs have not been handed out.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.members.len
    }

    /// The members whose outputs are waiting.
    #[inline]
    pub(crate) fn finished(&self) -> usize {
        self.members.finished
    }

    /// Adds a future, to be started by the next poll.
    #[inline(always)]
    pub(crate) fn insert(&mut self, future: F) -> Key {
        let key = self.members.admit(future, Tenant::UNSTARTED);
        self.members.unstarted.push_back(key);
        key
    }

    pub(crate) fn remove(&mut self, key: Key) -> bool {
        if !holds(&self.members.tenants, key) {
            return false;
        }
        self.members.evict(key.index());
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

    #[inline(always)]
    fn take_output(&mut self, key: Key) -> Option<(Key, T)> {
        let members = &mut self.members;
        let output = members.slots.get(key.index()).take()?;
        members.outgoing.pop_front();
        members.finished -= 1;
        members.vacate(key.index());
        self.handed_out += 1;
        Some((key, output))
    }
}

impl<F: Future<Output = T>, T> Pool<F, T> {
    /// Polls what is due. The task will be woken when there is more.
    pub(crate) fn run(&mut self, cx: &mut Context<'_>) {
        self.members.evict_panicked();
        self.handed_out = 0;
        if self.len() > 0 {
            self.scheduler.run(&mut self.members, Pace::Yielding, cx);
        }
    }

    /// Adds a future and starts it. Returns `false` if the task's budget has run out.
    #[inline(always)]
    pub(crate) fn launch(&mut self, future: F) -> bool {
        self.members.evict_panicked();
        let key = self.members.admit(future, Tenant::STARTED);
        self.scheduler.start(&mut self.members, key.index())
    }

    /// Starts the new members, and gives the next output. After `None`, the task will be woken.
    #[inline(always)]
    pub(crate) fn next_output(&mut self, cx: &mut Context<'_>) -> Option<(Key, T)> {
        // While outputs are waiting, wakes are left to pile up, as they are cheaper by the batch.
        // The count stops a supply of ready newcomers from keeping the woken waiting for ever.
        let can_wait = self.handed_out < self.len()
            && (self.members.unstarted.is_empty() || budget_is_known_spent());
        let key = match self.members.next_out() {
            Some(key) if can_wait => key,
            _ => {
                self.run(cx);
                self.members.next_out()?
            }
        };
        self.take_output(key)
    }
}

#[inline]
fn holds(tenants: &[Tenant], key: Key) -> bool {
    let tenant = tenants.get(key.index());
    tenant.is_some_and(|&tenant| !tenant.is(Tenant::VACANT) && Key::new(key.index(), tenant) == key)
}

impl<F, T> Members<F, T> {
    #[inline(always)]
    fn admit(&mut self, future: F, state: u32) -> Key {
        let index = self.vacant.pop().unwrap_or_else(|| self.add_slot()) as usize;
        let tenant = self.tenants[index].with(state);
        self.tenants[index] = tenant;
        self.slots.get(index).set(Slot::new(future));
        self.len += 1;
        let key = Key::new(index, tenant);
        if self.order == Order::Insertion {
            self.outgoing.push_back(key);
        }
        key
    }

    #[inline(always)]
    fn next_out(&mut self) -> Option<Key> {
        loop {
            let key = *self.outgoing.front()?;
            if holds(&self.tenants, key) {
                return self.tenants[key.index()].is(Tenant::FINISHED).then_some(key);
            }
            self.outgoing.pop_front();
        }
    }

    #[inline]
    fn add_slot(&mut self) -> u32 {
        let index = self.tenants.len();
        let narrow = u32::try_from(index).expect("a set holds fewer than 2^32 futures");
        self.slots.reach(index, || Slot::Empty);
        self.tenants.push(Tenant(Tenant::VACANT));
        narrow
    }

    #[inline]
    fn vacate(&mut self, index: usize) {
        self.len -= 1;
        let tenant = &mut self.tenants[index];
        if let Some(vacancy) = tenant.successor() {
            *tenant = vacancy;
            self.vacant.push(index as u32);
        } else {
            // The slot is retired, so that no key is ever given out twice.
            *tenant = tenant.with(Tenant::VACANT);
        }
    }

    fn evict(&mut self, index: usize) {
        // The books are closed first, as the drop may panic.
        self.polling.take_if(|polling| *polling == index);
        self.finished -= usize::from(self.tenants[index].is(Tenant::FINISHED));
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
        self.tenants.len()
    }

    #[inline(always)]
    fn start_next(&mut self) -> Option<usize> {
        loop {
            let key = self.unstarted.pop_front()?;
            if holds(&self.tenants, key) {
                let tenant = &mut self.tenants[key.index()];
                *tenant = tenant.with(Tenant::STARTED);
                return Some(key.index());
            }
        }
    }

    #[inline(always)]
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step {
        let tenant = self.tenants[index];
        // A late wake for the last tenant must not start this one out of turn.
        if !tenant.is(Tenant::STARTED) {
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
                self.tenants[index] = tenant.with(Tenant::FINISHED);
                self.finished += 1;
                if self.order == Order::Completion {
                    self.outgoing.push_back(Key::new(index, tenant));
                }
                Step::Settled
            }
        }
    }
}
