//! Spawned tasks, time-outs, polling and a limiter, on tokio.

mod limiter;
mod polling;
mod spawn;
mod timeout;

pub use limiter::{Limited, Limiter, Overloaded};
pub use polling::{Polling, ZeroPeriod, poll_every};
pub use spawn::{Task, spawn, spawn_blocking, spawn_blocking_on, spawn_on};
pub use timeout::{CompleteOnTimeout, OrTimeout, TimeoutExt};
