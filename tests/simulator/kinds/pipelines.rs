//! `Pipeline`s: a first stage, a link, and then a second stage or a consumer.
//!
//! Each is one node, as a probe between its stages would hide the first. If it has a `period`, all
//! its jobs share a pool of that many connections.

use std::convert::identity;
use std::iter::repeat_n;
use std::sync::{Arc, Mutex};

use conjoin::pipeline::{BoxPipeline, Monitor, Pipeline};
use futures::stream::{iter, once, repeat, select_all};
use futures::{FutureExt, StreamExt};
use tokio::sync::Semaphore;

use super::chain::{Chain, SECOND_JOBS, second_jobs, second_limit};
use super::keyed_model::{AHEAD, Keyed, key_of};
use super::map_model::{Map, OnError, SOURCE};
use super::maps::{self, LATER_JOB, grow_map, grow_pipeline, hand_over, map, series, turn};
use super::outputs::Order;
use super::pipeline_model::{Inner, JOBS_OF_AN_ITEM, Link, Linked, Pooled, TAPPED};
use super::site::shaped;
use super::{Build, Kind, Site, Sort, blank_leaf};
use crate::grow::Grower;
use crate::model::{Event, Value, row};
use crate::monitor::Wait;
use crate::probe::{AnyFuture, AnyStream, Probe};
use crate::script::{BUDGET, Step, spend, wake_self};
use crate::tree::{Part, Tree};
use crate::world;

type Values = BoxPipeline<'static, Value>;

/// More than an adapter may give without a yield.
const COPIES: usize = 150;
const BATCH: usize = 3;
pub const MANY_ADAPTERS: usize = 8;

macro_rules! pipeline {
    ($first:ident, $name:literal, $link:expr, $model:expr, then $end:ident) => {
        Kind {
            name: concat!("Pipeline.", stringify!($first), $name, ".", stringify!($end)),
            weight: 1,
            sides: &["source", "later job", "second job or consumer"],
            grow: |grower, tree| grow(grower, tree, pipeline!(@sort $end)),
            build: pipeline!(@$end |site| {
                let (pool, link): (_, fn(Values) -> Values) = (Pool::of(&site), $link);
                $end(link(tapped($first(&site, &pool), &site)), site, pool)
            }),
            model: Some(|site| {
                let linked = pipeline!(@model $first, site, $model);
                Box::new(Pooled::new(pipeline!(@model $end, site, linked), site.tree.period))
            }),
        }
    };
    (@second_map $build:expr) => { Build::Stream($build) };
    (@second_merge_map $build:expr) => { Build::Stream($build) };
    (@sort second_merge_map) => { Sort::Stream };
    (@sort $end:ident) => { Sort::Future };
    (@for_each $build:expr) => { Build::Future($build) };
    (@model second_map, $site:ident, $first:expr) => {
        Box::new(Chain { first: $first, second: map!(model second_limit(&$site.tree), map_ordered) })
    };
    (@model second_merge_map, $site:ident, $first:expr) => {
        Box::new(Chain { first: $first, second: map!(model second_limit(&$site.tree), merge_map) })
    };
    (@model for_each, $site:ident, $first:expr) => { maps::Pipeline::boxed($first, false) };
    (@model merge_map, $site:ident, $link:expr) => { Box::new(Inner::default()) };
    (@model run_ahead, $site:ident, $link:expr) => { pipeline!(@keyed $site, usize::MAX, Insertion, $link) };
    (@model ordered_per_key, $site:ident, $link:expr) => { pipeline!(@keyed $site, 1, Insertion, $link) };
    (@model unordered_per_key, $site:ident, $link:expr) => { pipeline!(@keyed $site, 2, Completion, $link) };
    (@keyed $site:ident, $most:expr, $order:ident, $link:expr) => {
        Box::new(Linked::new(Keyed::new($site.tree.most_running(), $most, Order::$order), $link))
    };
    (@model $map:ident, $site:ident, $link:expr) => {
        Box::new(Linked::new(map!(model $site.tree.most_running(), $map), $link))
    };
}

