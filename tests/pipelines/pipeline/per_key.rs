//! `per_key` against a plain model, with errors, panics and `graceful`.

use std::cell::{Cell, RefCell};
use std::future::{pending, ready};
use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::rc::Rc;

use conjoin::pipeline::{Pipeline, Stages};
use futures::{FutureExt, StreamExt};
use proptest::prelude::*;
use proptest::sample::select;
use tokio::time::Instant;
use tokio_test::{assert_pending, task};

use crate::support::clock::after;
use crate::support::panics::blow_up;
use crate::support::seeded;
use crate::support::settle::{settle, unless_stuck};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Succeeds,
    Fails,
    Panics,
    /// The source gives an error in its place.
    Missing,
}

#[derive(Clone, Debug)]
struct Case {
    /// Each item's key, milliseconds and fate.
    items: Vec<(u8, u64, Fate)>,
    limit: usize,
    of_a_key: usize,
    ahead: usize,
    is_ordered: bool,
    is_graceful: bool,
}

/// When each item was read and was started, and when each output came. `None` is a panic.
#[derive(Debug, Default, PartialEq)]
struct Log {
    reads: Vec<u64>,
    starts: Vec<(u64, usize)>,
    outputs: Vec<(u64, Option<Result<usize, usize>>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Waiting,
    RunningUntil(u64),
    Finished,
}

impl Case {
    /// `None` if two jobs end at once, as their order is then open.
    fn expected(&self) -> Option<Log> {
        let (mut log, mut held, mut error, mut now) =
            (Log::default(), Vec::<(usize, State)>::new(), None, 0);
        loop {
            let running = Vec::from_iter(held.iter().filter_map(|&(item, state)| match state {
                State::RunningUntil(end) => Some((end, item)),
                _ => None,
            }));
            let is_open = |item: usize| {
                running
                    .iter()
                    .filter(|(_, other)| self.items[*other].0 == self.items[item].0)
                    .count()
                    < self.of_a_key
            };
            let may_start = error.is_none() && running.len() < self.limit;
            let startable =
                held.iter().position(|&(item, state)| state == State::Waiting && is_open(item));
            let next = log.reads.len();
            let finished = held.iter().position(|(_, state)| *state == State::Finished);

            if let Some(place) = startable.filter(|_| may_start) {
                let item = held[place].0;
                held[place].1 = State::RunningUntil(now + self.items[item].1);
                log.starts.push((now, item));
            } else if may_start && next < self.items.len() && held.len() < self.limit + self.ahead {
                log.reads.push(now);
                held.push((next, State::Waiting));
                if self.items[next].2 == Fate::Missing {
                    error = Some(next);
                    self.halt(&mut held);
                }
            } else if let Some(place) = finished.filter(|place| *place == 0 || !self.is_ordered) {
                log.outputs.push((now, Some(Ok(held.remove(place).0))));
            } else if let Some(&(end, item)) = running.iter().min() {
                if running.iter().filter(|(other, _)| *other == end).count() > 1 {
                    return None;
                }
                now = end;
                let place = held.iter().position(|(other, _)| *other == item)?;
                match self.items[item].2 {
                    Fate::Succeeds => held[place].1 = State::Finished,
                    Fate::Panics => log.outputs.push((now, (held.remove(place), None).1)),
                    _ => {
                        held[place].1 = State::Waiting;
                        error = error.or(Some(item));
                        self.halt(&mut held);
                    }
                }
            } else {
                log.outputs.extend(error.map(|item| (now, Some(Err(item)))));
                return Some(log);
            }
        }
    }

    fn halt(&self, held: &mut Vec<(usize, State)>) {
        if self.is_ordered && !self.is_graceful {
            held.truncate(held.iter().take_while(|(_, state)| *state == State::Finished).count());
        }
        held.retain(|(_, state)| {
            *state == State::Finished || (self.is_graceful && *state != State::Waiting)
        });
    }

