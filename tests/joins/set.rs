//! `FutureSet`, where it goes beyond the other combinators.

use std::collections::{BTreeSet, HashSet};
use std::future::ready;
use std::task::Poll;

use conjoin::FutureSet;
use futures::future::Either;
use futures::{FutureExt, Stream, StreamExt};
use proptest::prelude::*;
use proptest::sample::Index;
use tokio_test::{assert_pending, assert_ready, assert_ready_eq, task};

use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::settle::next;
use crate::support::wakers::settle_in;
use crate::support::{heap, many, seeded};

#[test]
fn it_gives_none_while_empty_and_a_push_wakes_the_last_poller() {
    let (mut set, mut earlier) = (task::spawn(FutureSet::new()), task::spawn(()));
    for round in 0..3 {
        assert_ready_eq!(settle_in(&mut earlier, &mut set.next()), None);
        assert_ready_eq!(next(&mut set), None);
        let key = set.push(ready(round));
        assert!(set.is_woken() && !earlier.is_woken());
        assert_ready_eq!(next(&mut set), Some((key, round)));
    }
    assert_eq!(format!("{:?}", *set), "FutureSet { len: 0, .. }");
}

#[test]
fn removing_the_last_future_wakes_the_task_that_waits_for_it() {
    let (rig, mut set) = (Rig::new(2), task::spawn(FutureSet::new()));
    let keys = [0, 1].map(|id| set.push(rig.probe(id)));
    assert_pending!(next(&mut set));
    assert!(set.remove(keys[0]) && !set.is_woken());
    assert!(set.remove(keys[1]) && set.is_woken());
}

#[test]
fn a_late_wake_for_a_slots_last_occupant_costs_at_most_one_poll() {
    let (rig, mut set) = (Rig::new(4), task::spawn(FutureSet::new()));
    let old = [0, 1].map(|id| set.push(rig.probe(id)));
    assert_pending!(next(&mut set));
    assert!(set.remove(old[0]) && set.remove(old[1]));
    set.extend([2, 3].map(|id| rig.probe(id)));
    for polls in [1, 2] {
        (0..3).for_each(|_| [0, 1].into_iter().for_each(|id| rig.wake(id)));
        assert_pending!(next(&mut set));
        assert_eq!([2, 3].map(|id| rig.inputs[id].polls.get()), [polls; 2]);
    }
    assert_eq!(*rig.starts.borrow(), [0, 1, 2, 3]);
    assert!(!set.remove(old[0]) && set.len() == 2);
}

#[test]
fn its_memory_is_used_again_after_a_burst() {
    let mut set = task::spawn(FutureSet::new());
    let mut burst = || {
        set.extend((0..many(5_000)).map(|_| futures_lite::future::yield_now()));
        while let Poll::Ready(Some(_)) = next(&mut set) {}
    };
    assert!(heap::measure(&mut burst).1.allocations > 0);
    assert_eq!(heap::measure(&mut burst).1.allocations, 0);
}

#[test]
fn pushes_and_removes_without_a_poll_do_not_grow_it() {
    let mut set = task::spawn(FutureSet::new());
    let kept = set.push(ready(1));
    let (_, usage) = heap::measure(|| {
        for _ in 0..many(100_000) {
            let key = set.push(ready(0));
            assert!(set.remove(key));
        }
    });
    assert!(usage.peak < 2_000, "{usage:?}");
    assert_ready_eq!(next(&mut set), Some((kept, 1)));
}

#[test]
fn a_supply_of_ready_newcomers_does_not_starve_a_woken_future() {
    let (rig, mut set) = (Rig::new(1), task::spawn(FutureSet::new()));
    let old = set.push(Either::Left(rig.probe(0).map(drop)));
    assert_pending!(next(&mut set));
    set.extend((0..5).map(|_| Either::Right(ready(()))));
    assert_ready!(next(&mut set));
    rig.release(0, End::Succeed);
    assert!((0..20).any(|_| {
        set.push(Either::Right(ready(())));
        next(&mut set) == Poll::Ready(Some((old, ())))
    }));
}

#[test]
fn it_carries_on_after_a_caught_panic() {
    for remove_first in [false, true] {
        let (rig, mut set) = (Rig::new(4), task::spawn(FutureSet::new()));
        let keys = [0, 1, 2].map(|id| set.push(rig.probe(id)));
        assert_pending!(next(&mut set));
        rig.release_all(End::Succeed);
        rig.release(1, End::Panic);
        panic_of(|| next(&mut set));
        assert!(!remove_first || !set.remove(keys[1]));
        set.push(rig.probe(3));
        let mut ids = vec![];
        while let Poll::Ready(Some((_, Ok(token)))) = next(&mut set) {
            ids.push(token.id);
        }
        assert_eq!((ids, set.len()), (vec![0, 2, 3], 0));
        rig.assert_all_dropped_once(remove_first);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn it_matches_a_plain_set(actions in prop::collection::vec((0..8u8, any::<Index>()), 0..many(500))) {
        let (rig, mut set) = (Rig::new(actions.len()), task::spawn(FutureSet::default()));
        let (mut keys, mut members, mut released) = (vec![], BTreeSet::new(), HashSet::new());
        for (action, pick) in actions {
            match (action, pick.index(keys.len().max(1))) {
                (0..4, _) => {
                    members.insert(keys.len());
                    keys.push(set.push(rig.probe(keys.len())));
                }
                (4, id) if id < keys.len() => {
                    assert_eq!(set.remove(keys[id]), members.remove(&id));
                    assert_eq!(rig.inputs[id].drops.get(), 1);
                }
                (5 | 6, id) => {
                    released.insert(id);
                    rig.release(id, End::Succeed);
                }
                _ => match next(&mut set) {
                    Poll::Ready(Some((key, output))) => {
                        let id = output.ok().unwrap().id;
                        assert!(key == keys[id] && members.remove(&id));
                    }
                    Poll::Ready(None) => assert!(members.is_empty()),
                    Poll::Pending => assert!(!members.is_empty() && !members.iter().any(|id| released.contains(id))),
                },
            }
            assert_eq!((set.len(), set.size_hint()), (members.len(), (members.len(), Some(members.len()))));
        }
        assert!(rig.starts.borrow().is_sorted());
        assert_eq!(keys.iter().collect::<HashSet<_>>().len(), keys.len());
        drop(set);
        assert!(rig.inputs[..keys.len()].iter().all(|input| input.drops.get() == 1) && rig.live_tokens.get() == 0);
    }
}
