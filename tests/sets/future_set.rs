//! A `FutureSet`'s limit, order and keys.

use std::collections::HashSet;
use std::rc::Rc;

use conjoin::{FutureSet, Key};
use tokio_test::task::{self, Spawn};
use tokio_test::{assert_pending, assert_ready};

use crate::support::clock::{after, timed};
use crate::support::many;
use crate::support::panics::panic_of;
use crate::support::probe::{End, Probe, Rig, id_of};
use crate::support::settle::{available, next};

type Set = Spawn<FutureSet<Probe>>;

const SIZES: [usize; 3] = [4, 20, many(300)];

/// Pushes `len` probes, and polls until the set is idle.
fn started(mut set: FutureSet<Probe>, len: usize) -> (Rc<Rig>, Vec<Key>, Set) {
    let rig = Rig::new(len);
    let keys = rig.probes().into_iter().map(|probe| set.push(probe)).collect();
    let mut set = task::spawn(set);
    assert_pending!(next(&mut set).map(drop));
    (rig, keys, set)
}

fn ids(set: &mut Set) -> Vec<usize> {
    available(set).into_iter().map(|(_, output)| id_of(output).unwrap()).collect()
}

#[test]
fn under_a_limit_the_rest_wait_in_push_order() {
    for limit in SIZES {
        for set in [FutureSet::new(), FutureSet::ordered()] {
            let (rig, _, mut set) = started(set.limit(limit), 3 * limit);
            assert_eq!(set.len(), 3 * limit);
            for running in limit..3 * limit {
                assert_eq!(*rig.starts.borrow(), Vec::from_iter(0..running));
                rig.release(running - 1, End::Succeed);
                ids(&mut set);
            }
        }
    }
}

#[test]
fn removing_a_running_future_makes_room_and_a_removed_waiting_one_never_starts() {
    for limit in SIZES {
        let (rig, keys, mut set) = started(FutureSet::new().limit(limit), limit + 3);
        assert!(set.remove(keys[limit]) && set.remove(keys[0]));
        assert_eq!([0, limit].map(|id| rig.inputs[id].drops.get()), [1, 1]);
        assert!(set.is_woken());
        assert_eq!(ids(&mut set), []);
        assert_eq!(rig.starts.borrow()[limit..], [limit + 1]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_crawler_needs_no_queue_of_its_own() {
    for (limit, millis) in [(1, 1_270), (4, 330), (64, 70)] {
        let mut crawl = FutureSet::new().limit(limit);
        crawl.push(after(10, 1));
        let pages = async {
            let mut pages = 0;
            while let Some((_, page)) = crawl.join_next().await {
                pages += 1;
                let links = [2 * page, 2 * page + 1].into_iter().filter(|&link| link < 128);
                crawl.extend(links.map(|link| after(10, link)));
            }
            pages
        };
        assert_eq!(timed(pages).await, (127, millis));
    }
}

#[test]
fn an_ordered_set_gives_outputs_in_push_order_with_their_keys() {
    for len in SIZES {
        let (rig, keys, mut set) = started(FutureSet::ordered(), len);
        for id in (1..len).rev() {
            rig.release(id, End::Succeed);
            assert_eq!(ids(&mut set), []);
        }
        rig.release(0, End::Succeed);
        let outputs = available(&mut set).into_iter().map(|(key, output)| (key, id_of(output)));
        assert!(outputs.eq(keys.into_iter().zip((0..len).map(Ok))));
    }
}

#[test]
fn a_removed_future_or_output_leaves_no_gap_in_an_ordered_set() {
    for len in SIZES {
        let (rig, keys, mut set) = started(FutureSet::ordered(), len);
        (1..len).for_each(|id| rig.release(id, End::Succeed));
        assert_eq!(ids(&mut set), []);
        assert!(set.remove(keys[2]) && set.remove(keys[0]));
        assert!(set.is_woken());
        assert_eq!(ids(&mut set), Vec::from_iter([1].into_iter().chain(3..len)));
        rig.assert_all_dropped_once(len);
    }
}

#[test]
fn a_future_that_panics_leaves_no_gap_and_frees_its_place() {
    let (rig, keys, mut set) = started(FutureSet::ordered().limit(1), 3);
    rig.release_all(End::Succeed);
    rig.release(0, End::Panic);
    assert_eq!(panic_of(|| next(&mut set)), "boom");
    assert!(!set.contains(keys[0]));
    assert_eq!(ids(&mut set), [1, 2]);
}

#[test]
fn it_contains_a_key_until_the_output_is_given() {
    let (rig, keys, mut set) = started(FutureSet::ordered().limit(2), 5);
    rig.release(1, End::Succeed);
    assert_eq!(ids(&mut set), []);
    assert!(keys.iter().all(|&key| set.contains(key)));

    rig.release(0, End::Succeed);
    assert_eq!(ids(&mut set), [0, 1]);
    assert!(keys.iter().map(|&key| set.contains(key)).eq([false, false, true, true, true]));
}

#[test]
fn clear_drops_futures_and_outputs_and_wakes_the_waiting_task() {
    for len in SIZES {
        let (rig, _, mut set) = started(FutureSet::ordered().limit(2), len);
        rig.release(1, End::Succeed);
        assert_eq!(ids(&mut set), []);
        set.clear();
        rig.assert_all_dropped_once(len);
        assert!(set.is_woken() && set.is_empty());
        assert!(assert_ready!(set.poll_next()).is_none());
    }
}

#[test]
fn keys_the_limit_and_the_order_outlast_a_clear() {
    for len in SIZES {
        let (old_rig, old_keys, mut set) = started(FutureSet::ordered().limit(2), len);
        set.clear();
        let (rig, keys, mut set) = started(set.into_inner(), len);
        assert_eq!(HashSet::<_>::from_iter(keys.iter().chain(&old_keys)).len(), 2 * len);
        assert!(old_keys.iter().all(|&key| !set.contains(key) && !set.remove(key)));
        assert_eq!(rig.started(), 2);

        old_rig.wake(0);
        rig.release(1, End::Succeed);
        assert_eq!(ids(&mut set), []);
    }
}
