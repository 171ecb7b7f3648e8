//! Streams under the user's keys.

use std::collections::BTreeSet;
use std::rc::Rc;

use conjoin::stream::StreamMap;
use futures::stream::{iter, repeat};
use tokio_test::task::{self, Spawn};
use tokio_test::{assert_pending, assert_ready, assert_ready_eq};

use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig, id_of};
use crate::support::probe_stream::ProbeStream;
use crate::support::settle::{available, next};

type Map = Spawn<StreamMap<String, ProbeStream>>;

/// The first `len` probes, which are `!Unpin`, under their ids. One more is left to be inserted.
fn started(len: usize) -> (Rc<Rig>, Map) {
    let rig = Rig::new(len + 1);
    let mut map: Map =
        task::spawn((0..len).map(|id| (id.to_string(), rig.probe(id).into())).collect());
    assert_pending!(next(&mut map).map(drop));
    (rig, map)
}

fn items(map: &mut Map) -> Vec<(String, usize)> {
    available(map).into_iter().map(|(key, item)| (key, id_of(item).unwrap())).collect()
}

#[test]
fn an_insertion_under_a_taken_key_drops_the_old_stream_and_its_items() {
    for len in [1, 70] {
        let (rig, mut map) = started(len);
        assert!(map.insert("0".to_owned(), rig.probe(len).into()));
        assert!(map.is_woken());
        assert_eq!((rig.inputs[0].drops.get(), map.len(), map.keys().len()), (1, len, len));

        rig.release(0, End::Succeed);
        assert_eq!(items(&mut map), []);
        assert!(map.contains_key("0"));
        rig.release(len, End::Succeed);
        assert_eq!(items(&mut map), [("0".to_owned(), len)]);
    }
}

#[test]
fn a_key_is_freed_when_its_stream_ends_panics_or_is_removed() {
    for len in [4, 70] {
        let (rig, mut map) = started(len);
        rig.release(0, End::Succeed);
        assert_eq!(items(&mut map), [("0".to_owned(), 0)]);
        rig.release(1, End::Panic);
        assert_eq!(panic_of(|| next(&mut map)), "boom");
        assert!(map.remove("2"));

        assert!(["0", "1", "2"].into_iter().all(|key| !map.contains_key(key) && !map.remove(key)));
        let keys = BTreeSet::from_iter(map.keys().map(|key| key.parse().unwrap()));
        assert_eq!((keys, map.len()), (BTreeSet::from_iter(3..len), len - 3));
        assert!(!map.insert("1".to_owned(), rig.probe(len).into()));
    }
}

#[test]
fn clear_forgets_every_key_and_wakes_the_waiting_task() {
    let (rig, mut map) = started(20);
    map.clear();
    assert!(map.is_woken() && map.is_empty() && map.keys().len() == 0);
    assert!(rig.inputs[..20].iter().all(|input| input.drops.get() == 1));
    assert!(!map.insert("0".to_owned(), rig.probe(20).into()));
}

#[test]
fn collecting_keeps_the_last_stream_of_a_repeated_key() {
    let mut map = task::spawn(StreamMap::from_iter([('a', iter([1])), ('a', iter([2]))]));
    assert_eq!(available(&mut map), [('a', 2)]);
    assert_ready_eq!(map.poll_next(), None);
}

#[test]
fn turns_are_equal_even_while_one_key_is_replaced_again_and_again() {
    for len in [2, 5, 70] {
        let mut map = task::spawn(StreamMap::from_iter((0..len).map(|key| (key, repeat(())))));
        let mut turns = vec![0; len];
        for _ in 0..40 * len {
            let (key, ()) = assert_ready!(next(&mut map)).unwrap();
            turns[key] += 1;
            if key == 0 {
                map.insert(0, repeat(()));
            }
        }
        assert!(turns.iter().all(|turns| (20..=80).contains(turns)), "{turns:?}");
    }
}
