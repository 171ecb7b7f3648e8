//! Spawned tasks, time-outs, polling and a limiter, on tokio.
//!
//! Time-outs and polling need a tokio runtime with timers, and `spawn_blocking` needs threads.
//!
//! [Errors, time-outs and stopping](crate::manual::errors) says which time-out to pick, and how to pass a
//! task's failure on.

mod bridge;
mod clock;
mod limiter;
mod polling;
mod spawn;
mod timeout;

pub use limiter::{Limited, Limiter, Overloaded};
pub use polling::{Polling, ZeroPeriod, poll_every};
pub use spawn::{Task, spawn, spawn_blocking, spawn_blocking_on, spawn_on};
pub use timeout::{CompleteOnTimeout, HoldsInterrupted, OrTimeout, TimeoutExt, Within};
