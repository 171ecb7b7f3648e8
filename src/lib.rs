//! Combine futures and streams, fairly and without boxing them.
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
//! # Which combinator do I want?
//!
//! | You want | Of a few futures, of any types | Of a collection |
//! |---|---|---|
//! | Every output | [`combine!`], [`join()`] | [`all_of`], [`all_as_map`] |
//! | Every success, or the first error | [`try_combine!`], [`try_join`] | [`try_all_of`], [`try_all_as_map`] |
//! | Every success, or every error | [`validate!`] | [`validate_all`] |
//! | Whatever succeeds | | [`successful_as_list`], [`successful_as_list_with`] |
//! | Whatever is done in time | | [`AllOf::until`] |
//! | The first output | [`race`] | [`any_of`] |
//! | The first success | [`race_ok`] | [`any_ok`]; hedged, [`AnyOk::stagger`] |
//! | The first k successes | | [`quorum`] |
//! | Outputs as they come | | [`in_completion_order`]; growable, [`FutureSet`] |
//! | Another future to follow | [`combine_async!`], [`try_combine_async!`] | |
//! | One of two, chosen by a third | [`branch`] | |
//!
//! Every collection verb takes a [`limit`](AllOf::limit), and is also a method of iterators through
//! [`JoinExt`]. Beyond those:
//!
//! - [`stream`] zips and merges streams, and runs bounded concurrent work on one.
//! - [`promise()`] is a future that you complete by hand.
//! - [`task`] spawns, times out, polls and limits work on tokio.
//! - [`stage`] has the vocabulary of Java's `CompletionStage`.
//! - [`applicative`] brings `combine!` to options, lists, folds and your own types.
//!
//! # What every combinator promises
//!
//! 1. **Lazy and ordered.** Nothing is polled before the first poll, and inputs start in order.
//! 2. **Size changes nothing.** Results, error timing and start order are the same for two inputs
//!    or a million, whatever an iterator's size hint says.
//! 3. **Prompt drops.** An input is dropped as it finishes. Once the result is decided, the rest are
//!    dropped before it is returned.
//! 4. **Fair.** An input that uses up tokio's task budget at every poll starves no sibling, and busy
//!    streams get equal turns.
//! 5. **Linear.** Over a collection, polls grow with wakes, not with wakes times inputs: inside
//!    `tokio::spawn` too, and with `std` however collections are nested.
//! 6. **Right wakes.** The latest waker is the one woken, and an idle combinator does not wake
//!    itself. A late, repeated or foreign wake does no harm.
//! 7. **No leaks.** Nothing is leaked or dropped twice on a cancel or a panic, and inputs never move
//!    once polled.
//! 8. **No inputs, no hang.** An empty collection answers at once. A limit of 0 acts as 1, and a huge
//!    one costs no memory of its own.
//! 9. **It compiles where you put it.** Any `IntoFuture` will do, be it `!Unpin`, `!Send` or
//!    borrowing. A combinator is `Send` when its parts are, and constructors need no annotations.
//! 10. **Good citizens.** Returned types can be named, and are `#[must_use]`, `Debug` and fused.
//!     Size hints are true.
//!
//! A future that is polled after its result panics with a message that names it. A stream that has
//! ended keeps giving `None`.
//!
//! When you name a type, leave out its last parameters if they have defaults. Those defaults are not
//! part of the API.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | `no_std`, no allocation: joins, races, zips and merges of tuples and arrays |
//! | `alloc` | Collections, [`Errors`], `Vec`s of streams, bounded maps |
//! | `std` (default) | Promises, hashed kinds, and cheaper wakes. Implies `alloc` |
//! | `stage` | [`stage`], on `futures-util` |
//! | `tokio` | [`task`]. Collections also ask tokio about its budget, and so poll less. Implies `std` |
//!
//! Nothing outside [`task`] needs a particular executor.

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
mod engine;
#[cfg(feature = "alloc")]
mod errors;
mod join;
mod pinned;
#[cfg(feature = "std")]
mod promise;
mod returned;
#[cfg(feature = "stage")]
pub mod stage;
pub mod stream;
#[cfg(feature = "alloc")]
mod sync;
#[cfg(feature = "tokio")]
pub mod task;
mod tuple;
mod wake;

pub use applicative::Applicative;
#[cfg(feature = "alloc")]
pub use errors::Errors;
pub use join::fixed::*;
#[cfg(feature = "std")]
pub use promise::*;
#[cfg(feature = "alloc")]
pub use {
    engine::pool::Key,
    join::collection::*,
    join::set::FutureSet,
    join::set_next::{JoinNext, WaitNext},
};

#[doc(hidden)]
#[path = "expansion.rs"]
pub mod __private;

/// Runs the samples of the README and of the pages under `docs/` as doctests.
#[cfg(all(doctest, feature = "tokio", feature = "stage"))]
mod pages {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/from-futures.md")]
    struct FromFutures;
    #[doc = include_str!("../docs/from-java.md")]
    struct FromJava;
    #[doc = include_str!("../docs/own-kind.md")]
    struct OwnKind;
}
