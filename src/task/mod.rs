//! Spawned tasks, time-outs, polling and a limiter, on tokio.
//!
//! Time-outs and polling need a tokio runtime with timers, and `spawn_blocking` needs threads.
//!
//! To pass an error on with `?` and keep its causes, put a time limit on work with
//! [`within`](TimeoutExt::within), and convert the failure of a task with
//! [`Failure::into_error`](crate::Failure::into_error).

mod clock;
mod limiter;
mod polling;
mod relay;
mod spawn;
mod timeout;

pub use limiter::{Limited, Limiter, Overloaded};
pub use polling::{Polling, ZeroPeriod, poll_every};
pub use spawn::{Task, spawn, spawn_blocking, spawn_blocking_on, spawn_on};
pub use timeout::{CompleteOnTimeout, OrTimeout, TimeoutExt, Within};

use core::pin::Pin;

use crate::engine::slot::Slot;

/// Drops the future in `slot`. In a debug build the empty slot takes as much stack as a full one, so
/// it is made here, and not in a frame that is live while the future is polled.
fn discard<F, T>(mut slot: Pin<&mut Slot<F, T>>) {
    slot.set(Slot::Empty);
}
