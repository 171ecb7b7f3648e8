//! Spawned tasks, time-outs, polling and a limiter, on tokio.
//!
//! Time-outs and polling need a tokio runtime with timers, and `spawn_blocking` needs threads.
//!
//! To pass an error on with `?` and keep its causes, put a time limit on work with
//! [`within`](TimeoutExt::within), and convert the failure of a task with
//! [`Failure::into_error`](crate::Failure::into_error).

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
