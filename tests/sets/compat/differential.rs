//! The same random steps on conjoin's sets and on futures'.
//!
//! While the order of polls is the same by the module's page, every single poll must agree. Where it
//! may differ, both sets are polled until they are idle, and must then agree.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::task::Poll;

use conjoin::compat;
use futures::stream;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use tokio_test::task::{self, Spawn};

use super::member::{Act, Item, Member, Script};
use super::subject::Subject;
use crate::support::clock::spend;
use crate::support::seeded;

#[derive(Clone, Debug)]
enum Step {
    Push {
        acts: Vec<Act>,
        copies: usize,
        is_first: bool,
    },
    /// It may pick a member that has left, whose waker is stale.
    Cue(Index, Option<Act>),
    CueAll(Option<Act>),
    Poll,
    Settle,
    TagAll,
    Rebuild,
    Clear,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let act = || prop_oneof![12 => Just(Act::Give), 3 => select(&[Act::End, Act::Yield][..]), 1 => Just(Act::Panic)];
    let cue = || prop::option::weighted(0.8, act());
    let push =
        (prop::collection::vec(act(), 0..3), select(&[1, 1, 1, 1, 1, 2, 3, 70][..]), any::<bool>());
    let step = prop_oneof![
        10 => push.prop_map(|(acts, copies, is_first)| Step::Push { acts, copies, is_first }),
        10 => (any::<Index>(), cue()).prop_map(|(index, act)| Step::Cue(index, act)),
        1 => cue().prop_map(Step::CueAll),
        14 => Just(Step::Poll),
        4 => Just(Step::Settle),
        3 => select(vec![Step::TagAll, Step::Rebuild, Step::Clear]),
    ];
    prop::collection::vec(step, 1..60)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Gave(Item),
    Panicked,
    Pending,
    Ended,
}

struct Side<S> {
    task: Spawn<S>,
    scripts: Vec<Rc<Script>>,
}

impl<S: Subject> Side<S> {
    fn new() -> Self {
        Self { task: task::spawn(S::default()), scripts: Vec::new() }
    }

    fn poll(&mut self) -> Outcome {
        match catch_unwind(AssertUnwindSafe(|| self.task.poll_next())) {
            Ok(Poll::Ready(item)) => item.map_or(Outcome::Ended, Outcome::Gave),
            Ok(Poll::Pending) => Outcome::Pending,
            Err(_) => Outcome::Panicked,
        }
    }

