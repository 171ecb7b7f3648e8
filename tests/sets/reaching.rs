//! Reaching the streams in a set or a map.

use std::collections::{BTreeMap, VecDeque};
use std::pin::Pin;
use std::task::{Context, Poll};

use conjoin::Key;
use conjoin::stream::{StreamMap, StreamSet};
use futures::Stream;
use tokio_test::assert_pending;
use tokio_test::task::{self, Spawn};

use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::probe_stream::ProbeStream;
use crate::support::settle::{available, next};

const SIZES: [usize; 3] = [2, 70, 200];

/// It never wakes anybody, so its items come only if the set polls it unasked.
#[derive(Default)]
struct Mute {
    id: usize,
    items: VecDeque<usize>,
    polls: usize,
}

impl Stream for Mute {
    type Item = usize;

    fn poll_next(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<usize>> {
        self.polls += 1;
        self.items.pop_front().map_or(Poll::Pending, |item| Poll::Ready(Some(item)))
    }
}

fn mute(id: usize) -> Mute {
    Mute { id, ..Mute::default() }
}

fn idle_set(len: usize) -> (Spawn<StreamSet<Mute>>, Vec<Key>) {
    let mut set = task::spawn(StreamSet::new());
    let keys = (0..len).map(|id| set.push(mute(id))).collect();
    assert_pending!(next(&mut set));
    (set, keys)
}

fn idle_map(len: usize) -> Spawn<StreamMap<String, Mute>> {
    let mut map = task::spawn(StreamMap::from_iter((0..len).map(|id| (id.to_string(), mute(id)))));
    assert_pending!(next(&mut map));
    map
}

#[test]
fn looking_finds_the_present_members_and_costs_no_poll() {
    for len in SIZES {
        let (mut set, keys) = idle_set(len);
        set.remove(keys[0]);
        let heir = set.push(mute(len));
        assert_pending!(next(&mut set));

        assert!(set.get(keys[0]).is_none() && set.get_mut(keys[0]).is_none());
        assert_eq!(set.get(heir).map(|stream| stream.id), Some(len));
        let found = BTreeMap::from_iter(set.iter().map(|(key, stream)| (key, stream.id)));
        assert!(found.into_iter().eq(keys[1..].iter().copied().chain([heir]).zip(1..)));

        assert!(!set.is_woken());
        assert_pending!(next(&mut set));
        assert!(set.iter().all(|(_, stream)| stream.polls == 1));
    }
}

#[test]
fn get_mut_wakes_the_task_and_has_that_stream_alone_polled() {
    for len in SIZES {
        let (mut set, keys) = idle_set(len);
        set.get_mut(keys[len - 1]).unwrap().items.push_back(7);
        assert!(set.is_woken());
        assert_eq!(available(&mut set), [(keys[len - 1], 7)]);
        assert_eq!(set.iter().filter(|(_, stream)| stream.polls > 1).count(), 1);
    }
}

#[test]
fn iter_mut_has_each_stream_that_it_gives_polled() {
    for len in SIZES {
        let (mut set, _) = idle_set(len);
        let mut expected = Vec::new();
        for (key, stream) in set.iter_mut().take(len - 1) {
            stream.items.push_back(stream.id);
            expected.push((key, stream.id));
        }
        assert!(set.is_woken());
        let items = BTreeMap::from_iter(available(&mut set));
        assert_eq!((items.len(), items), (len - 1, BTreeMap::from_iter(expected)));
        assert_eq!(set.iter().filter(|(_, stream)| stream.polls == 1).count(), 1);
    }
}

#[test]
fn unstarted_streams_can_be_reached_and_removed_ones_cannot() {
    let mut set = task::spawn(StreamSet::new());
    let keys = [0, 1, 2].map(|id| set.push(mute(id)));
    set.remove(keys[1]);
    set.iter_mut().for_each(|(_, stream)| stream.items.push_back(stream.id));
    assert_eq!(set.iter().count(), 2);
    assert_eq!(available(&mut set), [(keys[0], 0), (keys[2], 2)]);
}

#[test]
fn a_stream_that_has_panicked_is_out_of_reach() {
    let rig = Rig::new(2);
    let mut set = task::spawn(StreamSet::new());
    let keys = [0, 1].map(|id| set.push(Box::pin(ProbeStream::from(rig.probe(id)))));
    rig.release(0, End::Panic);
    assert_eq!(panic_of(|| next(&mut set)), "boom");

    assert!(set.get(keys[0]).is_none() && set.get_mut(keys[0]).is_none());
    assert!(set.iter().map(|(key, _)| key).eq([keys[1]]));
    assert!(set.iter_mut().map(|(key, _)| key).eq([keys[1]]));
}

#[test]
fn a_map_finds_streams_by_borrowed_keys() {
    for len in SIZES {
        let mut map = idle_map(len);
        assert_eq!(map.get("1").map(|stream| stream.id), Some(1));
        assert!(map.get("none").is_none() && map.get_mut("none").is_none());
        assert_eq!(map.iter().filter(|(key, stream)| **key == stream.id.to_string()).count(), len);
        assert!(!map.is_woken());

        *map.get_mut("1").unwrap() = Mute { items: [7].into(), ..mute(1) };
        assert!(map.is_woken());
        assert_eq!(available(&mut map), [("1".to_owned(), 7)]);
    }
}

#[test]
fn iter_mut_of_a_map_has_every_stream_polled() {
    for len in SIZES {
        let mut map = idle_map(len);
        map.iter_mut().for_each(|(key, stream)| stream.items.push_back(key.parse().unwrap()));
        assert!(map.is_woken());
        let items = available(&mut map);
        assert!(items.len() == len && items.iter().all(|(key, item)| *key == item.to_string()));
    }
}
