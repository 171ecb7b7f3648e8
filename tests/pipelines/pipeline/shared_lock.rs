//! Stages that share a lock, or have time-outs, at every combination of small limits.

use std::future::ready;

use conjoin::pipeline::{BoxPipeline, Pipeline, Stages};
use conjoin::stream::{ConcurrentExt, Progress};
use conjoin::{FutureSet, in_completion_order};
use futures::stream::{iter, select_all};
use futures::{Stream, StreamExt};
use tokio::sync::Mutex;
use tokio::time::timeout;

use crate::support::clock::{after, ms, timed};
use crate::support::settle::unless_stuck;

type Numbers<'a> = BoxPipeline<'a, u64>;

/// A pool of one connection.
#[derive(Default)]
struct Database(Mutex<()>);

impl Database {
    async fn query(&self, n: u64) -> u64 {
        let _connection = self.0.lock().await;
        after(10, n).await
    }

    fn stage<'a>(&'a self, numbers: Numbers<'a>, limit: usize) -> Numbers<'a> {
        numbers.map_ordered(limit, |n| self.query(n)).boxed()
    }

    fn rows(&self, numbers: std::ops::RangeInclusive<u64>, limit: usize) -> Numbers<'_> {
        self.stage(Pipeline::iter(numbers).boxed(), limit)
    }

    /// Runs `numbers` with a consumer that queries too, and sorts what came.
    async fn consume(&self, numbers: Numbers<'_>) -> Option<Vec<u64>> {
        let all = numbers.fold(Vec::new(), |mut all, n| async move {
            all.push(self.query(n).await);
            all.sort();
            all
        });
        unless_stuck(all).await
    }
}

fn limits() -> impl Iterator<Item = (usize, usize)> {
    let most = if cfg!(miri) { 1 } else { 4 };
    (0..=most).flat_map(move |first| (0..=most).map(move |second| (first + 1, second)))
}

async fn all(numbers: Numbers<'_>) -> Option<Vec<u64>> {
    unless_stuck(numbers.collect()).await
}

#[tokio::test(start_paused = true)]
async fn batches_between_two_stages() {
    let db = &Database::default();
    for (first, second) in limits() {
        let firsts = Pipeline::iter(1..=6)
            .map_ordered(first, |n| db.query(n))
            .chunks(2)
            .map_ordered(second, |batch| db.query(batch[0]));
        // The connection is never idle.
        assert_eq!(timed(unless_stuck(firsts.collect())).await, (Some(vec![1, 3, 5]), 90));
    }
}

#[tokio::test(start_paused = true)]
async fn as_streams_those_stages_hang() {
    let db = &Database::default();
    let batches = iter(1..=6).map_ordered(3, |n| db.query(n)).chunks(2);
    let firsts = batches.map_ordered(1, |batch| db.query(batch[0]));
    assert_eq!(unless_stuck(firsts.collect::<Vec<_>>()).await, None);
}