    fn settle(&mut self) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        for _ in 0..100_000 {
            match self.poll() {
                Outcome::Pending if self.task.is_woken() => {}
                last @ (Outcome::Pending | Outcome::Ended) => {
                    return [outcomes, vec![last]].concat();
                }
                outcome => outcomes.push(outcome),
            }
        }
        panic!("it never stops waking itself");
    }

    fn take(&mut self, step: &Step) -> Vec<Outcome> {
        match *step {
            Step::Push { ref acts, copies, is_first } => {
                for _ in 0..copies {
                    let member = Member { id: self.scripts.len(), tag: 0, script: Rc::default() };
                    acts.iter().for_each(|&act| member.script.cue(Some(act)));
                    self.scripts.push(member.script.clone());
                    if is_first { self.task.add_first(member) } else { self.task.extend([member]) }
                }
            }
            Step::Cue(index, act) => {
                self.picked(index).into_iter().for_each(|script| script.cue(act))
            }
            Step::CueAll(act) => self.scripts.iter().rev().for_each(|script| script.cue(act)),
            Step::Poll => return vec![self.poll()],
            Step::Settle => return self.settle(),
            Step::TagAll => self.task.tag_all(),
            Step::Rebuild => self.task.rebuild(),
            Step::Clear => self.task.wipe(),
        }
        Vec::new()
    }

    fn picked(&self, index: Index) -> Option<&Script> {
        (!self.scripts.is_empty()).then(|| &**index.get(&self.scripts))
    }

    /// All that can be seen between polls, but for the order of the iterators.
    fn state(&self) -> String {
        let set: &S = &self.task;
        let mut members = set.members();
        members.sort();
        let lives =
            self.scripts.iter().map(|script| (script.has_started.get(), script.drops.get()));
        format!(
            "{:?}",
            (set.sizes(), set.size_hint(), set.is_terminated(), members, Vec::from_iter(lives))
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Unordered,
    Ordered,
    Streams,
}

/// What is waiting for a poll. Only `Mixed` leaves the order open.
#[derive(Clone, Copy, PartialEq)]
enum Backlog {
    Nothing,
    Pushes,
    /// One woken member, or streams that have begun to take turns.
    Closed,
    Mixed,
}

impl Backlog {
    fn after(self, step: &Step, outcomes: &[Outcome], sort: Sort) -> Self {
        match (step, self) {
            (Step::Clear, _) => Self::Nothing,
            (Step::Push { acts, .. }, _) if acts.contains(&Act::Yield) => Self::Mixed,
            (Step::Push { .. }, Self::Nothing | Self::Pushes) => Self::Pushes,
            (Step::Cue(_, act), Self::Nothing) if *act != Some(Act::Yield) => Self::Closed,
            (Step::Push { .. } | Step::Cue(..) | Step::CueAll(_), _) => Self::Mixed,
            (Step::Rebuild, Self::Mixed) | (Step::TagAll, _) => self,
            (Step::Rebuild, _) => Self::Pushes,
            _ if matches!(outcomes.last(), Some(Outcome::Pending | Outcome::Ended)) => {
                Self::Nothing
            }
            // Streams that have taken over the places of others take their turns in those places.
            (_, Self::Pushes) if sort == Sort::Streams => Self::Mixed,
            _ => self,
        }
    }
}

/// The members take no budget, so it must not matter whether there is any.
fn compare<Ours: Subject, Theirs: Subject>(sort: Sort, steps: &[Step]) {
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    for units in [0, 128] {
        runtime.block_on(async {
            spend(units).await;
            compare_steps::<Ours, Theirs>(sort, steps);
        });
    }
}

fn compare_steps<Ours: Subject, Theirs: Subject>(sort: Sort, steps: &[Step]) {
    let (mut ours, mut theirs) = (Side::<Ours>::new(), Side::<Theirs>::new());
    let mut backlog = Backlog::Nothing;
    for step in steps {
        let is_order_open = backlog == Backlog::Mixed;
        let step = if is_order_open && matches!(step, Step::Poll) { &Step::Settle } else { step };
        let (mut got, mut expected) = (ours.take(step), theirs.take(step));
        backlog = backlog.after(step, &expected, sort);

        if sort == Sort::Ordered && expected.contains(&Outcome::Panicked) {
            // futures' queue is stuck from the lost output on.
            assert!(got.contains(&Outcome::Panicked));
            for outcomes in [&mut got, &mut expected] {
                outcomes.retain(|outcome| matches!(outcome, Outcome::Gave(_)));
            }
            assert!(got.starts_with(&expected), "{got:?} and {expected:?}");
            (got, expected) = (ours.take(&Step::Clear), theirs.take(&Step::Clear));
            backlog = Backlog::Nothing;
        }
        if sort == Sort::Streams || (sort == Sort::Unordered && is_order_open) {
            got.sort();
            expected.sort();
        }
        assert_eq!(got, expected);
        assert_eq!(ours.state(), theirs.state());
        assert!(ours.task.members().is_sorted_by(|later, earlier| later > earlier));

        let has_given_work = match *step {
            Step::Push { .. } => true,
            Step::Cue(index, _) => ours.picked(index).is_some_and(|script| script.drops.get() == 0),
            _ => false,
        };
        assert!(
            !has_given_work || ours.task.is_woken() || !theirs.task.is_woken(),
            "it would hang"
        );
    }
    drop(ours.task);
    assert!(ours.scripts.iter().all(|script| script.drops.get() == 1));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn futures_unordered_agrees(steps in steps()) {
        compare::<compat::FuturesUnordered<_>, stream::FuturesUnordered<_>>(Sort::Unordered, &steps);
    }

    #[test]
    fn futures_ordered_agrees(steps in steps()) {
        compare::<compat::FuturesOrdered<_>, stream::FuturesOrdered<_>>(Sort::Ordered, &steps);
    }

    #[test]
    fn select_all_agrees(steps in steps()) {
        compare::<compat::SelectAll<_>, stream::SelectAll<_>>(Sort::Streams, &steps);
    }
}
