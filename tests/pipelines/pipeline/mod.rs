//! `conjoin::pipeline`. The promises that it shares with the maps are in the table of `promises`.

mod busy;
mod memory;
mod runners;
mod shared_lock;
mod steps;
mod through;
