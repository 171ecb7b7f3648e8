//! `Debug` says which inputs of a collection, a set or a map are waiting.

use std::fmt::Debug;
use std::future::{pending, ready};

use conjoin::stream::{ConcurrentExt, Progress, StreamMap, StreamSet};
use conjoin::*;
use futures::stream::{Stream, StreamExt, iter, once};
use tokio_test::{assert_pending, task};

use crate::support::many;
use crate::support::settle::{available, settle};
use crate::waiting::{call, refusal, stuck};

/// 200 calls, of which the one with the index 137 hangs.
pub fn calls<F>(call: fn(bool) -> F) -> impl Iterator<Item = F> {
    (0..200).map(move |id| call(id == 137))
}

#[derive(PartialEq, Eq, Hash, Clone)]
pub struct NotDebug(usize);

pub fn keyed_calls() -> impl Iterator<Item = (NotDebug, impl Future<Output = Result<u8, ()>>)> {
    (0..).map(NotDebug).zip(calls(call))
}

/// What a stream prints once it has given all that it can.
fn drained(stream: impl Stream + Debug + Unpin) -> String {
    let mut task = task::spawn(stream);
    available(&mut task);
    format!("{:?}", *task)
}

#[test]
fn every_join_of_a_collection_names_call_137_of_200() {
    let printed = [
        ("AllOf", stuck(all_of(calls(call)))),
        ("TryAllOf", stuck(try_all_of(calls(call)))),
        ("SuccessfulAsList", stuck(successful_as_list(calls(refusal)))),
        ("SuccessfulAsListWith", stuck(successful_as_list_with(calls(refusal), |()| 0))),
        ("ValidateAll", stuck(validate_all(calls(refusal)))),
        ("AnyOk", stuck(any_ok(calls(refusal)))),
        ("Quorum", stuck(quorum(200, calls(call)))),
        ("AllAsMap", stuck(all_as_map::<Vec<_>, _, _, _>(keyed_calls()))),
        ("TryAllAsMap", stuck(try_all_as_map::<Vec<_>, _, _, _, _>(keyed_calls()))),
        ("Until", stuck(all_of(calls(call)).until(pending::<()>()))),
        ("Stagger", stuck(any_ok(calls(refusal)).stagger(|| ready(())))),
        ("InCompletionOrder", drained(in_completion_order(calls(call)))),
    ];
    for (name, printed) in printed {
        assert_eq!(
            printed,
            format!("{name} {{ finished: 199, not_started: 0, waiting: [137], .. }}")
        );
    }
}

#[test]
fn a_limit_tells_the_call_that_hangs_from_those_that_never_started() {
    let unpolled = try_all_of(calls(call)).limit(1);
    assert_eq!(
        format!("{unpolled:?}"),
        "TryAllOf { finished: 0, not_started: 200, waiting: [], .. }"
    );
    assert_eq!(stuck(unpolled), "TryAllOf { finished: 137, not_started: 62, waiting: [137], .. }");
}

#[test]
fn a_fair_race_gives_the_indexes_that_the_user_gave() {
    for _ in 0..20 {
        assert_eq!(
            stuck(any_ok(calls(refusal)).fair().fair()),
            "AnyOk { finished: 199, not_started: 0, waiting: [137], .. }"
        );
        let started = std::cell::Cell::new(None);
        let input = |id| {
            let started = &started;
            async move { (started.set(Some(id)), call(true).await) }
        };
        let printed = stuck(any_of((0..200).map(input)).fair().limit(1));
        let id = started.get().unwrap();
        assert_eq!(
            printed,
            format!("AnyOf {{ finished: 0, not_started: 199, waiting: [{id}], .. }}")
        );
    }
}

#[test]
fn a_million_inputs_print_one_line() {
    let len = many(1_000_000);
    let mut all = task::spawn(all_of((0..len).map(|_| pending::<()>())));
    assert_pending!(settle(&mut all));
    let waiting = format!("[0, 1, 2, 3, 4, 5, 6, 7, and {} more]", len - 8);
    assert_eq!(
        format!("{:?}", *all),
        format!("AllOf {{ finished: 0, not_started: 0, waiting: {waiting}, .. }}")
    );
}

#[test]
fn a_collection_that_is_over_has_nothing_to_say() {
    let mut first = task::spawn(any_of([call(true), call(false)]));
    assert!(first.poll().is_ready());
    assert_eq!(format!("{:?}", *first), "AnyOf { .. }");
}

#[test]
fn a_set_names_its_waiting_members_by_their_keys() {
    let mut set = FutureSet::new().limit(1);
    let keys: Vec<Key> = calls(call).map(|call| set.push(call)).collect();
    let waiting = format!("waiting: [{:?}], .. }}", keys[137]);
    assert_eq!(
        drained(&mut set),
        format!("FutureSet {{ len: 63, finished: 137, not_started: 62, {waiting}")
    );

    let mut set = StreamSet::new();
    let keys: Vec<Key> = calls(call).map(|call| set.push(once(call))).collect();
    let waiting = format!("waiting: [{:?}], .. }}", keys[137]);
    assert_eq!(
        drained(set),
        format!("StreamSet {{ len: 1, finished: 199, not_started: 0, {waiting}")
    );

    assert_eq!(
        drained(StreamMap::from_iter(keyed_calls().map(|(key, call)| (key, once(call))))),
        "StreamMap { len: 1, finished: 199, not_started: 0, waiting: [137], .. }"
    );
}

#[test]
fn a_set_counts_outputs_that_wait_but_not_members_that_were_removed() {
    let mut set = FutureSet::ordered();
    set.extend([call(true), call(true)]);
    set.clear();
    let [removed, hung, _] = [true, true, false].map(|hangs| set.push(call(hangs)));
    assert!(set.remove(removed) && !set.remove(removed));
    assert_eq!(
        drained(set),
        format!("FutureSet {{ len: 2, finished: 1, not_started: 0, waiting: [{hung:?}], .. }}")
    );
}

#[test]
fn every_map_names_the_item_whose_job_hangs() {
    let (items, results) = (|| iter(calls(|hangs| hangs)), || iter(calls(Ok::<_, ()>)));
    let printed = [
        ("MapUnordered", 199, drained(items().map_unordered(4, call))),
        ("MapOrdered", 140, drained(items().map_ordered(4, call))),
        ("TryMapUnordered", 199, drained(results().try_map_unordered(4, call))),
        ("TryMapOrdered", 140, drained(results().try_map_ordered(4, call))),
        ("MergeMap", 199, drained(items().merge_map(4, |hangs| once(call(hangs))))),
    ];
    for (name, finished, printed) in printed {
        assert_eq!(printed, format!("{name} {{ finished: {finished}, waiting: [137], .. }}"));
    }
}

#[test]
fn a_map_names_its_oldest_jobs_wherever_they_are_kept() {
    assert_eq!(
        drained(iter(0..100).map_unordered(10, |id| call(id % 7 == 3))),
        "MapUnordered { finished: 57, waiting: [3, 10, 17, 24, 31, 38, 45, 52, and 2 more], .. }"
    );
}

#[test]
fn a_merged_stream_whose_item_waits_has_not_finished() {
    let mut merged = iter([1, 0]).merge_map(2, |len| iter(0..len).fuse());
    assert_pending!(settle(&mut task::spawn(merged.alongside(pending::<()>()))));
    assert_eq!(format!("{merged:?}"), "MergeMap { finished: 1, waiting: [], .. }");
}
