//! The bounded maps, as streams and with a consumer.

use std::sync::Arc;

use conjoin::stream::ConcurrentExt;
use futures::{FutureExt, StreamExt};

use super::outputs::{Order, Queue};
use super::site::shaped;
use super::{Build, Kind, Site, Sort};
use crate::gates::GATES;
use crate::grow::Grower;
use crate::model::{Answer, Event, Model, Value, Verdict, require};
use crate::monitor::Wait;
use crate::probe::{AnyFuture, Probe};
use crate::script::Step;
use crate::tree::{Part, Tree};
use crate::world;

const SOURCE: usize = 0;
const LATER_JOB: usize = 1;
const CONSUMER: usize = 2;
/// No child: the model hears under this name what the consumer was handed.
const HANDED_OVER: Part = Part::Side(3);

macro_rules! map {
    ($site:ident.$method:ident) => {
        $site.side_stream(SOURCE).$method($site.tree.limit.unwrap(), jobs($site.clone()))
    };
}

macro_rules! stream_kind {
    ($method:ident, $order:expr) => {
        Kind {
            name: stringify!($method),
            weight: 2,
            sides: &["source", "later job"],
            grow: grow_map,
            build: Build::Stream(|site| map!(site.$method).boxed()),
            model: Some(|site| Box::new(Map::new(site, $order))),
        }
    };
}

macro_rules! consumer_kind {
    ($method:ident.$consume:ident, $order:expr, $adapt:expr, $shape:expr, stops_at_error: $stops:expr) => {
        Kind {
            name: concat!(stringify!($method), ".", stringify!($consume)),
            weight: 2,
            sides: &["source", "later job", "consumer"],
            grow: grow_pipeline,
            build: Build::Future(|site| {
                let map = map!(site.$method);
                shaped(map.$consume(move |output| turn(&site, output).map($adapt)), $shape)
            }),
            model: Some(|site| {
                let map = Map::new(site, $order);
                Box::new(Pipeline { map, stops_at_error: $stops, is_consuming: false, error: None })
            }),
        }
    };
}

pub const KINDS: &[Kind] = &[
    stream_kind!(map_unordered, Order::Completion),
    stream_kind!(map_ordered, Order::Insertion),
    consumer_kind!(map_unordered.consume, Order::Completion, drop, |()| Ok(0), stops_at_error: false),
    consumer_kind!(map_ordered.consume, Order::Insertion, drop, |()| Ok(0), stops_at_error: false),
    consumer_kind!(map_unordered.try_consume, Order::Completion, outcome, |end| end.map(|()| 0), stops_at_error: true),
    consumer_kind!(map_ordered.try_consume, Order::Insertion, outcome, |end| end.map(|()| 0), stops_at_error: true),
];

fn grow_map(grower: &mut Grower, tree: &mut Tree) {
    let limit = grower.size();
    tree.limit = Some(limit);
    let first_jobs = grower.random.below(4);
    tree.inputs = grower.children(Sort::Future, first_jobs);
    tree.sides = vec![grower.child(Sort::Stream), grower.repeated(Sort::Future, limit)];
}

fn grow_pipeline(grower: &mut Grower, tree: &mut Tree) {
    grow_map(grower, tree);
    tree.sides.push(grower.repeated(Sort::Future, 8));
    // Now and then the consumer depends on the job that takes the last place.
    if grower.random.one_in(3) {
        let gate = grower.random.below(GATES);
        let leaf = |step| Arc::new(Tree { script: vec![step], ..super::blank_leaf(Sort::Future) });
        tree.inputs.resize(tree.most_running() - 1, tree.sides[LATER_JOB].clone());
        tree.inputs.push(leaf(Step::Open(gate)));
        tree.sides[CONSUMER] = leaf(Step::WaitAt(gate));
    }
}

fn jobs(site: Site) -> impl FnMut(Value) -> Probe<AnyFuture> {
    let mut indices = 0..;
    move |_| site.job(indices.next().unwrap(), LATER_JOB)
}

fn turn(site: &Site, output: Value) -> Probe<AnyFuture> {
    world::with(|world| {
        world.tell(site.id, HANDED_OVER, Event::Gave(output));
        world.nodes[site.id].wait = Wait::default();
    });
    site.side_future(CONSUMER)
}

fn outcome(value: Value) -> Result<(), u64> {
    value.map(drop)
}

struct Map {
    jobs: Queue,
    limit: usize,
    items_without_a_job: usize,
    has_source_ended: bool,
}

impl Map {
    fn new(site: &Site, order: Order) -> Self {
        let limit = site.tree.most_running();
        Self { jobs: Queue::new(order), limit, items_without_a_job: 0, has_source_ended: false }
    }

    fn places_taken(&self) -> usize {
        self.jobs.held + self.items_without_a_job
    }
}

impl Model for Map {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match (part, event) {
            (Part::Input(index), _) => {
                self.items_without_a_job -= usize::from(event == Event::Made);
                self.jobs.observe(index, event);
            }
            (_, Event::Gave(_)) => self.items_without_a_job += 1,
            (_, Event::Ended) => self.has_source_ended = true,
            _ => {}
        }
        require(self.places_taken() <= self.limit, "was pulled beyond the limit")
    }

    fn answer(&self) -> Option<Answer> {
        let next = self.jobs.next();
        (next.is_some() || (self.has_source_ended && self.places_taken() == 0)).then_some(next)
    }

    fn answered(&mut self) -> Verdict {
        self.jobs.take_next();
        Ok(())
    }

    fn wants(&self, part: Part) -> bool {
        part != Part::Side(SOURCE) || self.places_taken() < self.limit
    }

    /// The source and the jobs take turns, and then the jobs do.
    fn width(&self) -> usize {
        2 * self.jobs.most_held.max(1)
    }

    fn survives_panic_of(&self, part: Part) -> bool {
        matches!(part, Part::Input(_))
    }
}

struct Pipeline {
    map: Map,
    stops_at_error: bool,
    is_consuming: bool,
    error: Option<u64>,
}

impl Model for Pipeline {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match (part, event) {
            (HANDED_OVER, Event::Gave(output)) => {
                require(!self.is_consuming && self.error.is_none(), "was handed over out of turn")?;
                require(self.map.answer() == Some(Some(output)), "is not the next output")?;
                self.is_consuming = true;
                self.map.answered()
            }
            (Part::Side(CONSUMER), Event::Gave(outcome)) => {
                self.is_consuming = false;
                self.error = outcome.err().filter(|_| self.stops_at_error);
                Ok(())
            }
            (Part::Side(CONSUMER), _) => Ok(()),
            _ => self.map.observe(part, event),
        }
    }

    fn answer(&self) -> Option<Answer> {
        let has_ended = !self.is_consuming && self.map.answer() == Some(None);
        self.error.map(Err).or(has_ended.then_some(Ok(0))).map(Some)
    }

    fn has_work_in_hand(&self) -> bool {
        !self.is_consuming && self.map.answer().is_some()
    }

    fn wants(&self, part: Part) -> bool {
        self.error.is_none() && self.map.wants(part)
    }

    /// The consumer and the map take turns.
    fn width(&self) -> usize {
        2 * self.map.width()
    }
}
