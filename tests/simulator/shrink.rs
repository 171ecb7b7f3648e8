//! Looks for a smaller case that breaks the same promise.

use std::sync::Arc;

use crate::case::{Case, Habits};
use crate::failure::{Broken, Failure};
use crate::kinds;
use crate::run::run;
use crate::tree::{ENDLESS, Tree};

const MOST_TRIES: usize = 300;

pub fn shrink(mut case: Case, mut failure: Failure) -> (Case, Failure) {
    // Each try might leave a thread spinning.
    if failure.broken == Broken::EndlessPoll {
        return (case, failure);
    }
    let mut next = 0;
    let mut tries_since_success = 0;
    let mut candidates = simpler_cases(&case);
    for _ in 0..MOST_TRIES {
        if tries_since_success >= candidates.len() {
            break;
        }
        let candidate = &candidates[next % candidates.len()];
        match run(candidate) {
            Err(found) if found.broken == failure.broken => {
                (case, failure) = (candidate.clone(), found);
                candidates = simpler_cases(&case);
                tries_since_success = 0;
            }
            _ => {
                next += 1;
                tries_since_success += 1;
            }
        }
    }
    (case, failure)
}

fn simpler_cases(Case { tree, habits }: &Case) -> Vec<Case> {
    let subtrees =
        tree.inputs.iter().take(4).chain(&tree.sides).filter(|child| !child.kind.is_leaf());
    let trees = subtrees.cloned().chain(simpler_trees(tree).into_iter().map(Arc::new));
    let plainer_habits = [
        habits.new_waker_every.map(|_| Habits { new_waker_every: None, ..habits.clone() }),
        habits.pause.map(|_| Habits { pause: None, ..habits.clone() }),
        (habits.spent_at_start > 0).then(|| Habits { spent_at_start: 0, ..habits.clone() }),
    ];
    let plainer =
        plainer_habits.into_iter().flatten().map(|habits| Case { tree: tree.clone(), habits });
    trees.map(|tree| Case { tree, habits: habits.clone() }).chain(plainer).collect()
}

fn simpler_trees(tree: &Tree) -> Vec<Tree> {
    let mut simpler = Vec::new();
    let mut add = |change: &dyn Fn(&mut Tree)| {
        let mut changed = tree.clone();
        change(&mut changed);
        simpler.push(changed);
    };

    let len = tree.inputs.len();
    let mut cuts = vec![0..len / 2, len / 2..len, len / 4..len / 2, len / 2..len * 3 / 4];
    if len <= 5 {
        cuts = (0..len).map(|index| index..index + 1).collect();
    }
    for cut in cuts {
        if tree.container.lengths().is_none_or(|lengths| lengths.contains(&(len - cut.len()))) {
            add(&|tree| drop(tree.inputs.drain(cut.clone())));
        }
    }

    // The members of a crowd are changed together.
    let mut distinct: Vec<&Arc<Tree>> = Vec::new();
    for child in tree.inputs.iter().chain(&tree.sides) {
        if !distinct.iter().any(|seen| Arc::ptr_eq(seen, child)) {
            distinct.push(child);
        }
    }
    for child in distinct {
        let blank = (!child.kind.is_leaf()).then(|| kinds::blank_leaf(child.kind.sort()));
        let grandchildren = child.inputs.iter().take(4).chain(&child.sides);
        let hoisted = grandchildren.filter(|below| below.kind.sort() == child.kind.sort());
        let replacements = blank.into_iter().chain(hoisted.map(|below| Tree::clone(below)));
        for replacement in replacements.chain(simpler_trees(child)).map(Arc::new) {
            add(&|tree| {
                let places = tree.inputs.iter_mut().chain(&mut tree.sides);
                places
                    .filter(|place| Arc::ptr_eq(place, child))
                    .for_each(|place| *place = replacement.clone());
            });
        }
    }

    for index in 0..tree.script.len() {
        add(&|tree| _ = tree.script.remove(index));
    }
    if let Some(limit @ 2..ENDLESS) = tree.limit {
        add(&|tree| tree.limit = Some(limit / 2));
    }
    if let Some(count @ 1..ENDLESS) = tree.count {
        add(&|tree| tree.count = Some(count / 2));
    }
    if tree.fails {
        add(&|tree| tree.fails = false);
    }
    simpler
}
