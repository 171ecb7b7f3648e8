//! Polling the last stage keeps every stage running.

use std::cell::{Cell, RefCell};

use conjoin::stream::ConcurrentExt;
use conjoin::{FutureSet, in_completion_order};
use futures::future::LocalBoxFuture;
use futures::stream::{LocalBoxStream, Once, iter, once};
use futures::{FutureExt, StreamExt};
use tokio::sync::Mutex;
use tokio::time::timeout;

use crate::support::clock::{after, ms, timed};
use crate::support::many;
use crate::support::settle::unless_stuck;

type Item = Result<usize, ()>;
type Job<'a> = LocalBoxFuture<'a, Item>;

#[derive(Clone, Copy)]
struct Plan<'a> {
    len: usize,
    first_limit: usize,
    later_limit: usize,
    /// Makes the job of a stage for an item.
    job: &'a dyn Fn(usize, usize) -> Job<'a>,
}

trait Numbered {
    fn number(self) -> usize;
}

impl Numbered for Item {
    fn number(self) -> usize {
        self.unwrap()
    }
}

impl Numbered for usize {
    fn number(self) -> usize {
        self
    }
}

impl<K> Numbered for (K, Item) {
    fn number(self) -> usize {
        self.1.number()
    }
}

impl<'a> Plan<'a> {
    fn limit(self, stage: usize) -> usize {
        if stage == 0 { self.first_limit } else { self.later_limit }
    }

    fn futures<N: Numbered>(self, stage: usize) -> impl Fn(N) -> Job<'a> {
        move |item| (self.job)(stage, item.number())
    }

    fn streams<N: Numbered>(self, stage: usize) -> impl Fn(N) -> Once<Job<'a>> {
        move |item| once((self.job)(stage, item.number()))
    }
}

struct Chain {
    name: &'static str,
    stages: usize,
    build: for<'a> fn(Plan<'a>) -> LocalBoxStream<'a, Item>,
}

macro_rules! chain {
    ($first:ident $(. $later:ident)+) => {
        Chain {
            name: stringify!($first $(. $later)+),
            stages: [stringify!($first), $(stringify!($later)),+].len(),
            build: |plan| {
                let mut stages = 1..;
                let stream = chain!(@first $first, plan);
                $(
                    let stage = stages.next().unwrap();
                    let stream = chain!(@add stream, $later, plan, stage);
                )+
                stream.boxed_local()
            },
        }
    };
    (@first set, $plan:ident) => {
        FutureSet::from_iter((0..$plan.len).map($plan.futures(0))).limit($plan.limit(0))
    };
    (@first in_completion_order, $plan:ident) => {
        in_completion_order((0..$plan.len).map($plan.futures(0))).limit($plan.limit(0))
    };
    (@first $map:ident, $plan:ident) => {
        chain!(@add iter((0..$plan.len).map(Ok::<usize, ()>)), $map, $plan, 0)
    };
    (@add $stream:expr, merge_map, $plan:ident, $stage:expr) => {
        $stream.merge_map($plan.limit($stage), $plan.streams($stage))
    };
    (@add $stream:expr, $map:ident, $plan:ident, $stage:expr) => {
        $stream.$map($plan.limit($stage), $plan.futures($stage))
    };
}

/// Each map comes first, last and in the middle.
const OF_MAPS: &[Chain] = &[
    chain!(map_ordered.map_ordered),
    chain!(map_unordered.try_map_ordered),
    chain!(try_map_ordered.merge_map),
    chain!(try_map_unordered.map_unordered),
    chain!(merge_map.try_map_unordered),
    chain!(map_ordered.map_ordered.map_ordered),
    chain!(
        map_ordered.map_ordered.merge_map.try_map_ordered.map_unordered.try_map_unordered.merge_map
    ),
];

const FROM_COLLECTIONS: &[Chain] = &[
    chain!(set.map_ordered),
    chain!(set.merge_map.map_unordered),
    chain!(in_completion_order.map_unordered),
    chain!(in_completion_order.map_unordered.try_map_ordered),
];

fn every_chain() -> impl Iterator<Item = &'static Chain> {
    OF_MAPS.iter().chain(FROM_COLLECTIONS)
}

impl Chain {
    async fn assert_delivers_all(&self, plan: Plan<'_>) {
        let context = (self.name, plan.len, plan.first_limit, plan.later_limit);
        let outputs = unless_stuck((self.build)(plan).map(Item::number).collect::<Vec<_>>()).await;
        let mut outputs = outputs.unwrap_or_else(|| panic!("{context:?} hangs"));
        outputs.sort_unstable();
        assert_eq!(outputs, Vec::from_iter(0..plan.len), "{context:?}");
    }
}

async fn query(lock: &Mutex<()>, number: usize) -> usize {
    let _held = lock.lock().await;
    after(10, number).await
}

