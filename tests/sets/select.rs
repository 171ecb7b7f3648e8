//! Sets in the loops of `futures::select!` and `tokio::select!`.

use std::future::{Pending, ready};

use conjoin::FutureSet;
use conjoin::stream::{StreamMap, StreamSet};
use futures::StreamExt;
use futures::future::FusedFuture;
use futures::stream::{FusedStream, LocalBoxStream, iter, once};
use tokio_test::{assert_pending, assert_ready_eq, task};

use crate::support::clock::after;
use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::settle::{available, unless_stuck};

/// They come so slowly that the set runs empty after each.
fn requests(len: usize) -> LocalBoxStream<'static, usize> {
    iter(0..len).then(|request| after(100, request)).boxed_local()
}

async fn serve_with_futures_select<K, S: FusedStream<Item = (K, usize)> + Unpin + Default>(
    push: impl Fn(&mut S, usize),
) {
    for len in [1, 50] {
        let (mut set, mut requests, mut answers) = (S::default(), requests(len).fuse(), vec![]);
        let serve = async {
            loop {
                futures::select! {
                    request = requests.select_next_some() => push(&mut set, request),
                    (_, answer) = set.select_next_some() => answers.push(answer),
                    complete => break,
                }
            }
        };
        assert_eq!(unless_stuck(serve).await, Some(()));
        assert_eq!(answers, Vec::from_iter(0..len));
    }
}

#[tokio::test(start_paused = true)]
async fn futures_select_loses_no_push_to_a_set_that_ran_empty() {
    serve_with_futures_select(|set: &mut FutureSet<_>, n| _ = set.push(after(10, n))).await;
    serve_with_futures_select(|set: &mut StreamSet<_>, n| _ = set.push(once(after(10, n)))).await;
    serve_with_futures_select(|map: &mut StreamMap<_, _>, n| _ = map.insert(n, once(after(10, n))))
        .await;
}

fn assert_terminated_from_none_until_a_push<S: FusedStream + Unpin + Default>(push: fn(&mut S)) {
    let mut set = task::spawn(S::default());
    assert!(!set.is_terminated());
    for _ in 0..3 {
        assert!(available(&mut set).is_empty() && set.is_terminated());
        push(&mut set);
        assert!(set.is_woken() && !set.is_terminated());
        assert_ready_eq!(set.poll_next().map(|item| item.is_some()), true);
        assert!(!set.is_terminated());
    }
}

#[test]
fn a_set_is_terminated_from_its_none_until_the_next_push() {
    assert_terminated_from_none_until_a_push::<FutureSet<_>>(|set| _ = set.push(ready(1)));
    assert_terminated_from_none_until_a_push::<StreamSet<_>>(|set| _ = set.push(iter([1])));
    assert_terminated_from_none_until_a_push::<StreamMap<_, _>>(|map| _ = map.insert(0, iter([1])));
}

#[tokio::test(start_paused = true)]
async fn tokio_select_with_wait_next_turns_once_for_each_event() {
    for (len, millis) in [(1, 10), (50, 10), (50, 2_550)] {
        let (mut set, mut requests, mut answers) = (FutureSet::new(), requests(len), vec![]);
        let serve = async {
            for _ in 0..2 * len {
                tokio::select! {
                    Some(request) = requests.next() => set.extend([after(millis, request)]),
                    (_, answer) = set.wait_next() => answers.push(answer),
                }
            }
        };
        assert_eq!(unless_stuck(serve).await, Some(()));
        assert_eq!(answers, Vec::from_iter(0..len));
    }
}

#[test]
fn on_an_empty_set_join_next_gives_none_and_wait_next_rests() {
    let mut set = FutureSet::<Pending<()>>::new();
    assert_ready_eq!(task::spawn(set.join_next()).poll(), None);
    let mut waiting = task::spawn(set.wait_next());
    assert_pending!(waiting.poll());
    assert!(!waiting.is_woken() && !waiting.is_terminated());
}

#[test]
fn dropping_join_next_or_wait_next_loses_nothing() {
    let rig = Rig::new(20);
    let mut set = FutureSet::from_iter(rig.probes());
    assert_pending!(task::spawn(set.join_next()).poll().map(drop));
    assert_pending!(task::spawn(set.wait_next()).poll().map(drop));
    rig.release_all(End::Succeed);
    assert_eq!(available(&mut task::spawn(set)).len(), 20);
}

#[test]
fn the_futures_that_borrow_a_set_are_fused_and_name_themselves() {
    fn check(name: &str, future: impl FusedFuture + std::fmt::Debug + Unpin) {
        assert!(format!("{future:?}").starts_with(name) && !future.is_terminated());
        let mut future = task::spawn(future);
        assert!(future.poll().is_ready() && future.is_terminated());
        assert_eq!(panic_of(|| future.poll()), format!("`{name}` polled after completion"));
    }

    let mut set = FutureSet::from_iter([1, 2].map(ready));
    check("JoinNext", set.join_next());
    check("WaitNext", set.wait_next());
    check("Alongside", conjoin::stream::Progress::alongside(&mut set, ready(())));
}
