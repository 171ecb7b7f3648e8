//! Events that tokio knows nothing of. To wait for one takes no budget.

use std::task::Waker;

pub const GATES: usize = 6;

#[derive(Default)]
pub struct Gate {
    pub is_open: bool,
    /// Those of leaves that have since been dropped stay, and make for late wakes.
    waiters: Vec<Waker>,
}

impl Gate {
    pub fn register(&mut self, waker: &Waker) {
        if !self.waiters.iter().any(|waiter| waiter.will_wake(waker)) {
            self.waiters.push(waker.clone());
        }
    }
}

/// Wakes all that wait at a gate, in vain if it is still shut.
pub fn rattle(gate: usize) {
    let waiters = crate::world::with(|world| std::mem::take(&mut world.gates[gate].waiters));
    waiters.into_iter().for_each(Waker::wake);
}

pub fn open(gate: usize) {
    crate::world::with(|world| world.gates[gate].is_open = true);
    rattle(gate);
}
