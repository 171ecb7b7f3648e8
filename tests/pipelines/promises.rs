//! The promises of the crate's front page, for each map, chain, pipeline, set and graceful join.
//!
//! Fairness under tokio's budget is the simulator's to check, and auto traits are in `tests/api`.

use std::convert::identity;
use std::future::{pending, ready};
use std::rc::Rc;
use std::task::Poll;

use conjoin::pipeline::{Monitor, Pipeline};
use conjoin::stream::{ConcurrentExt, StreamMap, StreamSet};
use conjoin::{FutureSet, try_all_as_map, try_all_of};
use futures::stream::iter;
use tokio_test::task::{self, Spawn};
use tokio_test::{assert_pending, assert_ready};

use crate::subject::{Subject, future, stream};
use crate::support::heap::measure;
use crate::support::many;
use crate::support::panics::panic_of;
use crate::support::probe::{End, Probe, Rig, Token};
use crate::support::probe_stream::ProbeStream;
use crate::support::settle::until_idle;
use crate::support::wakers::wakers_held;

const SIZES: [usize; 4] = [1, 3, 20, many(300)];

#[derive(Clone, Copy)]
struct Row {
    type_name: &'static str,
    build: fn(Vec<Probe>, usize) -> Box<dyn Subject>,
}

struct Run {
    rig: Rc<Rig>,
    subject: Box<dyn Subject>,
    task: Spawn<()>,
}

impl Row {
    fn run(self, len: usize, limit: usize) -> Run {
        let rig = Rig::new(len);
        Run { subject: (self.build)(rig.probes(), limit), rig, task: task::spawn(()) }
    }

    /// One run of each size, in which every input has started and is waiting.
    fn waiting(self) -> impl Iterator<Item = (usize, Run)> {
        SIZES.into_iter().map(move |len| {
            let mut run = self.run(len, len);
            assert_pending!(run.settle());
            (len, run)
        })
    }
}

impl Run {
    fn settle(&mut self) -> Poll<()> {
        until_idle(&mut self.task, |task| task.enter(|cx, _| self.subject.poll_end(cx)))
    }

    fn assert_drop_leaks_nothing(self) {
        drop(self.subject);
        self.rig.assert_all_dropped_once(self.rig.inputs.len());
        self.rig.forget_wakers();
        assert_eq!(wakers_held(&self.task), 0, "the task's waker was leaked");
    }
}

fn it_is_lazy_and_starts_inputs_in_order(row: Row) {
    for len in SIZES {
        let mut run = row.run(len, len);
        assert_eq!(run.rig.polls(), 0);
        assert_pending!(run.settle());
        assert_eq!(run.rig.starts.take(), Vec::from_iter(0..len));
    }
}

fn it_drops_each_input_as_it_finishes_and_polls_in_proportion(row: Row) {
    for (len, mut run) in row.waiting() {
        for id in (0..len).rev() {
            run.rig.release(id, End::Succeed);
            assert!(run.task.is_woken());
            assert_eq!(run.settle().is_ready(), id == 0);
            assert_eq!(run.rig.inputs[id].drops.get(), 1, "input {id} of {len}");
        }
        run.rig.assert_all_dropped_once(len);
        assert!(run.rig.polls() <= 6 * len, "{} polls of {len} inputs", run.rig.polls());
    }
}

fn it_wakes_the_latest_waker(row: Row) {
    for (len, mut run) in row.waiting() {
        for id in (0..len).rev().take(20) {
            run.task = task::spawn(());
            assert_pending!(run.settle());
            run.rig.release(id, End::Succeed);
            assert!(run.task.is_woken(), "input {id} of {len}");
        }
    }
}

fn it_rests_when_idle_and_shrugs_off_stray_wakes(row: Row) {
    for (len, mut run) in row.waiting() {
        let stale = run.rig.waker(0).unwrap();
        for round in 0..40 {
            run.rig.wake(round % len);
            assert_pending!(run.settle());
            assert_pending!(run.task.enter(|cx, _| run.subject.poll_end(cx)));
            assert!(!run.task.is_woken(), "it woke itself in round {round} with {len} inputs");
        }
        run.rig.release_all(End::Succeed);
        assert_ready!(run.settle());
        stale.wake_by_ref();
        drop(stale);
        run.assert_drop_leaks_nothing();
    }
}

fn a_cancel_leaks_nothing(row: Row) {
    row.run(3, 2).assert_drop_leaks_nothing();
    for (len, mut run) in row.waiting() {
        (1..len).step_by(2).for_each(|id| run.rig.release(id, End::Succeed));
        assert_pending!(run.settle());
        run.assert_drop_leaks_nothing();
    }
}

