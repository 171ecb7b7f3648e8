//! What the comparison with futures does not show: pinning, memory, and the listed differences.

use std::future::{Ready, pending, ready};
use std::pin::Pin;

use conjoin::compat::{FuturesOrdered, FuturesUnordered, SelectAll, select_all};
use futures::channel::oneshot;
use futures::stream::{Empty, repeat};
use futures::{FutureExt, Stream, StreamExt};
use tokio_test::{assert_pending, assert_ready, assert_ready_eq, task};

use crate::support::heap::measure;
use crate::support::many;
use crate::support::panics::panic_of;
use crate::support::probe::{End, Probe, Rig, id_of};
use crate::support::probe_stream::ProbeStream;
use crate::support::settle::{available, next};

const SIZES: [usize; 3] = [3, 70, many(1_000)];

#[test]
fn an_empty_set_allocates_nothing() {
    fn use_empty<S: Stream + Default + Unpin>() {
        let (has_ended, usage) =
            measure(|| matches!(S::default().next().now_or_never(), Some(None)));
        assert_eq!((has_ended, usage.allocations), (true, 0));
    }
    use_empty::<FuturesUnordered<Ready<()>>>();
    use_empty::<FuturesOrdered<Ready<()>>>();
    use_empty::<SelectAll<Empty<()>>>();
    assert_eq!(measure(|| FuturesUnordered::<()>::new().iter().count()).1.allocations, 0);
}

#[test]
fn churn_allocates_nothing() {
    fn churn(mut set: impl Stream<Item = usize> + Extend<Ready<usize>> + Unpin) {
        let mut turn = |id| {
            set.extend([ready(id)]);
            assert_eq!(set.next().now_or_never(), Some(Some(id - 16)));
        };
        turn(16);
        assert_eq!(measure(|| (17..1_000).for_each(turn)).1.allocations, 0);
    }
    churn(FuturesUnordered::from_iter((0..16).map(ready)));
    churn(FuturesOrdered::from_iter((0..16).map(ready)));
}

#[test]
fn a_drain_that_never_waits_gets_every_ready_output_beside_an_idle_member() {
    let outputs = (0..1_000).map(|id| ready(id).boxed());
    let mut set = FuturesUnordered::from_iter([pending().boxed()].into_iter().chain(outputs));
    assert!(std::iter::from_fn(|| set.next().now_or_never()?).eq(0..1_000));

    let mut set = select_all([pending().into_stream().boxed(), repeat(()).take(1_000).boxed()]);
    assert_eq!(std::iter::from_fn(|| set.next().now_or_never()?).count(), 1_000);
}

#[test]
fn pinned_members_are_seen_in_place_and_reaching_them_costs_no_poll() {
    for len in SIZES {
        let rig = Rig::new(len);
        let mut set = task::spawn(FuturesUnordered::from_iter(rig.probes()));
        assert_pending!(next(&mut set));
        let seen = Vec::from_iter(Pin::new(&*set).iter_pin_ref().map(|probe| &raw const *probe));
        let reached = Pin::new(&mut *set).iter_pin_mut().map(|probe| &raw const *probe);
        assert!(seen.len() == len && reached.eq(seen));

        assert_pending!(set.poll_next());
        assert_eq!((rig.polls(), set.is_woken()), (len, false));
        drop(set);
        rig.assert_all_dropped_once(len);
    }
}

#[test]
fn iterators_begin_with_the_latest_push_though_it_has_an_early_place() {
    let mut set = FuturesUnordered::from_iter([0, 1, 2].map(ready));
    assert_eq!(set.next().now_or_never(), Some(Some(0)));
    set.push(ready(3));
    assert!(set.iter().cloned().map(Ready::into_inner).eq([3, 2, 1]));
    assert!(set.into_iter().map(Ready::into_inner).eq([3, 2, 1]));
}

#[test]
fn into_iter_hands_out_started_members_and_leaks_nothing() {
    fn take_half(len: usize) {
        let (senders, receivers): (Vec<_>, Vec<_>) = (0..len).map(|_| oneshot::channel()).unzip();
        let mut set = FuturesUnordered::from_iter(receivers);
        assert_eq!(set.next().now_or_never(), None);
        let mut kept = task::spawn(FuturesOrdered::from_iter(set.into_iter().take(len / 2)));
        assert_pending!(next(&mut kept));

        let sent = senders.into_iter().enumerate().filter_map(|(id, sender)| sender.send(id).ok());
        assert_eq!((sent.count(), kept.is_woken()), (len / 2, true));
        assert!(available(&mut kept).into_iter().eq((len - len / 2..len).rev().map(Ok)));
    }
    for len in SIZES {
        // The first run fills the thread's store of spare wake tables.
        take_half(len);
        assert_eq!(measure(|| take_half(len)).1.live, 0);
    }
}

