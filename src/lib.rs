//! Join, race, limit and pipeline futures and streams, fairly and without boxing them.
//!
//! ```
//! # futures::executor::block_on(async {
//! # type Error = std::io::Error;
//! # async fn name(id: u32) -> Result<String, Error> { Ok(format!("Card {id}")) }
//! # async fn hp(id: u32) -> Result<u32, Error> { Ok(id * 10) }
//! use conjoin::{try_all_of, try_combine};
//!
//! struct Card { name: String, hp: u32 }
//!
//! // Both calls run together, and the first error ends the other.
//! let card = |id| try_combine!(Card { name: name(id), hp: hp(id) });
//!
//! // Three hundred cards, sixteen at a time, in input order.
//! let deck = try_all_of((1..=300).map(card)).limit(16).await?;
//! assert_eq!(deck[6].hp, 70);
//! # Ok::<(), Error>(()) }).unwrap();
//! ```
//!
//! The [`manual`] has [recipes](manual::recipes), a page on [errors and stopping](manual::errors), a table for those who
//! [come from futures and tokio](manual::from_futures), and the [traps](manual::limits) that remain.
//!
//! # Which function do I want?
//!
//! | You want | Of a few futures | Of a collection |
//! |---|---|---|
//! | Every output | [`combine!`], [`join()`] | [`all_of`], [`all_as_map`] |
//! | Every success, or the first error | [`try_combine!`], [`try_join`] | [`try_all_of`], [`try_all_as_map`] |
//! | The same, where calls depend on each other | [`async_let!`], [`try_async_let!`] | |
//! | Every success, or every error | [`validate!`] | [`validate_all`] |
//! | Whatever succeeds | | [`successful_as_list`], [`successful_as_list_with`] |
//! | Whatever is done in time | | [`all_of`] with [`until`](AllOf::until) |
//! | The first output; in a loop, add [`fair`](Race::fair) | [`race`] | [`any_of`] |
//! | The first success | [`race_ok`] | [`any_ok`], which can [`stagger`](AnyOk::stagger) its starts |
//! | The first k successes | | [`quorum`] |
//! | Outputs as they come | | [`in_completion_order`], or [`FutureSet`] to add more later |
//! | Another future to follow | [`combine_async!`], [`try_combine_async!`] | |
//! | One of two, chosen by a third | [`branch`] | |
//!
//! A few futures may each be of a different type, though those of a race must give the same output.
//! The functions over a collection take a [`limit`](AllOf::limit), and are
//! also methods of iterators through [`JoinExt`]. [`stream`] has zips, merges and concurrent maps,
//! [`pipeline`] runs several stages of such work, [`compat`] replaces futures' sets, and [`task`] has
//! time-outs and spawning on tokio. [One table](manual::from_futures) says which set or chain to pick.
//!
//! # What every combinator promises
//!
//! 1. **Lazy and ordered.** Nothing is polled before the first poll. Inputs start in order, unless
//!    you ask for `fair`.
//! 2. **Size changes nothing.** Results, error timing and start order are the same for a collection
//!    of two inputs or a million, whatever an iterator's size hint says.
//! 3. **Prompt drops.** An input is dropped as it finishes. Once the result is decided, the rest are
//!    dropped before it is returned.
//! 4. **Fair.** An input that uses up tokio's task budget at every poll starves no sibling, and busy
//!    streams get equal turns, unless you ask for `biased`. A new race begins at its first input,
//!    so in a loop it needs `fair`.
//! 5. **Linear.** Over a collection, polls grow with wakes, not with wakes times inputs. That holds
//!    inside `tokio::spawn` too, and with `std` however collections are nested.
//! 6. **Right wakes.** The latest waker is the one woken, and an idle combinator does not wake
//!    itself. A wake that is late, repeated or from another thread does no harm.
//! 7. **No leaks.** Nothing is leaked or dropped twice on a cancel or a panic, and inputs never move
//!    once polled.
//! 8. **No inputs, no hang.** An empty collection answers at once. A limit of 0 acts as 1, and a huge
//!    one costs no memory of its own.
//! 9. **It compiles where you put it.** Any `IntoFuture` will do, be it `!Unpin`, `!Send` or
//!    borrowing. A combinator is `Send` when its parts are, and constructors need no annotations.
//! 10. **Good citizens.** The [returned types](combinators) can be named, and are `#[must_use]` and
//!     `Debug`. Size hints are true. Joins and streams say when they are over, through `FusedFuture`
//!     and `FusedStream`. A future that is polled after that panics, and a stream gives `None`.
//!
//! A [`pipeline`] keeps these promises too. Its error is an item, so the result is decided only when
//! that has passed the last stage. The sets of [`compat`] follow futures instead, in these ways:
//!
//! - They do not yield while they have an item to give, so a stream that is always ready can starve a
//!   member that waits for another task (4).
//! - They must be polled again after a push, and may wake their task as they give an item (6).
//! - They take a `Future`, not any `IntoFuture` (9).
//!
//! A set of any sort gives `None` only while it is empty, and works again after a push.
//!
//! # Which input is stuck?
//!
//! Print a join, a race, a set or a map with `{:?}`. It counts the inputs that have finished and those
//! that have not started, and names the first eight that are waiting. The inputs need not be `Debug`.
//!
//! ```
//! # #[cfg(feature = "alloc")]
//! # futures::executor::block_on(async {
//! async fn call(id: u32) {
//!     if id == 137 { std::future::pending().await }
//! }
//!
//! let mut calls = conjoin::all_of((0..200).map(call)).limit(1);
//! # for _ in 0..200 { assert!(futures::poll!(&mut calls).is_pending()) }
//! // After a time-out around `&mut calls`:
//! assert_eq!(format!("{calls:?}"), "AllOf { finished: 137, not_started: 62, waiting: [137], .. }");
//! # });
//! ```
//!
//! | In | An input is named by |
//! |---|---|
//! | A join or a race, also one with keys | Its index among the inputs as you gave them, from 0 |
//! | A [`FutureSet`] or a [`stream::StreamSet`] | Its [`Key`] |
//! | A [`stream::StreamMap`], whose keys need not be `Debug` | How many insertions came before it |
//! | A map such as [`map_ordered`](stream::ConcurrentExt::map_ordered) | The index of its item in the source |
//!
//! A set counts all that have finished since it was made, and leaves out those that you removed. A map
//! cannot count the items that are still in its source. A [`pipeline`] lists each stage that has work. The text
//! is for people, and may change.
//!
//! With the feature `tracing` you need not change the program. A join, a race, an [`async_let!`] or
//! the run of a pipeline that was polled and is dropped with no result, say by a time-out, emits one
//! `DEBUG` event with the target `conjoin`. It gives the line that made the join, and for `async_let!`
//! the names of the statements:
//!
//! ```text
//! DEBUG conjoin: dropped while waiting kind="TryAllOf" location=src/main.rs:12:17 finished=199 not_started=0 waiting=[137]
//! ```
//!
//! Nested joins emit one event each, the outermost first. A join that ends by itself emits nothing, and
//! nor do the joins that it drops then, such as the losers of a [`race`] or the siblings of an error. A
//! join that loses in another crate's `select!` does emit one, since that looks like a time-out. Sets
//! and streams emit nothing. Nor does [`combine_async!`], once it has all of its inputs' outputs.
//!
//! # Features
//!
//! | Feature | What it adds |
//! |---|---|
//! | none | Joins, races, zips and merges of tuples and arrays, for `no_std` and with no allocation |
//! | `alloc` | Collections, sets, maps, `Vec`s of streams and [`Errors`] |
//! | `std` (default) | [Promises](promise()), [pipelines](pipeline), [`stream::StreamMap`] and cheaper wakes. It implies `alloc`. |
//! | `tokio` | [`task`], a pipeline's `spawn`, shorter waits beside a busy input, and deadlines that lose no ready value. It implies `std`. |
//! | `stage` | [`stage`], which has the methods of Java's `CompletionStage` |
//! | `tracing` | An event that says [which input was stuck](#which-input-is-stuck) when a join or a pipeline is dropped. It implies `std`. |
//! | `portable-atomic` | Support for `alloc` on targets that have no compare-and-swap |
//!
//! Nothing but [`task`] and a pipeline's `spawn` needs a particular executor.

