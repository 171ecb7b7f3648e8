//! Two maps in a row. They are one node, as a probe between them would hide the first.

use std::convert::identity;

use conjoin::stream::ConcurrentExt;
use futures::StreamExt;

use super::map_model::{Map, OnError, SOURCE};
use super::maps::{HANDED_OVER, grow_pipeline, hand_over, map, series};
use super::outputs::Order;
use super::{Build, Kind, Site, Sort};
use crate::model::{Answer, Event, Model, Value, Verdict, require};
use crate::probe::{AnyFuture, Probe};
use crate::tree::{Part, Tree};

/// The jobs of the second stage are the sides from this one on.
pub const SECOND_JOBS: usize = 4;

macro_rules! chain {
    ($first:ident $(. $option:ident)?, $second:ident) => {
        Kind {
            name: concat!(stringify!($first), $(".", stringify!($option),)? ".", stringify!($second)),
            weight: 1,
            sides: &["source", "later job", "second job"],
            grow: |grower, tree| {
                grow_pipeline(grower, tree, map!(sort $first));
                tree.count = Some(grower.random.pick(&[1, 1, 2, 8]));
            },
            build: Build::Stream(|site| {
                let first = map!(build site, $first $($option)?);
                first.$second(second_limit(&site.tree), second_jobs(site, identity)).boxed()
            }),
            model: Some(|site| {
                let first = map!(model site.tree.most_running(), $first $($option)?);
                Box::new(Chain { first: Box::new(first), second: map!(model second_limit(&site.tree), $second) })
            }),
        }
    };
}

pub const KINDS: &[Kind] = &[
    chain!(map_ordered, map_ordered),
    chain!(map_unordered, map_unordered),
    chain!(merge_map, map_ordered),
    chain!(try_map_ordered.graceful, map_unordered),
];

pub fn second_limit(tree: &Tree) -> usize {
    tree.count.unwrap().max(1)
}

pub fn second_jobs<T>(site: Site, value: fn(T) -> Value) -> impl FnMut(T) -> Probe<AnyFuture> {
    let mut sides = SECOND_JOBS..;
    move |output| {
        hand_over(&site, value(output));
        site.future(Part::Side(sides.next().unwrap()), site.last_side())
    }
}

pub struct Chain {
    pub first: Box<dyn Model>,
    pub second: Map,
}

impl Model for Chain {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match (part, event) {
            (HANDED_OVER, Event::Gave(output)) => {
                require(self.first.answer() == Some(Some(output)), "is not the next output")?;
                self.first.answered()?;
                self.second.observe(Part::Side(SOURCE), event)
            }
            (Part::Side(side @ SECOND_JOBS..), _) => {
                self.second.observe(Part::Input(side - SECOND_JOBS), event)
            }
            _ => self.first.observe(part, event),
        }
    }

    fn answer(&self) -> Option<Answer> {
        let has_ended = self.second.is_empty() && self.first.answer() == Some(None);
        self.second.answer().or(has_ended.then_some(None))
    }

    fn answered(&mut self) -> Verdict {
        self.second.answered()
    }

    fn has_work_in_hand(&self) -> bool {
        let has_item = matches!(self.first.answer(), Some(Some(_)));
        self.second.wants(Part::Side(SOURCE)) && (has_item || self.first.has_work_in_hand())
    }

    fn has_idle_slot(&self) -> bool {
        let has_item = matches!(self.first.answer(), Some(Some(_)));
        (has_item && self.second.wants(Part::Side(SOURCE))) || self.first.has_idle_slot()
    }

    /// The first stage is wanted whether or not the second has room.
    fn wants(&self, part: Part) -> bool {
        match part {
            Part::Side(side @ SECOND_JOBS..) => self.second.wants(Part::Input(side - SECOND_JOBS)),
            _ => self.first.wants(part),
        }
    }

    fn width(&self) -> usize {
        2 * self.first.width().max(self.second.width())
    }
}
