//! Makes random trees.

use std::sync::Arc;

use crate::gates::GATES;
use crate::kinds::{self, Kind, Sort};
use crate::random::Random;
use crate::script::{BUDGET, MOST_DEPTH, Step};
use crate::tree::{Container, ENDLESS, Tree};

/// Both sides of each size at which an engine is likely to change its ways.
const LARGE_SIZES: [usize; 16] =
    [8, 9, 15, 16, 17, 30, 45, 63, 64, 65, 127, 128, 129, 200, 300, 500];

const TALLEST_TOWER: usize = 24;

pub struct Grower {
    pub random: Random,
    /// How many more levels of combinators may be added.
    depth_left: usize,
    /// How many copies there will be of the node being grown. Nested crowds must not multiply.
    copies: usize,
    /// Only a stream at the root can outlive a panic, so most other cases have none.
    allows_panics: bool,
    /// Likewise, one leaf that never finishes keeps most trees from giving a result.
    allows_endless: bool,
    /// Streams never end, and leaves do little but compete for budget. Starving takes that long.
    is_busy: bool,
    /// Leaves may nest `cooperative`. Half of the cases have none, so that tokio says when it refuses.
    nests: bool,
    /// Most leaves wake themselves, so that the inputs of a combinator soon lose their order.
    is_restless: bool,
}

impl Grower {
    pub fn root(mut random: Random) -> Arc<Tree> {
        let sort = random.pick(&[Sort::Future, Sort::Stream]);
        let mut grower = Self::new(random, sort);
        if grower.random.one_in(10) { grower.tower() } else { grower.combinator(sort) }
    }

    fn new(mut random: Random, sort: Sort) -> Self {
        let is_busy = random.one_in(if sort == Sort::Stream { 3 } else { 8 });
        Self {
            depth_left: random.pick(&[1, 1, 1, 2, 2, 3]),
            copies: 1,
            allows_panics: random.one_in(if sort == Sort::Stream { 4 } else { 12 }),
            allows_endless: is_busy || random.one_in(3),
            is_busy,
            nests: random.one_in(2),
            is_restless: random.one_in(6),
            random,
        }
    }

    /// A grower of scripts that do not panic.
    pub fn of_scripts(random: Random) -> Self {
        Self { allows_panics: false, ..Self::new(random, Sort::Future) }
    }

    /// A few small combinators, stacked again and again, each in one place of the next.
    fn tower(&mut self) -> Arc<Tree> {
        (self.depth_left, self.copies) = (1, ENDLESS);
        (self.is_busy, self.is_restless, self.allows_endless) = (false, true, true);
        let top = self.random.pick(&[Sort::Future, Sort::Stream]);
        let (mut floors, mut sort) = (Vec::new(), top);
        while floors.is_empty() || sort != top || self.random.one_in(3) {
            let floor = self.combinator(sort);
            let children = Vec::from_iter(floor.inputs.iter().chain(&floor.sides));
            if !children.is_empty() {
                let place = self.random.below(children.len());
                sort = children[place].kind.sort();
                floors.push((floor, place));
            }
        }
        let height = self.random.between(2, TALLEST_TOWER);
        let floors = Vec::from_iter(floors.iter().cycle().take(height));
        let stack = |below: Option<Arc<Tree>>, (floor, place): &(Arc<Tree>, usize)| {
            let mut floor = Tree::clone(floor);
            let mut children = floor.inputs.iter_mut().chain(&mut floor.sides);
            children.nth(*place).into_iter().zip(below).for_each(|(child, below)| *child = below);
            Some(Arc::new(floor))
        };
        floors.into_iter().rev().fold(None, stack).expect("a tower has floors")
    }

    pub fn child(&mut self, sort: Sort) -> Arc<Tree> {
        if self.depth_left > 0 && self.random.one_in(2) {
            self.combinator(sort)
        } else {
            self.leaf(sort)
        }
    }

    fn leaf(&mut self, sort: Sort) -> Arc<Tree> {
        self.node(|kind| kind.sort() == sort && kind.is_leaf())
    }

    fn combinator(&mut self, sort: Sort) -> Arc<Tree> {
        self.depth_left -= 1;
        let tree = self.node(|kind| kind.sort() == sort && !kind.is_leaf());
        self.depth_left += 1;
        tree
    }

    fn node(&mut self, fits: impl Fn(&Kind) -> bool) -> Arc<Tree> {
        let tickets =
            kinds::all().filter(|kind| fits(kind)).flat_map(|kind| vec![kind; kind.weight]);
        let mut tree = Tree::new(self.random.pick(&tickets.collect::<Vec<_>>()));
        (tree.kind.grow)(self, &mut tree);
        Arc::new(tree)
    }