#[tokio::test(start_paused = true)]
async fn any_step_between_two_stages() {
    type Link = for<'a> fn(Numbers<'a>, &'a Database) -> Numbers<'a>;
    const SAME: &[u64] = &[1, 2, 3, 4, 5, 6];
    let links: [(&str, Link, &[u64]); 13] = [
        ("boxed", |rows, _| rows, SAME),
        ("map", |rows, _| rows.map(|n| n + 1).boxed(), &[2, 3, 4, 5, 6, 7]),
        ("filter", |rows, _| rows.filter(|n| n % 2 == 1).boxed(), &[1, 3, 5]),
        ("filter_map", |rows, _| rows.filter_map(|n| n.checked_sub(3)).boxed(), &[0, 1, 2, 3]),
        ("merge_map", |rows, _| rows.chunks(2).merge_map(1, iter).boxed(), SAME),
        ("flatten", |rows, _| rows.chunks(2).through(|all| all.flat_map(iter)).boxed(), SAME),
        ("take", |rows, _| rows.through(|rows| rows.take(2)).boxed(), &[1, 2]),
        ("then", |rows, db| rows.through(|rows| rows.then(|n| db.query(n))).boxed(), SAME),
        ("select_all", |rows, _| rows.through(|rows| select_all([rows])).boxed(), SAME),
        (
            "a query before the first item",
            |rows, db| {
                rows.through(|rows| futures::stream::once(db.query(0)).skip(1).chain(rows)).boxed()
            },
            SAME,
        ),
        (
            "chunks_timeout",
            |rows, _| {
                let batches =
                    rows.through(|rows| tokio_stream::StreamExt::chunks_timeout(rows, 4, ms(15)));
                batches.merge_map(1, iter).boxed()
            },
            SAME,
        ),
        (
            "ready_chunks of an adapter that is left in a query",
            |rows, db| {
                let queried = rows.through(|rows| rows.then(|n| db.query(n)));
                queried.through(|rows| rows.ready_chunks(4).flat_map(iter)).boxed()
            },
            SAME,
        ),
        (
            "into_stream and from_stages",
            |rows, _| Pipeline::from_stages(rows.into_stream()).boxed(),
            SAME,
        ),
    ];
    let db = &Database::default();
    for (name, link, expected) in links {
        for (first, second) in limits() {
            let build = || db.stage(link(db.rows(1..=6, first), db), second);
            let context = format!("{name}, limits {first} and {second}");
            assert_eq!(all(build()).await.as_deref(), Some(expected), "{context}");
            assert_eq!(db.consume(build()).await.as_deref(), Some(expected), "{context}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_first_stage_from_a_function() {
    fn pipeline(db: &Database, limit: usize) -> Pipeline<impl Stages<Item = u64>> {
        Pipeline::iter(1..=4).map_ordered(limit, |n| db.query(n))
    }
    fn map(db: &Database, limit: usize) -> impl Stream<Item = u64> + Progress {
        iter(1..=4).map_ordered(limit, |n| db.query(n))
    }
    let db = &Database::default();
    for (first, second) in limits() {
        let queries = || (1..=4).map(|n| db.query(n));
        let set = FutureSet::from_iter(queries()).limit(first);
        let completions = in_completion_order(queries()).limit(first);
        for rows in [
            pipeline(db, first).boxed(),
            Pipeline::from_stages(map(db, first)).boxed(),
            Pipeline::from_stages(set).map(|(_, n)| n).boxed(),
            Pipeline::from_stages(completions).map(|(_, n)| n).boxed(),
        ] {
            assert_eq!(all(db.stage(rows, second)).await, Some(vec![1, 2, 3, 4]));
        }
    }
}

#[tokio::test(start_paused = true)]
async fn fallible_stages_after_one_that_cannot_fail() {
    let db = &Database::default();
    let try_query = |n| async move { Ok::<_, ()>(db.query(n).await) };
    for (first, second) in limits().chain([(8, 2)]) {
        let rows = || db.rows(1..=12, first).map(Ok);
        let ordered = rows().try_map_ordered(second, try_query).try_collect();
        assert_eq!(unless_stuck(ordered).await, Some(Ok(Vec::from_iter(1..=12))));

        let batches = rows().try_chunks(5).try_map_unordered(second, |batch| try_query(batch[0]));
        let sum = batches.graceful().try_fold(0, |sum, n| try_query(sum + n));
        assert_eq!(unless_stuck(sum).await, Some(Ok(1 + 6 + 11)));
    }
}

#[tokio::test(start_paused = true)]
async fn inner_pipelines_and_a_consumer() {
    let db = &Database::default();
    for (inner, outer) in limits() {
        let rows = Pipeline::iter([1, 4, 7]).merge_map(outer, |n| db.rows(n..=n + 2, inner));
        assert_eq!(db.consume(rows.boxed()).await, Some(Vec::from_iter(1..=9)));

        let nested = db.rows(0..=1, inner).merge_map(outer, |high| {
            let starts = Pipeline::iter([6 * high + 1, 6 * high + 4]).boxed();
            db.stage(starts, inner).merge_map(outer, |n| db.rows(n..=n + 2, inner)).boxed()
        });
        assert_eq!(db.consume(nested.boxed()).await, Some(Vec::from_iter(1..=12)));
    }
}

#[tokio::test(start_paused = true)]
async fn a_merge_and_a_consumer() {
    let db = &Database::default();
    for (first, second) in limits() {
        let both = db.rows(1..=4, first).merge(db.rows(5..=8, second));
        assert_eq!(db.consume(both.boxed()).await, Some(Vec::from_iter(1..=8)));
    }
}

#[tokio::test(start_paused = true)]
async fn a_source_that_is_left_in_a_query_while_the_other_side_gives_an_item() {
    let db = &Database::default();
    let pages = Pipeline::new(iter(1..=3).then(|n| db.query(n)));
    let both = pages.merge(Pipeline::iter(4..=6));
    assert_eq!(db.consume(both.boxed()).await, Some(Vec::from_iter(1..=6)));
}

#[tokio::test(start_paused = true)]
async fn a_stream_with_alongside() {
    let db = &Database::default();
    let (mut batches, mut firsts) = (db.rows(1..=6, 3).chunks(2).into_stream(), Vec::new());
    let all = async {
        while let Some(batch) = batches.next().await {
            firsts.push(batches.alongside(db.query(batch[0])).await);
        }
    };
    assert_eq!(unless_stuck(all).await, Some(()));
    assert_eq!(firsts, [1, 3, 5]);
}

/// Gives 1 for each job that timed out. A job takes two polls, so one that is left alone does.
fn with_time_outs(limit: usize) -> Numbers<'static> {
    let job = |n: u64| timeout(ms(100), async move { after(after(10 * n, 10).await, ()).await });
    Pipeline::iter(1..=4).map_ordered(limit, job).map(|end| u64::from(end.is_err())).boxed()
}

#[tokio::test(start_paused = true)]
async fn a_slow_consumer_or_stage_times_no_job_out() {
    for (inner, outer) in limits() {
        let jobs = move || with_time_outs(inner);
        let shapes = || {
            [
                (4, jobs().chunks(1).through(|batches| batches.flat_map(iter)).boxed()),
                (8, jobs().merge(jobs()).boxed()),
                (12, Pipeline::iter(0..3).merge_map(outer, move |_| jobs()).boxed()),
            ]
        };
        for (len, ends) in shapes() {
            let slowly = ends.map_ordered(outer, |end| after(5_000, end));
            assert_eq!(slowly.collect::<Vec<_>>().await, vec![0; len]);
        }
        for (_, ends) in shapes() {
            assert_eq!(ends.fold(0, |late, end| after(5_000, late + end)).await, 0);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn an_error_waits_its_turn_behind_a_full_stage() {
    let rows = Pipeline::iter([Ok(1), Err("lost")]).try_map_ordered(2, |n| ready(Ok(n)));
    let stored = rows.try_map_ordered(1, |n| after(5_000, Ok(n))).try_collect::<Vec<_>>();
    assert_eq!(timed(stored).await, (Err("lost"), 5_000));
}