#[tokio::test(start_paused = true)]
async fn two_ordered_stages_that_share_a_lock_keep_their_order_with_any_consumer() {
    let lock = &Mutex::new(());
    let query = |number| query(lock, number);
    for len in [2, 40] {
        let chain = || iter(1..=len).map_ordered(2, query).map_ordered(1, query);
        let expected = Vec::from_iter(1..=len);
        assert_eq!(unless_stuck(chain().collect::<Vec<_>>()).await.as_ref(), Some(&expected));

        let seen = &RefCell::new(Vec::new());
        let note = |number| query(number).map(|number| seen.borrow_mut().push(number));
        assert_eq!(unless_stuck(chain().consume(note)).await, Some(()));
        assert_eq!(seen.take(), expected);

        let tried = chain().try_consume(|number| note(number).map(Ok::<(), ()>));
        assert_eq!(unless_stuck(tried).await, Some(Ok(())));
        assert_eq!(seen.take(), expected);
    }
}

#[tokio::test(start_paused = true)]
async fn every_stage_can_share_one_lock() {
    let lock = &Mutex::new(());
    let job = &|_, number| query(lock, number).map(Ok).boxed_local();
    for chain in every_chain() {
        for (len, first_limit, later_limit) in [(2, 2, 1), (20, 8, 4), (many(150), 70, 2)] {
            chain.assert_delivers_all(Plan { len, first_limit, later_limit, job }).await;
        }
    }
}

#[cfg(feature = "tokio")]
#[tokio::test(start_paused = true)]
async fn every_stage_can_share_a_limiter() {
    let limiter = &conjoin::task::Limiter::new(4, 1_000);
    let job = &|_, number| limiter.run(after(10, Ok(number))).map(Result::unwrap).boxed_local();
    for chain in every_chain() {
        for (len, first_limit, later_limit) in [(100, 8, 4), (many(300), 100, 20)] {
            chain.assert_delivers_all(Plan { len, first_limit, later_limit, job }).await;
        }
    }
}

/// It waits twice, as a time-out forgives a future that is ready when it is at last polled.
async fn fetch(number: usize, time_outs: &Cell<usize>) -> Item {
    let halves = async {
        let half = 10 + 5 * (number as u64 % 8);
        after(half, ()).await;
        after(half, ()).await;
    };
    let has_timed_out = timeout(ms(250), halves).await.is_err();
    time_outs.set(time_outs.get() + usize::from(has_timed_out));
    Ok(number)
}

#[tokio::test(start_paused = true)]
async fn a_slow_last_stage_makes_no_earlier_job_time_out() {
    let time_outs = &Cell::new(0);
    for chain in every_chain() {
        let job = &|stage, number| match stage + 1 == chain.stages {
            true => after(1_000, Ok(number)).boxed_local(),
            false => fetch(number, time_outs).boxed_local(),
        };
        for (len, first_limit) in [(32, 8), (many(150), 70)] {
            chain.assert_delivers_all(Plan { len, first_limit, later_limit: 2, job }).await;
            assert_eq!(time_outs.get(), 0, "{} of {len}", chain.name);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn the_stages_overlap_fully() {
    let job = &|_, number| after(10, Ok(number)).boxed_local();
    for chain in every_chain() {
        for (waves, limit) in [(5, 1), (5, 4), (2, 70)] {
            let plan = Plan { len: waves * limit, first_limit: limit, later_limit: limit, job };
            let ((), millis) = timed(chain.assert_delivers_all(plan)).await;
            assert_eq!(millis as usize, 10 * (waves + chain.stages - 1), "{} {limit}", chain.name);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn behind_a_stuck_last_stage_each_stage_fills_to_its_limit_and_no_further() {
    for chain in OF_MAPS {
        for (first_limit, later_limit) in [(1, 1), (8, 3), (20, 70)] {
            let entered = &RefCell::new(vec![0; chain.stages + 1]);
            let job = &|stage: usize, number| {
                entered.borrow_mut()[stage] += 1;
                match stage + 1 == chain.stages {
                    true => std::future::pending().boxed_local(),
                    false => after(10, Ok(number)).boxed_local(),
                }
            };
            let plan = Plan { len: 10_000, first_limit, later_limit, job };
            assert_eq!(unless_stuck((chain.build)(plan).next()).await, None);

            let held = Vec::from_iter(entered.borrow().windows(2).map(|pair| pair[0] - pair[1]));
            let limits = Vec::from_iter((0..chain.stages).map(|stage| plan.limit(stage)));
            assert_eq!(held, limits, "{}", chain.name);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_foreign_adapter_hides_the_earlier_stage_and_merge_map_does_not() {
    let lock = &Mutex::new(());
    let query = |number| query(lock, number);
    let first = || iter(1..=2).map_ordered(2, query);

    let hidden = first().map(|number| number).map_ordered(1, query);
    assert_eq!(unless_stuck(hidden.count()).await, None);

    let cured = first().merge_map(1, |number| iter([number])).map_ordered(1, query);
    assert_eq!(unless_stuck(cured.count()).await, Some(2));
}
