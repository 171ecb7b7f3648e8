//! What a request handler writes: graphs of calls, mixed errors, and time-outs.

#[path = "../support/mod.rs"]
mod support;

mod async_let;
mod causes;
mod cures;
mod dropped;
mod error;
mod forms;
mod stack;
mod waiting;
mod waiting_among_many;