#![no_std]
// The tour links to items of every feature.
#![cfg_attr(not(all(feature = "tokio", feature = "stage")), allow(rustdoc::broken_intra_doc_links))]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

pub mod applicative;
mod arity;
mod async_let;
#[cfg(feature = "alloc")]
mod bit_set;
pub mod combinators;
#[cfg(feature = "alloc")]
pub mod compat;
mod engine;
#[cfg(feature = "alloc")]
mod errors;
mod join;
mod pinned;
#[cfg(feature = "std")]
pub mod pipeline;
#[cfg(feature = "std")]
mod promise;
mod returned;
#[cfg(feature = "stage")]
pub mod stage;
pub mod stream;
mod stuck;
#[cfg(feature = "alloc")]
mod sync;
#[cfg(feature = "tokio")]
pub mod task;
mod tuple;
mod wake;

pub use applicative::Applicative;
#[doc(hidden)]
pub use combinators::*;
pub use join::fixed::{branch, join, race, try_join};
#[cfg(feature = "std")]
pub use promise::*;
#[cfg(feature = "alloc")]
pub use {
    engine::pool::Key,
    errors::Errors,
    join::collection::{
        JoinExt, all_as_map, all_of, any_of, any_ok, in_completion_order, quorum,
        successful_as_list, successful_as_list_with, try_all_as_map, try_all_of, validate_all,
    },
    join::fixed::race_ok,
    join::future_set::FutureSet,
};

#[doc(hidden)]
#[path = "expansion.rs"]
pub mod __private;

// It has no code. Its samples, and the README's, are run as doctests when every feature is on.
#[cfg(any(all(doc, not(doctest)), all(doctest, feature = "tokio", feature = "stage")))]
pub mod manual;