    async fn run(&self) -> Log {
        let (log, start) = (&RefCell::new(Log::default()), Instant::now());
        let now = || start.elapsed().as_millis() as u64;
        let source = Pipeline::iter(0..self.items.len()).map(|item| {
            log.borrow_mut().reads.push(now());
            if self.items[item].2 == Fate::Missing { Err(item) } else { Ok(item) }
        });
        let job = |item: usize| {
            log.borrow_mut().starts.push((now(), item));
            after(self.items[item].1, self.items[item].2).map(move |fate| match fate {
                Fate::Succeeds => Ok(item),
                Fate::Panics => blow_up(),
                _ => Err(item),
            })
        };
        let key = |item: &usize| self.items[*item].0;
        let (limit, most, ahead) = (self.limit, self.of_a_key, self.ahead);
        let outputs = match (self.is_ordered, self.is_graceful) {
            (true, true) => {
                drain(
                    source
                        .try_map_ordered(limit, job)
                        .graceful()
                        .per_key(most, key)
                        .run_ahead(ahead),
                    now,
                )
                .await
            }
            (true, false) => {
                drain(source.try_map_ordered(limit, job).run_ahead(ahead).per_key(most, key), now)
                    .await
            }
            (false, true) => {
                drain(
                    source
                        .try_map_unordered(limit, job)
                        .run_ahead(ahead)
                        .per_key(most, key)
                        .graceful(),
                    now,
                )
                .await
            }
            (false, false) => {
                drain(source.try_map_unordered(limit, job).per_key(most, key).run_ahead(ahead), now)
                    .await
            }
        };
        Log { outputs, ..log.take() }
    }
}

/// Goes on after each panic.
async fn drain<T>(
    items: Pipeline<impl Stages<Item = T>>,
    now: impl Fn() -> u64,
) -> Vec<(u64, Option<T>)> {
    let (mut items, mut all) = (pin!(items.into_stream()), Vec::new());
    loop {
        match unless_stuck(AssertUnwindSafe(items.next()).catch_unwind()).await.expect("it ends") {
            Ok(None) => return all,
            next => all.push((now(), next.ok().flatten())),
        }
    }
}

fn cases() -> impl Strategy<Value = Case> {
    let fate = prop_oneof![60 => Just(Fate::Succeeds), 4 => Just(Fate::Panics), 2 => select(&[Fate::Fails, Fate::Missing][..])];
    let items =
        prop::collection::vec((select(&[0, 0, 0, 1, 1, 2, 3][..]), 1..10_000_u64, fate), 0..50);
    (items, 1..7_usize, 1..4_usize, select(&[0, 1, 3, 11, 100][..]), any::<[bool; 2]>()).prop_map(
        |(items, limit, of_a_key, ahead, [is_ordered, is_graceful])| Case {
            items,
            limit,
            of_a_key,
            ahead,
            is_ordered,
            is_graceful,
        },
    )
}

proptest! {
    #![proptest_config(seeded(1_500))]

    #[test]
    fn reads_starts_and_outputs_come_when_a_plain_model_says(case in cases()) {
        let expected = case.expected();
        prop_assume!(expected.is_some());
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build().unwrap();
        prop_assert_eq!(Some(runtime.block_on(case.run())), expected);
    }
}

#[test]
fn a_thousand_and_twenty_four_items_wait_unless_it_is_told_otherwise() {
    let taken = &Cell::new(0);
    let stuck = || {
        Pipeline::iter(0..)
            .map(|_| taken.set(taken.get() + 1))
            .map_unordered(3, |()| pending::<()>())
    };
    assert_pending!(settle(&mut task::spawn(stuck().per_key(0, |()| ()).collect::<()>())));
    assert_eq!(taken.take(), 3 + 1_024);
    assert_pending!(settle(&mut task::spawn(
        stuck().run_ahead(0).per_key(1, |()| ()).collect::<()>()
    )));
    assert_eq!(taken.take(), 3);
}

#[tokio::test(start_paused = true)]
async fn a_key_is_dropped_with_its_last_item() {
    let keys = &[Rc::new('a'), Rc::new('b')];
    let jobs = Pipeline::iter([(0, 10), (0, 10), (1, 50)])
        .map_unordered(3, |(_, millis)| after(millis, ()));
    let in_use = |()| keys.each_ref().map(|key| Rc::strong_count(key) > 1);
    let seen: Vec<_> = jobs.per_key(1, |(key, _)| keys[*key].clone()).map(in_use).collect().await;
    assert_eq!(seen, [[true, true], [false, true], [false, false]]);
}

#[tokio::test(start_paused = true)]
async fn a_closure_that_panics_loses_only_its_own_item() {
    let job = |n: u8| if n == 1 { blow_up() } else { after(1, n) };
    let key = |n: &u8| {
        if *n == 3 {
            blow_up()
        }
    };
    let all = drain(Pipeline::iter(0..5).map_ordered(2, job).per_key(1, key), || 0).await;
    assert_eq!(Vec::from_iter(all.iter().filter_map(|(_, output)| *output)), [0, 2, 4]);
    assert_eq!(all.len(), 5);
}

#[test]
fn an_endless_run_of_one_key_yields() {
    let stuck = Pipeline::iter(0..).map_unordered(2, |_| pending::<()>()).per_key(1, |_| ());
    let mut run = task::spawn(stuck.run_ahead(usize::MAX).for_each(ready));
    assert!(run.poll().is_pending() && run.is_woken());
}
