//! The sets of the `futures` crate, for a program that changes only its import.
//!
//! ```
//! # futures::executor::block_on(async {
//! use conjoin::compat::FuturesUnordered; // was futures::stream::FuturesUnordered
//! use futures::StreamExt;
//!
//! let mut calls: FuturesUnordered<_> = (1..=3).map(|id| async move { id * 10 }).collect();
//! assert_eq!(calls.next().await, Some(10));
//! assert_eq!(calls.len(), 2);
//! # });
//! ```
//!
//! They have the methods, iterators and traits that futures 0.3 documents, with the same bounds or
//! looser ones. A poll stops at the first output that it can give, so nothing runs ahead. An empty
//! set allocates nothing, and members share their allocations.
//!
//! As in futures, a set must be polled again after a push. A member that is changed
//! through an iterator is not polled until it is woken. A set that always has an item to give never
//! yields to other tasks. [`FutureSet`](crate::FutureSet) and [`StreamSet`](crate::stream::StreamSet)
//! have none of these traps, and suit new code better.
//!
//! # Differences from futures
//!
//! The compiler finds these:
//!
//! - [`FuturesUnordered::push`] takes `&mut self`. A set that is pushed to through `&self` or a shared
//!   reference needs more than a `mut`: its owner's methods must take `&mut self` too.
//! - There is no `Spawn` or `LocalSpawn`.
//!
//! These show only as a program runs:
//!
//! - **The order of polls.** Members start in the order of their pushes. Members that are ready to go on
//!   are polled in the order of their places in the set, where a new member takes the first free place, and
//!   not in the order in which they became ready. So outputs that are waiting come in that order, and
//!   [sends that are queued on one channel can swap](#sends-that-swap).
//! - **Yields.** A poll may wake its task and give `Pending` before it has come to a member that is
//!   ready. futures does so once two members have woken themselves. These sets do so once 32 of their
//!   own woken members have stayed pending in one poll. A spent tokio budget does not make them yield.
//! - **Spare wakes and polls.** futures wakes its task after a poll in which every member was pending.
//!   These sets wake it at a push, a `clear` or an `into_iter` that follows `Pending`, and may do so as
//!   they give an item or pass on a panic. A member may be polled without a wake of its own.
//! - **Iterators** go from the latest push to the earliest, where futures also moves a member to the
//!   front when it polls it. Making one allocates a sorted list of the members.
//! - **Memory.** One output that comes early makes [`FuturesOrdered`] allocate room for the outputs of all
//!   the futures before it.
//! - **The order of drops**, when a set is cleared or dropped, is not specified.
//! - **After a panic** that is caught, [`FuturesOrdered`] goes on to give the later outputs, which
//!   futures' holds back for ever.
//! - **`Debug`** says how many members have finished and how many have not started, and names the first
//!   few that are waiting. They are numbered from 0 by their pushes, and anew after a `clear`.
//!
//! # Sends that swap
//!
//! futures' set gives 0, 1, 2 and 3 here. Where that order matters, send from one future.
//!
//! ```
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() {
//! use futures::{FutureExt, StreamExt};
//!
//! let (sender, mut receiver) = tokio::sync::mpsc::channel(2);
//! let mut sends = conjoin::compat::FuturesUnordered::new();
//! for burst in [0..3, 3..4] {
//!     sends.extend(burst.map(|message| sender.send(message)));
//!     while sends.next().now_or_never().is_some() {}
//! }
//!
//! let mut messages = Vec::new();
//! receiver.recv_many(&mut messages, 2).await;
//! sends.count().await;
//! receiver.recv_many(&mut messages, 2).await;
//! assert_eq!(messages, [0, 1, 3, 2]);
//! # }
//! ```

mod common;
mod futures_ordered;
pub mod futures_unordered;
mod iterators;
mod line;
pub mod select_all;

pub use futures_ordered::FuturesOrdered;
#[doc(inline)]
pub use futures_unordered::FuturesUnordered;
#[doc(inline)]
pub use select_all::{SelectAll, select_all};
