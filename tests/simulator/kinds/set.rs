//! `in_completion_order`, and the sets of futures and of streams.

use std::collections::BTreeSet;

use conjoin::FutureSet;
use conjoin::stream::{StreamMap, StreamSet};
use futures::StreamExt;

use super::crawler::Crawler;
use super::joins::{grow_collection, limited};
use super::outputs::{Order, Outputs, Queue};
use super::{Build, Kind, Site, Sort};
use crate::grow::Grower;
use crate::model::{Answer, Event, Model, Value, Verdict, require};
use crate::tree::{Container, Part, Tree};

/// `$limit` gives, from the most members that there will be, how many of them may run.
macro_rules! set_kind {
    ($name:literal, weight: $weight:expr, $sort:ident, $order:ident, $limit:expr, $new:expr) => {
        Kind {
            name: $name,
            weight: $weight,
            sides: &["newcomer"],
            grow: |grower, tree| grow_crawler(grower, tree, Sort::$sort),
            build: Build::Stream(|site| {
                Crawler::new($new($limit(site.tree.most_running())), site).boxed()
            }),
            model: Some(|site| Members::boxed(Order::$order, $limit(site.tree.most_running()))),
        }
    };
}

pub const KINDS: &[Kind] = &[
    Kind {
        name: "in_completion_order",
        weight: 1,
        sides: &[],
        grow: grow_collection,
        build: Build::Stream(|site| {
            let outputs = limited!(site, conjoin::in_completion_order(site.futures()));
            outputs.map(|(index, value)| with_index(index, value)).boxed()
        }),
        model: Some(Completions::boxed),
    },
    set_kind!("FutureSet", weight: 3, Future, Completion, |_| usize::MAX, |_| FutureSet::new()),
    set_kind!("FutureSet.ordered", weight: 1, Future, Insertion, |_| usize::MAX, |_| FutureSet::ordered()),
    set_kind!("FutureSet.limit", weight: 2, Future, Completion, a_third, |limit| FutureSet::new().limit(limit)),
    set_kind!("FutureSet.ordered.limit", weight: 1, Future, Insertion, a_third, |limit| FutureSet::ordered().limit(limit)),
    set_kind!("StreamSet", weight: 3, Stream, Items, |_| usize::MAX, |_| StreamSet::new()),
    set_kind!("StreamMap", weight: 1, Stream, Items, |_| usize::MAX, |_| StreamMap::new()),
];

fn a_third(members: usize) -> usize {
    members.div_ceil(3)
}

pub fn grow_crawler(grower: &mut Grower, tree: &mut Tree, members: Sort) {
    grower.fill(tree, members, &[Container::Vec]);
    let most_members = tree.inputs.len() + grower.size() + 1;
    tree.sides = vec![grower.repeated(members, most_members)];
    tree.limit = Some(most_members);
    tree.count = Some(grower.length());
    tree.period = grower.random.pick(&[None, None, None, Some(1), Some(7)]);
}

pub fn with_index(index: usize, value: Value) -> Value {
    value.map(|success| success ^ index as u64).map_err(|error| error ^ index as u64)
}

pub struct Completions {
    outputs: Outputs,
    given: usize,
}

impl Completions {
    pub fn boxed(site: &Site) -> Box<dyn Model> {
        Box::new(Self { outputs: Outputs::new(&site.tree), given: 0 })
    }
}

impl Model for Completions {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let Part::Input(index) = part else { unreachable!("it has only inputs") };
        self.outputs.observe(index, event)
    }

    fn answer(&self) -> Option<Answer> {
        let next =
            self.outputs.finished.get(self.given).map(|&(index, value)| with_index(index, value));
        (next.is_some() || self.outputs.are_all_in()).then_some(next)
    }

    fn answered(&mut self) -> Verdict {
        self.given += 1;
        Ok(())
    }

    /// An input need not start while outputs wait for the consumer.
    fn wants(&self, part: Part) -> bool {
        let places = self.outputs.started.max(self.given.saturating_add(self.outputs.limit));
        matches!(part, Part::Input(index) if index < places)
    }

    fn width(&self) -> usize {
        self.outputs.width()
    }

    fn items_left(&self) -> Option<usize> {
        Some(self.outputs.by_input.len() - self.given)
    }
}

pub struct Members {
    queue: Queue,
    limit: usize,
    unstarted: BTreeSet<usize>,
    running: BTreeSet<usize>,
}

impl Members {
    pub fn boxed(order: Order, limit: usize) -> Box<dyn Model> {
        let [unstarted, running] = Default::default();
        Box::new(Self { queue: Queue::new(order), limit, unstarted, running })
    }
}

impl Model for Members {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let Part::Input(index) = part else { unreachable!("a set has only members") };
        self.queue.observe(index, event);
        self.unstarted.remove(&index);
        match event {
            Event::Made => self.unstarted.insert(index),
            Event::Started => self.running.insert(index),
            Event::Gave(_) | Event::Ended | Event::Lost => self.running.remove(&index),
        };
        require(self.running.len() <= self.limit, "started beyond the limit")
    }

    fn answer(&self) -> Option<Answer> {
        let next = self.queue.next();
        (next.is_some() || self.queue.held == 0).then_some(next)
    }

    fn answered(&mut self) -> Verdict {
        self.queue.take_next();
        Ok(())
    }

    fn wants(&self, part: Part) -> bool {
        let Part::Input(index) = part else { return false };
        let room = self.limit.saturating_sub(self.running.len());
        room >= self.unstarted.len()
            || !self.unstarted.contains(&index)
            || self.unstarted.range(..index).take(room).count() < room
    }

    fn width(&self) -> usize {
        self.queue.most_held
    }

    fn survives_panic_of(&self, _: Part) -> bool {
        true
    }

    fn items_left(&self) -> Option<usize> {
        (self.queue.order != Order::Items).then_some(self.queue.held)
    }
}