fn a_panic_in_a_poll_leaks_nothing(row: Row) {
    for (len, mut run) in row.waiting() {
        (1..len).for_each(|id| run.rig.release(id, End::Succeed));
        run.rig.release(len / 2, End::Panic);
        assert_eq!(panic_of(|| run.settle()), "boom");
        run.assert_drop_leaks_nothing();
    }
}

fn a_panic_in_a_drop_leaks_nothing(row: Row) {
    for (len, mut run) in row.waiting() {
        run.rig.inputs[len / 2].panics_on_drop.set(true);
        run.rig.release_all(End::Succeed);
        assert_eq!(panic_of(|| run.settle()), "boom");
        run.assert_drop_leaks_nothing();
    }
    for (len, run) in row.waiting() {
        run.rig.inputs[len / 2].panics_on_drop.set(true);
        assert_eq!(panic_of(|| drop(run.subject)), "boom");
        run.rig.assert_all_dropped_once(len);
    }
}

fn no_inputs_end_it_at_once(row: Row) {
    let mut run = row.run(0, 4);
    assert_ready!(run.task.enter(|cx, _| run.subject.poll_end(cx)));
}

fn it_is_fused_and_debug_with_true_hints(row: Row) {
    for end in [End::Succeed, End::Fail] {
        for (len, mut run) in row.waiting() {
            assert!(!run.subject.is_terminated());
            assert!(run.subject.debug().starts_with(row.type_name), "{}", run.subject.debug());
            run.rig.release_all(End::Succeed);
            run.rig.release(len / 2, end);
            assert_ready!(run.settle());
            run.rig.assert_all_dropped_once(len);
            assert!(run.subject.is_terminated());
            run.task.enter(|cx, _| run.subject.assert_stays_ended(row.type_name, cx));
        }
    }
}

fn a_limit_of_zero_acts_as_one(row: Row) {
    let mut run = row.run(5, 0);
    for id in 0..5 {
        assert_pending!(run.settle());
        assert_eq!(run.rig.started(), id + 1);
        run.rig.release(id, End::Succeed);
    }
    assert_ready!(run.settle());
}

fn a_huge_limit_costs_no_memory(row: Row) {
    let peak = |limit| measure(|| row.run(3, limit).settle()).1.peak;
    // The first run on a thread also allocates what later ones use again.
    peak(4);
    assert_eq!(peak(usize::MAX), peak(4));
}

/// A row that names a limit is also held to the promises about limits.
macro_rules! table {
    ($($name:ident: $Type:ident = |$probes:ident $(, $limit:ident)?| $build:expr;)+) => {$(
        mod $name {
            use super::*;

            const ROW: Row = Row {
                type_name: stringify!($Type),
                build: |$probes, _limit| {
                    $(let $limit = _limit;)?
                    $build
                },
            };

            table!(@tests
                it_is_lazy_and_starts_inputs_in_order
                it_drops_each_input_as_it_finishes_and_polls_in_proportion
                it_wakes_the_latest_waker
                it_rests_when_idle_and_shrugs_off_stray_wakes
                a_cancel_leaks_nothing
                a_panic_in_a_poll_leaks_nothing
                a_panic_in_a_drop_leaks_nothing
                no_inputs_end_it_at_once
                it_is_fused_and_debug_with_true_hints
            );
            $(table!(@with $limit a_limit_of_zero_acts_as_one a_huge_limit_costs_no_memory);)?
        }
    )+};
    (@with $limit:ident $($promise:ident)+) => { table!(@tests $($promise)+); };
    (@tests $($promise:ident)+) => {$(
        #[test]
        fn $promise() {
            super::$promise(ROW);
        }
    )+};
}

fn fallible(probes: Vec<Probe>) -> impl futures::Stream<Item = Result<Probe, Token>> {
    iter(probes.into_iter().map(Ok))
}

fn ordered_set(probes: Vec<Probe>) -> FutureSet<Probe> {
    let mut set = FutureSet::ordered();
    set.extend(probes);
    set
}

fn streams(probes: Vec<Probe>) -> impl Iterator<Item = ProbeStream> {
    probes.into_iter().map(ProbeStream::from)
}

