//! The bounded maps, as streams and with a consumer.

use std::convert::identity;
use std::pin::pin;
use std::sync::Arc;

use conjoin::stream::{ConcurrentExt, Progress};
use futures::{FutureExt, Stream, StreamExt};

use super::map_model::{Map, OnError, SOURCE};
use super::outputs::Order;
use super::site::shaped;
use super::{Build, Kind, Site, Sort};
use crate::gates::GATES;
use crate::grow::Grower;
use crate::model::{Answer, Event, Model, Value, Verdict, require};
use crate::monitor::Wait;
use crate::probe::{AnyFuture, Probe};
use crate::script::{Step, wake_self};
use crate::tree::{Part, Tree};
use crate::world;

pub const LATER_JOB: usize = 1;
const CONSUMER: usize = 2;
/// No child: the model hears under this name what the consumer or the next stage was handed.
pub const HANDED_OVER: Part = Part::Side(3);
/// A loop of the user's must yield by itself.
const TURNS_BETWEEN_YIELDS: usize = 50;

/// What differs from one map to another: the real thing, the sort of its jobs, and its model.
macro_rules! map {
    (build $site:ident, merge_map) => {
        $site.side_stream(SOURCE).merge_map($site.tree.limit.unwrap(), series(&$site, Site::feed))
    };
    (build $site:ident, $method:ident $($option:ident)?) => {
        $site.side_stream(SOURCE).$method($site.tree.limit.unwrap(), series(&$site, Site::job))$(.$option())?
    };
    (sort merge_map) => { Sort::Stream };
    (sort $method:ident) => { Sort::Future };
    (model $limit:expr, map_unordered) => { Map::new($limit, Order::Completion, OnError::PassOn) };
    (model $limit:expr, map_ordered) => { Map::new($limit, Order::Insertion, OnError::PassOn) };
    (model $limit:expr, merge_map) => { Map::new($limit, Order::Items, OnError::PassOn) };
    (model $limit:expr, try_map_unordered) => { Map::new($limit, Order::Completion, OnError::DropJobs) };
    (model $limit:expr, try_map_ordered) => { Map::new($limit, Order::Insertion, OnError::DropJobs) };
    (model $limit:expr, try_map_unordered graceful) => { Map::new($limit, Order::Completion, OnError::FinishJobs) };
    (model $limit:expr, try_map_ordered graceful) => { Map::new($limit, Order::Insertion, OnError::FinishJobs) };
}
pub(super) use map;

macro_rules! stream_kind {
    ($method:ident $(. $option:ident)?, weight: $weight:expr) => {
        Kind {
            name: concat!(stringify!($method) $(, ".", stringify!($option))?),
            weight: $weight,
            sides: &["source", "later job"],
            grow: |grower, tree| grow_map(grower, tree, map!(sort $method)),
            build: Build::Stream(|site| map!(build site, $method $($option)?).boxed()),
            model: Some(|site| Box::new(map!(model site.tree.most_running(), $method $($option)?))),
        }
    };
}

macro_rules! consumer_kind {
    ($method:ident $(. $option:ident)?, $consume:ident) => {
        Kind {
            name: concat!(stringify!($method), $(".", stringify!($option),)? ".", stringify!($consume)),
            weight: 1,
            sides: &["source", "later job", "consumer"],
            grow: |grower, tree| grow_pipeline(grower, tree, map!(sort $method)),
            build: Build::Future(|site| {
                let map = map!(build site, $method $($option)?);
                consumer_kind!(@$consume map, site)
            }),
            model: Some(|site| {
                let map = map!(model site.tree.most_running(), $method $($option)?);
                let stops_at_error = stringify!($consume) == "try_consume";
                Pipeline::boxed(Box::new(map), stops_at_error)
            }),
        }
    };
    (@consume $map:ident, $site:ident) => {
        shaped($map.consume(move |output| turn(&$site, output).map(drop)), |()| Ok(0))
    };
    (@try_consume $map:ident, $site:ident) => {
        shaped($map.try_consume(move |output| turn(&$site, output).map(outcome)), |end| end.map(|()| 0))
    };
    (@alongside $map:ident, $site:ident) => {
        loop_alongside($map, identity, $site).boxed()
    };
}