    /// A child of which there will be up to `copies` at a time.
    pub fn repeated(&mut self, sort: Sort, copies: usize) -> Arc<Tree> {
        let outer = self.copies;
        self.copies = outer.saturating_mul(copies.max(1));
        let tree = if self.copies > 130 { self.leaf(sort) } else { self.child(sort) };
        self.copies = outer;
        tree
    }

    /// A few children that all differ, or a crowd that is alike but for a few.
    pub fn children(&mut self, sort: Sort, len: usize) -> Vec<Arc<Tree>> {
        if len <= 5 {
            return (0..len).map(|_| self.child(sort)).collect();
        }
        let mut crowd = vec![self.repeated(sort, len); len];
        for _ in 0..self.random.below(4) {
            let anywhere = self.random.below(len);
            crowd[self.random.pick(&[0, anywhere, anywhere, len - 1])] = self.child(sort);
        }
        crowd
    }

    pub fn size(&mut self) -> usize {
        let large = self.random.pick(&LARGE_SIZES);
        if large.saturating_mul(self.copies) <= 600 && self.random.one_in(2) {
            large
        } else {
            self.random.pick(&[0, 1, 1, 2, 2, 3, 3, 3, 4, 5])
        }
    }

    pub fn limit(&mut self) -> Option<usize> {
        let size = self.size();
        self.random.pick(&[
            None,
            None,
            None,
            None,
            Some(size),
            Some(size),
            Some(size),
            Some(usize::MAX),
        ])
    }

    /// How many items a stream gives.
    pub fn length(&mut self) -> usize {
        if self.is_busy || (self.allows_endless && self.random.one_in(2)) {
            ENDLESS
        } else {
            self.size()
        }
    }

    /// Gives `tree` one of `containers`, and inputs to fill it.
    pub fn fill(&mut self, tree: &mut Tree, sort: Sort, containers: &[Container]) {
        tree.container = self.random.pick(containers);
        let len = match tree.container.lengths() {
            Some(lengths) => self.random.pick(lengths),
            None => self.size(),
        };
        tree.inputs = self.children(sort, len);
    }

    pub fn script(&mut self) -> Vec<Step> {
        if self.is_restless && !self.random.one_in(4) {
            let longest = if self.allows_endless { ENDLESS } else { 40 };
            return vec![Step::WakeSelf(self.random.pick(&[1, 1, 2, longest, longest]))];
        }
        if self.is_busy {
            let units = self.random.pick(&[1, 1, 1, 2, 16, BUDGET / 2]);
            let pause = self.random.pick(&[Step::YieldNow, Step::WakeSelf(1)]);
            let (spend, hog) = (self.spending(units), self.hog());
            let scripts: [&[Step]; 6] =
                [&[], &[spend], &[spend], &[pause], &[pause, spend], &[hog]];
            return self.random.pick(&scripts).to_vec();
        }
        (0..self.random.pick(&[0, 0, 1, 1, 1, 1, 2, 2, 3])).map(|_| self.step()).collect()
    }

    fn step(&mut self) -> Step {
        let random = &mut self.random;
        let units = match random.below(26) {
            0..3 => 1,
            3..7 => random.pick(&[2, 9, 16, 32, 64, BUDGET - 1, BUDGET, 3 * BUDGET]),
            7..10 => return Step::WakeSelf(random.pick(&[1, 1, 1, 4, 20])),
            10..12 => return Step::YieldNow,
            12 => return Step::SleepMillis(random.pick(&[1, 2, 5])),
            13..16 => return Step::WaitAt(random.below(GATES)),
            16 => return Step::Open(random.below(GATES)),
            17 => return Step::Rattle(random.below(GATES)),
            18..21 if self.allows_endless => return self.hog(),
            21 if self.allows_endless => return Step::Never,
            22.. if self.allows_panics => return Step::Panic,
            _ => random.between(1, BUDGET),
        };
        self.spending(units)
    }

    /// A step that takes about so many units.
    fn spending(&mut self, units: usize) -> Step {
        match self.depth() {
            0 => Step::Spend(units),
            depth => Step::SpendNested { depth, times: units.div_ceil(depth + 1) },
        }
    }

    fn hog(&mut self) -> Step {
        match self.depth() {
            0 => Step::Hog,
            depth => Step::SpendNested { depth, times: ENDLESS },
        }
    }

    fn depth(&mut self) -> usize {
        if self.nests && self.random.below(3) > 0 { self.random.between(1, MOST_DEPTH) } else { 0 }
    }
}
