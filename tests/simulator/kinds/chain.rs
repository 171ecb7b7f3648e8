//! Two maps in a row. They are one node, as a probe between them would hide the first.

use conjoin::stream::ConcurrentExt;
use futures::StreamExt;

use super::map_model::{Map, OnError, SOURCE};
use super::maps::{CONSUMER, HANDED_OVER, grow_pipeline, hand_over, map, series};
use super::outputs::Order;
use super::{Build, Kind, Site, Sort};
use crate::model::{Answer, Event, Model, Value, Verdict, require};
use crate::probe::{AnyFuture, Probe};
use crate::tree::{Part, Tree};

/// The jobs of the second stage are the sides from this one on.
const SECOND_JOBS: usize = 4;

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
                first.$second(second_limit(&site.tree), second_jobs(site)).boxed()
            }),
            model: Some(|site| {
                let first = map!(model site.tree.most_running(), $first $($option)?);
                Box::new(Chain { first, second: map!(model second_limit(&site.tree), $second) })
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

fn second_limit(tree: &Tree) -> usize {
    tree.count.unwrap().max(1)
}

fn second_jobs(site: Site) -> impl FnMut(Value) -> Probe<AnyFuture> {
    let mut sides = SECOND_JOBS..;
    move |output| {
        hand_over(&site, output);
        site.future(Part::Side(sides.next().unwrap()), &site.tree.sides[CONSUMER])
    }
}

struct Chain {
    first: Map,
    second: Map,
}

impl Model for Chain {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match (part, event) {
            (HANDED_OVER, Event::Gave(output)) => {
                require(self.first.answer() == Some(Some(output)), "is not the next output")?;
                self.first.answered()?;
                self.second.observe(Part::Side(SOURCE), event)?;
            }
            (Part::Side(side @ SECOND_JOBS..), _) => {
                self.second.observe(Part::Input(side - SECOND_JOBS), event)?;
            }
            _ => self.first.observe(part, event)?,
        }
        if self.first.answer() == Some(None) {
            self.second.observe(Part::Side(SOURCE), Event::Ended)?;
        }
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        self.second.answer()
    }

    fn answered(&mut self) -> Verdict {
        self.second.answered()
    }

    fn has_work_in_hand(&self) -> bool {
        self.second.wants(Part::Side(SOURCE)) && matches!(self.first.answer(), Some(Some(_)))
    }

    /// The first stage is wanted whether or not the second has room.
    fn wants(&self, part: Part) -> bool {
        self.first.wants(part)
    }

    fn width(&self) -> usize {
        2 * self.first.width().max(self.second.width())
    }
}