pub const KINDS: &[Kind] = &[
    stream_kind!(map_unordered, weight: 2),
    stream_kind!(map_ordered, weight: 2),
    stream_kind!(merge_map, weight: 3),
    stream_kind!(try_map_unordered, weight: 1),
    stream_kind!(try_map_ordered, weight: 1),
    stream_kind!(try_map_unordered.graceful, weight: 1),
    stream_kind!(try_map_ordered.graceful, weight: 1),
    consumer_kind!(map_unordered, consume),
    consumer_kind!(map_ordered, consume),
    consumer_kind!(merge_map, consume),
    consumer_kind!(try_map_unordered.graceful, consume),
    consumer_kind!(map_unordered, try_consume),
    consumer_kind!(map_ordered, try_consume),
    consumer_kind!(try_map_ordered, try_consume),
    consumer_kind!(map_unordered, alongside),
    consumer_kind!(map_ordered, alongside),
    consumer_kind!(merge_map, alongside),
];

pub fn grow_map(grower: &mut Grower, tree: &mut Tree, jobs: Sort) {
    let limit = grower.size();
    tree.limit = Some(limit);
    let first_jobs = grower.random.below(4);
    tree.inputs = grower.children(jobs, first_jobs);
    tree.sides = vec![grower.child(Sort::Stream), grower.repeated(jobs, limit)];
}

pub fn grow_pipeline(grower: &mut Grower, tree: &mut Tree, jobs: Sort) {
    grow_map(grower, tree, jobs);
    tree.sides.push(grower.repeated(Sort::Future, 8));
    // Now and then the consumer depends on the job that takes the last place.
    if jobs == Sort::Future && grower.random.one_in(3) {
        let gate = grower.random.below(GATES);
        let leaf = |step| Arc::new(Tree { script: vec![step], ..super::blank_leaf(Sort::Future) });
        tree.inputs.resize(tree.most_running() - 1, tree.sides[LATER_JOB].clone());
        tree.inputs.push(leaf(Step::Open(gate)));
        tree.sides[CONSUMER] = leaf(Step::WaitAt(gate));
    }
}

/// Makes the node's jobs, one after another, whatever the items are.
pub fn series<T, J>(
    site: &Site,
    make: fn(&Site, usize, usize) -> J,
) -> impl FnMut(T) -> J + use<T, J> {
    let (site, mut indices) = (site.clone(), 0..);
    move |_| make(&site, indices.next().unwrap(), LATER_JOB)
}

pub fn hand_over(site: &Site, output: Value) {
    world::with(|world| {
        world.tell(site.id, HANDED_OVER, Event::Gave(output));
        world.nodes[site.id].wait = Wait::default();
    });
}

pub fn turn(site: &Site, output: Value) -> Probe<AnyFuture> {
    hand_over(site, output);
    site.future(Part::Side(CONSUMER), site.last_side())
}

fn outcome(value: Value) -> Result<(), u64> {
    value.map(drop)
}

pub async fn loop_alongside<S: Stream + Progress>(
    map: S,
    value: fn(S::Item) -> Value,
    site: Site,
) -> Value {
    let mut map = pin!(map);
    for turns in 1.. {
        let Some(output) = map.next().await.map(value) else { break };
        let _ = map.alongside(turn(&site, output)).await;
        if turns % TURNS_BETWEEN_YIELDS == 0 {
            map.alongside(wake_self()).await;
        }
    }
    Ok(0)
}

pub struct Pipeline {
    map: Box<dyn Model>,
    stops_at_error: bool,
    is_consuming: bool,
    error: Option<u64>,
}

impl Pipeline {
    pub fn boxed(map: Box<dyn Model>, stops_at_error: bool) -> Box<dyn Model> {
        Box::new(Self { map, stops_at_error, is_consuming: false, error: None })
    }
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
        !self.is_consuming && (self.map.answer().is_some() || self.map.has_work_in_hand())
    }

    fn has_idle_slot(&self) -> bool {
        self.error.is_none() && self.map.has_idle_slot()
    }

    fn wants(&self, part: Part) -> bool {
        self.error.is_none() && (part == Part::Side(CONSUMER) || self.map.wants(part))
    }

    /// The consumer and the map take turns.
    fn width(&self) -> usize {
        2 * self.map.width()
    }
}
