//! A tree, and how the task that polls it behaves.

use std::fmt;
use std::sync::Arc;

use crate::gates::GATES;
use crate::grow::Grower;
use crate::random::Random;
use crate::script::{BUDGET, Step};
use crate::tree::Tree;

#[derive(Clone)]
pub struct Case {
    pub tree: Arc<Tree>,
    pub habits: Habits,
}

#[derive(Clone, Debug)]
pub struct Habits {
    /// Units of budget that the task spends before it first polls the tree.
    pub spent_at_start: usize,
    /// The task gets a new waker once in this many polls.
    pub new_waker_every: Option<usize>,
    /// What the consumer of a stream does after every so many items.
    pub pause: Option<(usize, Step)>,
    /// The poll of the task after which each gate opens, unless the runtime goes idle before that.
    pub gates_open_at: [usize; GATES],
}

impl Case {
    pub fn from_seed(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let any_units = random.between(0, BUDGET);
        let pause = random.pick(&[
            Step::YieldNow,
            Step::YieldNow,
            Step::WakeSelf(1),
            Step::SleepMillis(2),
            Step::Spend(1),
            Step::Spend(any_units),
        ]);
        let habits = Habits {
            spent_at_start: random.pick(&[0, 0, any_units, any_units, BUDGET - 1, BUDGET]),
            new_waker_every: random.pick(&[None, None, None, Some(1), Some(2), Some(7)]),
            pause: random
                .pick(&[None, None, None, Some(1), Some(1), Some(5)])
                .map(|items| (items, pause)),
            gates_open_at: [3, 3, 10, 40, 100, 300].map(|latest| random.between(1, latest)),
        };
        Self { tree: Grower::root(random), habits }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{:?}", self.tree, self.habits)
    }
}
