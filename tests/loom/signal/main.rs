//! Model checks of the signal behind `async_let!`.
//!
//! The signal names `core` directly and is built in a `const fn`. So this crate stands in for `core`,
//! with primitives that make their loom halves when they are first used.

#![cfg(all(feature = "std", not(miri)))]

extern crate self as core;

use std::{marker, pin, ptr, task};

use loom::hint;

#[path = "../../../src/async_let/signal.rs"]
mod signal;

mod cell;
mod models;
mod sync;
#[path = "../task.rs"]
#[allow(dead_code, reason = "the models use only a part")]
mod waiting_task;