pub const KINDS: &[Kind] = &[
    pipeline!(map_ordered, ".filter", |all| all.filter(Link::keeps).boxed(), Link::Filter, then second_map),
    pipeline!(map_unordered, ".chunks", batched, Link::Chunks(BATCH), then second_map),
    pipeline!(map_ordered, ".through(flat_map)", copied, Link::Copies(COPIES), then second_map),
    pipeline!(map_unordered, ".through(then)", delayed, Link::Copies(1), then for_each),
    pipeline!(map_ordered, ".through(select_all)", selected, Link::Copies(1), then second_map),
    pipeline!(map_ordered, ".through(ready_chunks)", bunched, Link::Copies(1), then for_each),
    pipeline!(map_unordered, ".merge", merged, Link::Copies(1), then second_map),
    pipeline!(map_ordered, "", identity, Link::Copies(1), then second_merge_map),
    pipeline!(map_unordered, ".through(many)", relayed, Link::Copies(1), then second_merge_map),
    pipeline!(merge_map, "", identity, (), then second_map),
    pipeline!(merge_map, "", identity, (), then for_each),
    pipeline!(run_ahead, ".buffer", |all| all.buffer(BATCH).boxed(), Link::Buffer(BATCH), then second_map),
    pipeline!(run_ahead, ".batches", weighed, Link::Batches(BATCH), then for_each),
    pipeline!(ordered_per_key, ".batches", weighed, Link::Batches(BATCH), then second_map),
    pipeline!(ordered_per_key, ".try_flatten", flattened, Link::Copies(COPIES), then for_each),
    pipeline!(unordered_per_key, ".buffer", |all| all.buffer(1).boxed(), Link::Buffer(1), then second_merge_map),
    pipeline!(unordered_per_key, ".max_wait", timed, Link::Copies(1), then second_map),
    pipeline!(map_ordered, ".try_filter.watch", fallible_steps, Link::Filter, then second_map),
    Kind {
        name: "Pipeline.try_merge_map",
        weight: 2,
        sides: &["source", "later job"],
        grow: |grower, tree| grow_map(grower, tree, Sort::Stream),
        build: Build::Stream(|site| {
            let inner = series(&site, Site::feed);
            source(&site).try_merge_map(site.tree.limit.unwrap(), inner).into_stream().boxed()
        }),
        model: Some(|site| {
            Box::new(Map::new(site.tree.most_running(), Order::Items, OnError::DropJobs))
        }),
    },
];

fn grow(grower: &mut Grower, tree: &mut Tree, second_jobs: Sort) {
    grow_pipeline(grower, tree, Sort::Future);
    if second_jobs == Sort::Stream {
        *tree.sides.last_mut().unwrap() = grower.repeated(Sort::Stream, 8);
    }
    if grower.random.one_in(4) {
        make_steady(grower, tree);
    }
    tree.count = Some(grower.random.pick(&[1, 1, 2, 8]));
    if second_jobs == Sort::Future {
        tree.period = grower.random.pick(&[None, None, Some(1), Some(2), Some(5)]);
    }
}

/// Many items, brief jobs and a later stage that sleeps. The task then sleeps again and again with
/// full stages, long after they have given up their order.
fn make_steady(grower: &mut Grower, tree: &mut Tree) {
    let leaf = |sort, count, script| Arc::new(Tree { count, script, ..blank_leaf(sort) });
    let job = grower.random.pick(&[Step::WakeSelf(1), Step::WakeSelf(2), Step::YieldNow]);
    let later = (tree.sides[2].kind.sort(), grower.random.below(2));
    tree.limit = Some(grower.random.between(1, 4));
    tree.inputs.clear();
    tree.sides = vec![
        leaf(Sort::Stream, Some(200), vec![]),
        leaf(Sort::Future, None, vec![job]),
        leaf(later.0, Some(later.1), vec![Step::SleepMillis(1)]),
    ];
}

#[derive(Clone)]
struct Pool {
    site: Site,
    connections: Option<Arc<Semaphore>>,
}

impl Pool {
    fn of(site: &Site) -> Self {
        let connections = site.tree.period.map(|size| Arc::new(Semaphore::new(size.max(1))));
        Self { site: site.clone(), connections }
    }

    /// Has each job of `jobs` hold a connection while it runs.
    fn serve<T, F>(&self, mut jobs: F) -> impl FnMut(T) -> AnyFuture + use<T, F>
    where
        F: FnMut(T) -> Probe<AnyFuture>,
    {
        let pool = self.clone();
        move |item| pool.clone().run(jobs(item)).boxed()
    }

    async fn run(self, job: Probe<AnyFuture>) -> Value {
        let Some(connections) = self.connections else { return job.await };
        let _connection = connections.acquire().await;
        world::with(|world| world.nodes[self.site.id].wait = Wait::default());
        job.await
    }
}

fn source(site: &Site) -> Values {
    Pipeline::new(site.side_stream(SOURCE)).boxed()
}

fn map_ordered(site: &Site, pool: &Pool) -> Values {
    source(site).map_ordered(site.tree.limit.unwrap(), pool.serve(series(site, Site::job))).boxed()
}

fn map_unordered(site: &Site, pool: &Pool) -> Values {
    source(site)
        .map_unordered(site.tree.limit.unwrap(), pool.serve(series(site, Site::job)))
        .boxed()
}

