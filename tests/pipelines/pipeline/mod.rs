//! `conjoin::pipeline`. The promises that it shares with the maps are in the table of `promises`.

mod batches;
mod busy;
mod fallible_steps;
mod memory;
mod monitor;
mod per_key;
mod runners;
mod shared_lock;
mod spawned;
mod steps;
mod survey;
mod through;
mod whole_jobs;
