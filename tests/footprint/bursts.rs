//! Memory follows the load back down, by itself.

use std::collections::HashSet;
use std::sync::Arc;

use conjoin::FutureSet;
use conjoin::stream::{ConcurrentExt, StreamMap};
use futures::future::BoxFuture;
use futures::stream::{LocalBoxStream, once, pending, repeat};
use futures::{FutureExt, Stream, StreamExt};
use tokio::sync::Semaphore;
use tokio_test::task::{self, Spawn};

use crate::job::{Job, Set, drain, for_each_set, wave};
use crate::support::heap::measure;

const BURST: u64 = 100_000;
const MOST_BYTES_AFTERWARDS: isize = 256 * 1024;

#[track_caller]
fn assert_shrinks<S>(stream: S, burst: impl FnOnce(&mut Spawn<S>)) {
    let mut stream = task::spawn(stream);
    let ((), usage) = measure(|| burst(&mut stream));
    assert!(usage.peak > 4 * MOST_BYTES_AFTERWARDS, "there was no burst: {usage:?}");
    assert!(usage.live < MOST_BYTES_AFTERWARDS, "{usage:?}");
}

fn a_set_that_runs_empty_shrinks<S: Set>(new: fn() -> S) {
    assert_shrinks(new(), |set| wave(set, BURST));
}
for_each_set!(a_set_that_runs_empty_shrinks);

fn a_set_shrinks_around_a_lasting_member<S: Set>(new: fn() -> S) {
    for place in [0, BURST / 2, BURST] {
        assert_shrinks(new(), |set| {
            (0..place).for_each(|id| set.add(Job::brief(id)));
            set.add(Job::lasting());
            (place..BURST).for_each(|id| set.add(Job::brief(id)));
            drain(set, BURST);
            (0..100).for_each(|_| wave(set, 3));
        });
    }
}
for_each_set!(a_set_shrinks_around_a_lasting_member);

#[test]
fn ordered_and_limited_sets_shrink() {
    assert_shrinks(FutureSet::ordered(), |set| wave(set, BURST));
    assert_shrinks(FutureSet::new().limit(16), |set| wave(set, BURST));
}

#[test]
fn removals_and_clear_give_memory_back() {
    for new in [FutureSet::new, FutureSet::ordered] {
        assert_shrinks(new(), |set| {
            let keys = Vec::from_iter((0..BURST).map(|_| set.push(Job::lasting())));
            drain(set, 0);
            assert!(keys[1..].iter().all(|&key| set.remove(key)));
            drain(set, 0);
        });
    }
    assert_shrinks(StreamMap::new(), |map| {
        map.extend((0..BURST).map(|key| (key, Job::lasting())));
        drain(map, 0);
        map.clear();
    });
}

#[test]
fn an_idle_map_shrinks() {
    /// It waits until all have been made.
    type Gated = BoxFuture<'static, Result<(), ()>>;

    fn check<S: Stream>(map: impl FnOnce(LocalBoxStream<'static, Gated>) -> S) {
        let gate = Arc::new(Semaphore::new(0));
        let jobs = repeat(gate.clone()).take(BURST as usize);
        let jobs = jobs.map(|gate| gate.acquire_owned().map(|_| Ok(())).boxed());
        assert_shrinks(map(jobs.chain(pending()).boxed_local()), |map| {
            drain(map, 0);
            gate.close();
            drain(map, BURST);
        });
    }
    check(|jobs| jobs.map_unordered(usize::MAX, |job| job));
    check(|jobs| jobs.map_ordered(usize::MAX, |job| job));
    check(|jobs| jobs.map(Ok).try_map_ordered(usize::MAX, |job| job));
    check(|jobs| jobs.merge_map(usize::MAX, once));
}

#[test]
fn keys_stay_unique_when_memory_is_given_back() {
    let mut set = task::spawn(FutureSet::new());
    let mut seen = HashSet::new();
    for _ in 0..3 {
        let keys = Vec::from_iter((0..BURST / 5).map(|id| set.push(Job::brief(id))));
        assert!(seen.iter().all(|&stale| !set.contains(stale)));
        assert!(keys.into_iter().all(|key| seen.insert(key)));
        drain(&mut set, BURST / 5);
    }
}
