//! What the `try_` maps do at the first error.

use std::cell::Cell;
use std::future::ready;
use std::rc::Rc;

use conjoin::stream::ConcurrentExt;
use futures::stream::{LocalBoxStream, iter};
use futures::{FutureExt, Stream, StreamExt};
use tokio_test::stream_mock::StreamMockBuilder;
use tokio_test::task::{self, Spawn};
use tokio_test::{assert_pending, assert_ready_eq};

use crate::support::clock::{after, ms, timed};
use crate::support::probe::{End, Rig, id_of};
use crate::support::settle::{available, next};

type Item = Result<usize, usize>;

#[derive(Clone, Copy, Debug)]
enum Order {
    Input,
    Completion,
}

#[derive(Clone, Copy, Debug)]
enum OnError {
    Drop,
    Finish,
}

const ORDERS: [Order; 2] = [Order::Input, Order::Completion];
const LIMITS: [usize; 3] = [4, 17, 70];

fn try_map<'a, J: Future<Output = Item> + 'a>(
    source: impl Stream<Item = Item> + 'a,
    (order, on_error): (Order, OnError),
    limit: usize,
    mut job: impl FnMut(usize) -> J + 'a,
) -> LocalBoxStream<'a, Item> {
    // Boxed, so that the maps are compiled once.
    let source = source.boxed_local();
    let job: Box<dyn FnMut(_) -> _> = Box::new(move |n| job(n).boxed_local());
    match (order, on_error) {
        (Order::Input, OnError::Drop) => source.try_map_ordered(limit, job).boxed_local(),
        (Order::Input, OnError::Finish) => {
            source.try_map_ordered(limit, job).graceful().boxed_local()
        }
        (Order::Completion, OnError::Drop) => source.try_map_unordered(limit, job).boxed_local(),
        (Order::Completion, OnError::Finish) => {
            source.try_map_unordered(limit, job).graceful().boxed_local()
        }
    }
}

/// A map over an endless source, with a full window of waiting probes.
fn filled(mode: (Order, OnError), limit: usize) -> (Rc<Rig>, Spawn<LocalBoxStream<'static, Item>>) {
    let rig = Rig::new(limit);
    let probes = rig.clone();
    let job = move |id| {
        assert!(id < limit, "a job was made after the error");
        probes.probe(id).map(id_of)
    };
    let mut map = task::spawn(try_map(iter(0..).map(Ok), mode, limit, job));
    assert_pending!(next(&mut map));
    (rig, map)
}

#[tokio::test(start_paused = true)]
async fn an_error_does_not_wait_for_a_slow_job_before_it() {
    for (order, limit) in ORDERS.into_iter().flat_map(|order| [2, 4, 70].map(|n| (order, n))) {
        let pulled = Cell::new(0);
        let source = iter(0..1_000).inspect(|_| pulled.set(pulled.get() + 1)).map(Ok);
        let job = |n| if n == 1 { after(10, Err(n)) } else { after(5_000, Ok(n)) };
        let outputs = try_map(source, (order, OnError::Drop), limit, job).collect::<Vec<_>>();
        assert_eq!(timed(outputs).await, (vec![Err(1)], 10), "{order:?}");
        assert_eq!(pulled.get(), limit, "{order:?}");
    }
}

#[test]
fn instant_jobs_before_an_error_of_the_source_or_of_a_job_come_first() {
    for mode in
        ORDERS.into_iter().flat_map(|order| [(order, OnError::Drop), (order, OnError::Finish)])
    {
        for (bad, limit) in [(0, 4), (2, 1), (2, 2), (2, 8), (100, 70), (100, usize::MAX)] {
            let check = |n| {
                assert!(n <= bad, "an item was used after the error");
                if n == bad { Err(n) } else { Ok(n) }
            };
            let expected = Vec::from_iter((0..=bad).map(check));
            let bad_source = try_map(iter(0..).map(check), mode, limit, |n| ready(Ok(n)));
            let bad_job = try_map(iter(0..).map(Ok), mode, limit, |n| ready(check(n)));
            for mut map in [bad_source, bad_job].map(task::spawn) {
                assert_eq!(available(&mut map), expected, "{mode:?} {limit}");
                assert_ready_eq!(map.poll_next(), None);
            }
        }
    }
}

#[test]
fn running_jobs_are_dropped_at_once_and_only_outputs_that_need_no_wait_are_given() {
    for limit in LIMITS {
        for (order, rest) in
            [(Order::Input, vec![Err(3)]), (Order::Completion, vec![Ok(2), Err(3)])]
        {
            let (rig, mut map) = filled((order, OnError::Drop), limit);
            rig.release(0, End::Succeed);
            rig.release(2, End::Succeed);
            rig.release(3, End::Fail);
            assert_ready_eq!(next(&mut map), Some(Ok(0)));
            rig.assert_all_dropped_once((order, limit));
            assert_eq!(available(&mut map), rest);
            assert_ready_eq!(map.poll_next(), None);
        }
    }
}

#[test]
fn a_graceful_map_gives_the_running_jobs_successes_and_then_the_first_error() {
    for limit in LIMITS {
        for order in ORDERS {
            let (rig, mut map) = filled((order, OnError::Finish), limit);
            let mut outputs = Vec::new();
            for id in [1, 2] {
                rig.release(id, End::Fail);
                assert_pending!(next(&mut map));
            }
            let mut successes = Vec::from_iter((3..limit).rev().chain([0]));
            for &id in &successes {
                rig.release(id, End::Succeed);
                assert!(map.is_woken());
                outputs.extend(available(&mut map));
            }
            if let Order::Input = order {
                successes.sort_unstable();
            }
            assert_eq!(outputs, Vec::from_iter(successes.into_iter().map(Ok).chain([Err(1)])));
            assert_ready_eq!(map.poll_next(), None);
            rig.assert_all_dropped_once((order, limit));
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_late_error_of_the_source_ends_or_awaits_the_running_jobs() {
    for order in ORDERS {
        for (on_error, expected) in
            [(OnError::Drop, (vec![Err(9)], 10)), (OnError::Finish, (vec![Ok(0), Err(9)], 500))]
        {
            let source = StreamMockBuilder::new().next(Ok(0)).wait(ms(10)).next(Err(9)).build();
            let map = try_map(source, (order, on_error), 4, |n| after(500, Ok(n)));
            assert_eq!(timed(map.collect::<Vec<_>>()).await, expected, "{order:?}");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn an_error_in_any_stage_ends_the_whole_chain() {
    for (bad_stage, millis) in [(0, 10), (1, 20), (2, 30)] {
        let job = |stage| {
            move |n| match (n, stage == bad_stage) {
                (0, true) => after(10, Err(stage)),
                (0, false) => after(10, Ok(n)),
                _ => after(5_000, Ok(n)),
            }
        };
        let chain = iter(0..100).map(Ok).try_map_ordered(8, job(0));
        let chain = chain.try_map_unordered(4, job(1)).try_map_ordered(2, job(2));
        assert_eq!(
            timed(chain.try_consume(|item| ready(item.map(drop)))).await,
            (Err(bad_stage), millis)
        );
    }
}