#[test]
fn an_ordered_queue_carries_on_past_a_future_that_panics_in_its_poll_or_its_drop() {
    for (lost, is_in_drop) in [(0, false), (2, false), (0, true), (2, true)] {
        let rig = Rig::new(5);
        let mut queue = task::spawn(FuturesOrdered::from_iter((0..4).map(|id| rig.probe(id))));
        rig.release(3, End::Succeed);
        assert_pending!(next(&mut queue));

        rig.inputs[lost].panics_on_drop.set(is_in_drop);
        rig.release(lost, if is_in_drop { End::Succeed } else { End::Panic });
        assert_eq!(panic_of(|| next(&mut queue)), "boom");
        assert_eq!((rig.inputs[lost].drops.get(), queue.len()), (1, 3));

        queue.push_front(rig.probe(4));
        rig.release_all(End::Succeed);
        let expected = [4, 0, 1, 2, 3].into_iter().filter(|&id| id != lost).map(Ok);
        assert!(available(&mut queue).into_iter().map(id_of).eq(expected));
        assert_ready_eq!(queue.poll_next().map(|item| item.is_none()), true);
        rig.assert_all_dropped_once((lost, is_in_drop));
    }
}

#[test]
fn a_clear_that_panics_drops_everything_and_leaves_the_set_usable() {
    fn check<S: Stream + Unpin + FromIterator<M> + Extend<M>, M: From<Probe>>(clear: fn(&mut S)) {
        let rig = Rig::new(71);
        let mut set = task::spawn(S::from_iter((0..70).map(|id| rig.probe(id).into())));
        rig.release(1, End::Succeed);
        available(&mut set);
        rig.inputs[5].panics_on_drop.set(true);
        assert_eq!(panic_of(|| clear(&mut set)), "boom");
        assert!(set.is_woken());

        set.extend([rig.probe(70).into()]);
        rig.release(70, End::Succeed);
        assert_eq!(available(&mut set).len(), 1);
        rig.assert_all_dropped_once(std::any::type_name::<S>());
    }
    check::<_, Probe>(FuturesUnordered::<Probe>::clear);
    check::<_, Probe>(FuturesOrdered::<Probe>::clear);
    check::<_, ProbeStream>(SelectAll::<ProbeStream>::clear);
}

#[test]
fn a_task_that_sleeps_after_an_output_is_woken_by_another_member() {
    let rig = Rig::new(2);
    let mut set = task::spawn(FuturesUnordered::from_iter(rig.probes()));
    rig.release(1, End::Succeed);
    assert!(assert_ready!(set.poll_next()).is_some() && !set.is_woken());
    rig.release(0, End::Succeed);
    assert!(set.is_woken());
}

#[test]
fn busy_streams_get_equal_turns() {
    for len in SIZES {
        let mut set = task::spawn(select_all((0..len).map(repeat)));
        for id in (0..len).cycle().take(5 * len) {
            assert_ready_eq!(set.poll_next(), Some(id));
        }
    }
}

#[test]
fn debug_names_the_member_that_is_stuck() {
    let rig = Rig::new(4);
    let mut queue = task::spawn(FuturesOrdered::from_iter((0..3).map(|id| rig.probe(id))));
    rig.release(0, End::Succeed);
    rig.release(2, End::Succeed);
    assert_eq!(available(&mut queue).len(), 1);
    queue.push_back(rig.probe(3));
    assert_eq!(
        format!("{:?}", *queue),
        "FuturesOrdered { len: 3, finished: 2, not_started: 1, waiting: [1], .. }"
    );
}

#[test]
fn the_old_name_of_push_back_still_works() {
    let mut queue = FuturesOrdered::from_iter([ready(1)]);
    #[expect(deprecated)]
    queue.push(ready(2));
    assert_eq!(queue.collect().now_or_never(), Some(vec![1, 2]));
}