/// The numbers of the source's items, and what makes the job of a number.
fn numbered(
    site: &Site,
    pool: &Pool,
) -> (BoxPipeline<'static, usize>, impl FnMut(usize) -> AnyFuture + use<>) {
    let (mut numbers, owner) = (0.., site.clone());
    (
        source(site).map(move |_| numbers.next().unwrap()).boxed(),
        pool.serve(move |number| owner.job(number, LATER_JOB)),
    )
}

fn run_ahead(site: &Site, pool: &Pool) -> Values {
    let (items, job) = numbered(site, pool);
    items.map_ordered(site.tree.limit.unwrap(), job).run_ahead(AHEAD).boxed()
}

fn ordered_per_key(site: &Site, pool: &Pool) -> Values {
    let (items, job) = numbered(site, pool);
    items
        .map_ordered(site.tree.limit.unwrap(), job)
        .run_ahead(AHEAD)
        .per_key(1, |n| key_of(*n))
        .boxed()
}

fn unordered_per_key(site: &Site, pool: &Pool) -> Values {
    let (items, job) = numbered(site, pool);
    items
        .map_unordered(site.tree.limit.unwrap(), job)
        .per_key(2, |n| key_of(*n))
        .run_ahead(AHEAD)
        .boxed()
}

/// Each inner pipeline is a merge of two maps.
fn merge_map(site: &Site, pool: &Pool) -> Values {
    let jobs = Arc::new(Mutex::new(pool.serve(series(site, Site::job))));
    let half = move || {
        let jobs = jobs.clone();
        Pipeline::iter(0..JOBS_OF_AN_ITEM / 2).map_unordered(2, move |n| jobs.lock().unwrap()(n))
    };
    source(site).merge_map(site.tree.most_running().min(8), move |_| half().merge(half())).boxed()
}

/// Tells the model of each output that leaves the first stage.
fn tapped(outputs: Values, site: &Site) -> Values {
    let id = site.id;
    let tap = move |output| {
        world::with(|world| {
            world.tell(id, TAPPED, Event::Gave(output));
            world.nodes[id].wait = Wait::default();
        });
        output
    };
    outputs.map(tap).boxed()
}

fn batched(all: Values) -> Values {
    all.chunks(BATCH).map(row).boxed()
}

fn weighed(all: Values) -> Values {
    all.batches(BATCH).max_weight(Link::MAX_WEIGHT, Link::weight).map(row).boxed()
}

fn timed(all: Values) -> Values {
    all.batches(usize::MAX).max_wait(|| wake_self().then(|()| wake_self())).flatten().boxed()
}

fn flattened(all: Values) -> Values {
    all.map(|value| Ok::<_, ()>(repeat_n(value, COPIES))).try_flatten().map(Result::unwrap).boxed()
}

fn fallible_steps(all: Values) -> Values {
    let kept = all.map(Ok::<_, u32>).try_filter(Link::keeps).watch(&Monitor::new(), "kept");
    kept.map_err(identity).err_into::<u64>().map_ok(identity).map(|value| value?).boxed()
}

fn copied(all: Values) -> Values {
    all.through(|all| all.flat_map(|value| repeat(value).take(COPIES))).boxed()
}

fn delayed(all: Values) -> Values {
    all.through(|all| all.then(|value| spend(BUDGET + 1).map(move |()| value))).boxed()
}

fn selected(all: Values) -> Values {
    all.through(|all| select_all([all])).boxed()
}

fn relayed(all: Values) -> Values {
    (0..MANY_ADAPTERS).fold(all, |all, _| all.through(identity).boxed())
}

fn bunched(all: Values) -> Values {
    all.through(|all| all.ready_chunks(BATCH).flat_map(iter)).boxed()
}

/// The other side only competes for the budget.
fn merged(all: Values) -> Values {
    Pipeline::new(once(spend(3 * BUDGET))).filter_map(|()| None).merge(all).boxed()
}

fn second_map(all: Values, site: Site, pool: Pool) -> AnyStream {
    let limit = second_limit(&site.tree);
    all.map_ordered(limit, pool.serve(second_jobs(site, identity))).into_stream().boxed()
}

/// Every other inner stream is empty, so the stage has room again within the poll that filled it.
fn second_merge_map(all: Values, site: Site, _: Pool) -> AnyStream {
    let (limit, empty) = (second_limit(&site.tree), Arc::new(blank_leaf(Sort::Stream)));
    let mut sides = SECOND_JOBS..;
    let inner = move |output| {
        hand_over(&site, output);
        let side = sides.next().unwrap();
        site.stream(Part::Side(side), if side % 2 == 0 { &empty } else { site.last_side() })
    };
    all.merge_map(limit, inner).into_stream().boxed()
}

fn for_each(all: Values, site: Site, pool: Pool) -> AnyFuture {
    let mut turns = pool.serve(move |output| turn(&site, output));
    shaped(all.for_each(move |output| turns(output).map(drop)), |()| Ok(0))
}
