//! Every combinator against a plain reference, under random wake orders, failures, limits and cancels.

use std::task::Poll;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use tokio_test::task;

use crate::combinators::{Combinator, Meaning, Outcome, collection_combinators, fixed_combinators};
use crate::support::probe::{End, Rig};
use crate::support::seeded;
use crate::support::settle::{react, settle};

struct Model {
    meaning: Meaning,
    limit: usize,
    /// Whether each input succeeds, once that is decided.
    released: Vec<Option<bool>>,
    started: usize,
    finished: Vec<(usize, bool)>,
}

impl Model {
    fn outcome(&self) -> Option<Outcome> {
        let len = self.released.len();
        let ids = |ok| self.finished.iter().filter(move |end| end.1 == ok).map(|end| end.0);
        let successes: Vec<_> = ids(true).map(Some).collect();
        let mut errors: Vec<_> = ids(false).collect();
        errors.sort();
        let all_done = self.finished.len() == len;
        let in_order = || (0..len).map(|id| (!errors.contains(&id)).then_some(id)).collect();
        let needed = len.div_ceil(2);
        match self.meaning {
            Meaning::FirstError if !errors.is_empty() => Some(Err(errors)),
            Meaning::AllErrors if all_done && !errors.is_empty() => Some(Err(errors)),
            Meaning::All | Meaning::FirstError | Meaning::AllErrors => {
                all_done.then(|| Ok(in_order()))
            }
            Meaning::First => match self.finished.first() {
                Some(&(id, ok)) => Some(Ok(vec![ok.then_some(id)])),
                None => all_done.then_some(Ok(vec![])),
            },
            Meaning::FirstSuccess if !successes.is_empty() => Some(Ok(successes)),
            Meaning::FirstSuccess => all_done.then_some(Err(errors)),
            Meaning::Quorum if successes.len() == needed => Some(Ok(successes)),
            Meaning::Quorum => (len - errors.len() < needed).then_some(Err(errors)),
            Meaning::Arrivals => {
                all_done.then(|| Ok(self.finished.iter().map(|end| Some(end.0)).collect()))
            }
        }
    }

    /// Goes through the inputs in order, starting those that there is room for.
    fn advance(&mut self) -> Option<Outcome> {
        for id in 0..self.released.len() {
            if self.outcome().is_some()
                || (id == self.started && id - self.finished.len() >= self.limit.max(1))
            {
                break;
            }
            self.started = self.started.max(id + 1);
            if let (Some(ok), false) =
                (self.released[id], self.finished.iter().any(|end| end.0 == id))
            {
                self.finished.push((id, ok));
            }
        }
        self.outcome()
    }
}

/// Each step releases some inputs and then lets the join run. It is cancelled after the last.
fn compare(
    combinator: Combinator,
    len: usize,
    limit: usize,
    steps: Vec<Vec<(Index, bool)>>,
    noise: Vec<Index>,
) {
    let rig = Rig::new(len);
    let limit = if combinator.takes_limit { limit } else { usize::MAX };
    let mut join = task::spawn(combinator.limited(rig.probes(), limit));
    let mut model = Model {
        meaning: combinator.meaning,
        limit,
        released: vec![None; len],
        started: 0,
        finished: vec![],
    };
    // Once inputs take turns, ties may go either way; so there, release one at a time.
    let ties = combinator.arity.is_none() && noise.is_empty();
    for (number, step) in steps.into_iter().enumerate() {
        for (pick, ok) in step.into_iter().take(if ties || number == 0 { len } else { 1 }) {
            let open: Vec<_> = (0..len).filter(|&id| model.released[id].is_none()).collect();
            if !open.is_empty() {
                let id = *pick.get(&open);
                model.released[id] = Some(ok);
                rig.release(id, if ok { End::Succeed } else { End::Fail });
            }
        }
        noise.iter().take(len).for_each(|pick| rig.wake(pick.index(len)));
        let polled = if number == 0 { settle(&mut join) } else { react(&mut join) };
        assert_eq!(polled, model.advance().map_or(Poll::Pending, Poll::Ready));
        assert!(rig.starts.borrow().iter().copied().eq(0..model.started));
        assert!(rig.inputs.iter().all(|input| !input.finished.get() || input.drops.get() == 1));
        if polled.is_ready() {
            rig.assert_all_dropped_once("at the result");
            break;
        }
    }
    drop(join);
    rig.assert_all_dropped_once("at the end");
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_combinator_matches_the_model(
        combinator in select([collection_combinators(), fixed_combinators()].concat()),
        len in prop_oneof![0..6usize, 14..20usize, 60..140usize],
        limit in prop_oneof![0..5usize, 5..80usize, Just(usize::MAX)],
        steps in select(vec![0.02, 0.5, 0.98]).prop_flat_map(|success| {
            let release = (any::<Index>(), prop::bool::weighted(success));
            prop::collection::vec(prop::collection::vec(release, 0..8), 0..50)
        }),
        noise in prop_oneof![Just(vec![]), prop::collection::vec(any::<Index>(), 1..70)],
    ) {
        compare(combinator, combinator.arity.unwrap_or(len), limit, steps, noise);
    }
}
