//! Random trees of every combinator, run inside `tokio::spawn` and held to the crate's promises.
//!
//! A [`case`] is a [`tree`] whose nodes are [`kinds`] of combinator, and whose leaves follow a
//! [`script`]. A [`probe`] around each node tells the [`world`] what happens to it. Each node's
//! results are compared with a plain [`model`] that sees its inputs finish in the order that they
//! really did, so no tie order is assumed. The [`monitor`] looks for inputs that are left waiting.
//! Random races are run apart from the trees, with and without [`padding`].
//!
//! | Variable | Meaning |
//! |---|---|
//! | `CONJOIN_CASES` | How many cases to run |
//! | `CONJOIN_SEED` | The seed of the first case. Each later case has the next |
//! | `CONJOIN_TALLY` | If set, go on after a failure, and count the failures of each sort |

#![cfg(all(feature = "std", not(miri)))]

mod case;
mod failure;
mod gates;
mod grow;
mod kinds;
mod model;
mod monitor;
mod padding;
mod probe;
mod random;
mod run;
mod script;
mod shrink;
mod task_waker;
mod tree;
mod world;

use std::collections::BTreeMap;
use std::env;

use case::Case;
use failure::Failure;

const DEFAULT_CASES: u64 = 1_000;

fn setting(name: &str) -> Option<u64> {
    let text = env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not {text:?}")))
}

fn seeds() -> impl ExactSizeIterator<Item = u64> {
    let first = setting("CONJOIN_SEED").unwrap_or(0);
    let cases = setting("CONJOIN_CASES").unwrap_or(DEFAULT_CASES) as usize;
    (0..cases).map(move |offset| first.wrapping_add(offset as u64))
}

fn report(seed: u64, failure: Failure) -> String {
    let (case, failure) = shrink::shrink(Case::from_seed(seed), failure);
    format!("CONJOIN_SEED={seed} CONJOIN_CASES=1 fails. Shrunk:\n{failure}\n{case}\n")
}

#[test]
fn random_trees_keep_the_promises() {
    let cases = seeds().len();
    let keep_going = env::var_os("CONJOIN_TALLY").is_some();

    let mut seeds_by_sort = BTreeMap::<_, Vec<u64>>::new();
    for seed in seeds() {
        let Err(failure) = run::run(&Case::from_seed(seed)) else { continue };
        assert!(keep_going, "{}", report(seed, failure));
        seeds_by_sort.entry((failure.broken, failure.culprit)).or_default().push(seed);
    }

    let tally = seeds_by_sort.iter().map(|((broken, culprit), seeds)| {
        let sample = &seeds[..seeds.len().min(6)];
        format!("{:6} {broken:?} in {culprit}, first at seeds {sample:?}\n", seeds.len())
    });
    assert!(seeds_by_sort.is_empty(), "of {cases} cases:\n{}", tally.collect::<String>());
}

#[test]
fn idle_inputs_do_not_change_who_wins_a_race() {
    for seed in seeds() {
        if let Err(objection) = padding::check(seed) {
            panic!("CONJOIN_SEED={seed} CONJOIN_CASES=1 fails:\n{objection}");
        }
    }
}