table! {
    try_map_ordered: TryMapOrdered = |probes, n| stream(fallible(probes).try_map_ordered(n, identity));
    try_map_unordered: TryMapUnordered = |probes, n| stream(fallible(probes).try_map_unordered(n, identity));
    graceful_ordered: TryMapOrdered = |probes, n| {
        stream(fallible(probes).try_map_ordered(n, identity).graceful())
    };
    graceful_unordered: TryMapUnordered = |probes, n| {
        stream(fallible(probes).try_map_unordered(n, identity).graceful())
    };
    merge_map: MergeMap = |probes, n| stream(iter(probes).merge_map(n, ProbeStream::from));
    first_of_three_stages: MapOrdered = |probes, n| {
        stream(iter(probes).map_unordered(n, identity).map_unordered(2, ready).map_ordered(1, ready))
    };
    last_of_two_stages: MapOrdered = |probes, n| {
        stream(iter(probes).map_ordered(2, ready).map_ordered(n, identity))
    };
    stage_after_a_set: MapUnordered = |probes, n| {
        stream(FutureSet::from_iter(probes).limit(n).map_unordered(2, ready))
    };
    consumed_merge_map: Consume = |probes, n| {
        future(iter(probes).merge_map(n, ProbeStream::from).consume(|_| ready(())))
    };
    consumed_try_map: TryConsume = |probes, n| {
        future(fallible(probes).try_map_ordered(n, identity).try_consume(|item| ready(item.map(drop))))
    };
    pipeline_of_plain_steps: IntoStream = |probes, n| {
        let jobs = Pipeline::iter(probes).map_unordered(n, identity).map(Some).filter_map(identity);
        stream(jobs.filter(|_| true).try_chunks(3).map_ordered(1, ready).into_stream())
    };
    pipeline_through_an_adapter: Collect = |probes, n| {
        let jobs = Pipeline::new(iter(probes)).map_unordered(n, identity);
        future(jobs.through(|outputs| StreamSet::from_iter([outputs])).chunks(2).collect::<Vec<_>>())
    };
    pipeline_after_an_adapter: TryFold = |probes, n| {
        let jobs = Pipeline::new(fallible(probes)).through(identity).try_map_ordered(n, identity);
        future(jobs.try_fold(None, |_, output| ready(Ok(Some(output)))))
    };
    inner_pipelines: ForEach = |probes, n| {
        let inner = |probe| Pipeline::iter([probe]).map_ordered(1, identity);
        future(Pipeline::iter(probes).merge_map(n, inner).for_each(|_| ready(())))
    };
    merged_pipelines: IntoStream = |probes| {
        let mut first = probes;
        let second = first.split_off(first.len() / 2);
        let half = |probes| Pipeline::from_stages(FutureSet::from_iter(probes));
        stream(half(first).merge(half(second)).into_stream())
    };
    map_that_runs_ahead: MapOrdered = |probes, n| stream(iter(probes).map_ordered(n, identity).run_ahead(7));
    keyed_map: IntoStream = |probes, n| {
        let mut keys = 0..;
        stream(Pipeline::iter(probes).map_ordered(n, identity).per_key(1, move |_| keys.next()).into_stream())
    };
    graceful_map_of_one_key: TryCollect = |probes, n| {
        let jobs = Pipeline::new(fallible(probes)).try_map_unordered(usize::MAX, identity);
        future(jobs.per_key(n, |_| ()).graceful().try_collect::<Vec<_>>())
    };
    buffered_batches: IntoStream = |probes, n| {
        let jobs = Pipeline::iter(probes).map_unordered(n, identity).buffer(2).try_batches(5);
        stream(jobs.max_weight(7, |token| token.id % 4).max_wait(pending::<()>).into_stream())
    };
    watched_steps_for_results: IntoStream = |probes, n| {
        let jobs = Pipeline::iter(probes).map_ordered(n, identity).watch(&Monitor::new(), "jobs");
        let steps = jobs.try_filter(|_| true).map_ok(Some).try_flatten().map_err(Some).err_into::<Option<Token>>();
        stream(steps.batches(2).max_wait(|| ready(())).flatten().into_stream())
    };
    inner_pipelines_that_can_fail: IntoStream = |probes, n| {
        let inner = |probe| Pipeline::iter([probe]).map_ordered(1, identity);
        stream(Pipeline::new(fallible(probes)).try_merge_map(n, inner).into_stream())
    };
    graceful_list: TryAllOf = |probes, n| future(try_all_of(probes).limit(n).graceful());
    graceful_map: TryAllAsMap = |probes, n| {
        let all: conjoin::TryAllAsMap<Vec<_>, _, _, _, _> = try_all_as_map(probes.into_iter().enumerate());
        future(all.limit(n).graceful())
    };
    limited_set: FutureSet = |probes, n| stream(FutureSet::from_iter(probes).limit(n));
    ordered_limited_set: FutureSet = |probes, n| stream(ordered_set(probes).limit(n));
    stream_set: StreamSet = |probes| stream(StreamSet::from_iter(streams(probes)));
    stream_map: StreamMap = |probes| stream(StreamMap::from_iter(streams(probes).enumerate()));
    biased_merge: Merge = |probes| stream(conjoin::stream::merge(Vec::from_iter(streams(probes))).biased());
}
