//! Idle inputs do not change who wins a race, wherever they stand and however many there are.
//!
//! There is one exception, with the feature `tokio`. An idle input that is polled with the budget
//! already spent looks just like a refused one, and takes the lead that another would have had.

use std::cell::Cell;
use std::future::{pending, poll_fn};
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use futures::FutureExt;
use futures::future::BoxFuture;

use crate::gates::{self, GATES};
use crate::grow::Grower;
use crate::random::Random;
use crate::run::paused_runtime;
use crate::script::{BUDGET, Step, has_units, perform, spend};
use crate::world;

/// After so many polls a draw may break a tie.
const POLLS_IN_ORDER: usize = 16;
/// Both sides of the longest list that shares the task's waker, and of a block of wakers.
const LENGTHS: [usize; 5] = [8, 9, 64, 65, 100];

type Runner = BoxFuture<'static, Result<usize, usize>>;

#[derive(Clone, Copy, Debug)]
enum Race {
    AnyOf,
    AnyOk,
    TryAllOf,
}

#[derive(Clone, Debug)]
struct Case {
    race: Race,
    /// Each runner's script, and whether it fails.
    runners: Vec<(Vec<Step>, bool)>,
    spent_at_start: usize,
    gates_open_at: [usize; GATES],
}

pub fn check(seed: u64) -> Result<(), String> {
    let mut grower = Grower::of_scripts(Random::new(seed));
    let runners =
        (0..grower.random.between(2, 5)).map(|_| (grower.script(), grower.random.one_in(2)));
    let (runners, mut random) = (Vec::from_iter(runners), grower.random);
    let case = Case {
        race: random.pick(&[Race::AnyOf, Race::AnyOf, Race::AnyOk, Race::TryAllOf]),
        runners,
        spent_at_start: random.pick(&[0, 0, BUDGET / 2, BUDGET - 1, BUDGET]),
        gates_open_at: [(); GATES].map(|()| random.below(6)),
    };

    let len = case.runners.len();
    let Some(unpadded) = case.winner(Vec::from_iter((0..len).map(Some))) else { return Ok(()) };
    for padded_len in LENGTHS {
        let mut places = Vec::from_iter((0..len).map(Some));
        while places.len() < padded_len {
            places.insert(random.below(places.len() + 1), None);
        }
        if let Some(padded) = case.winner(places.clone()).filter(|padded| *padded != unpadded) {
            return Err(format!("{padded} wins and not {unpadded} in {places:?} of {case:?}"));
        }
    }
    Ok(())
}

thread_local! {
    static LOOKED_REFUSED: Cell<bool> = const { Cell::new(false) };
}

/// Notes the polls of `input` that find the budget spent, and for which it has not asked.
async fn watched<T>(input: impl Future<Output = T>, is_idle: bool) -> T {
    let mut input = pin!(input);
    let is_due = Arc::new(AtomicBool::new(!is_idle));
    poll_fn(|cx| {
        if !is_due.swap(false, SeqCst) && cfg!(feature = "tokio") && !has_units(1) {
            LOOKED_REFUSED.set(true);
        }
        let waker = Waker::from(Arc::new(Noting(is_due.clone(), cx.waker().clone())));
        input.as_mut().poll(&mut Context::from_waker(&waker))
    })
    .await
}

struct Noting(Arc<AtomicBool>, Waker);

impl Wake for Noting {
    fn wake(self: Arc<Self>) {
        self.0.store(true, SeqCst);
        self.1.wake_by_ref();
    }
}

impl Case {
    /// The runner that decides the race while it keeps its order. A place with none is idle.
    fn winner(&self, places: Vec<Option<usize>>) -> Option<usize> {
        let inputs = places.into_iter().map(|runner| self.runner(runner));
        let race = match self.race {
            Race::AnyOf => conjoin::any_of(inputs)
                .map(|first| first.map(|end| end.unwrap_or_else(|n| n)))
                .boxed(),
            Race::AnyOk => conjoin::any_ok(inputs).map(Result::ok).boxed(),
            Race::TryAllOf => conjoin::try_all_of(inputs).map(Result::err).boxed(),
        };
        LOOKED_REFUSED.set(false);
        let (runtime, case) = (paused_runtime(), self.clone());
        let winner = runtime.block_on(runtime.spawn(case.run(race))).unwrap();
        drop(world::with(std::mem::take));
        winner.filter(|_| !LOOKED_REFUSED.take())
    }

    fn runner(&self, runner: Option<usize>) -> Runner {
        let Some(runner) = runner else { return watched(pending(), true).boxed() };
        let (script, fails) = self.runners[runner].clone();
        async move {
            watched(perform(&script), false).await;
            if fails { Err(runner) } else { Ok(runner) }
        }
        .boxed()
    }

    /// tokio's late wakes arrive between the polls. Before its wake, an input that has yielded is
    /// ready only for those who poll it in vain, as a short list does.
    async fn run(self, mut race: BoxFuture<'static, Option<usize>>) -> Option<usize> {
        spend(self.spent_at_start).await;
        for poll in 0..POLLS_IN_ORDER {
            if let Poll::Ready(winner) = poll_fn(|cx| Poll::Ready(race.poll_unpin(cx))).await {
                return winner;
            }
            (0..GATES).filter(|&gate| self.gates_open_at[gate] == poll).for_each(gates::open);
            tokio::time::advance(Duration::from_millis(1)).await;
            // A waker of our own may have woken the task before tokio delivered the late wakes.
            tokio::spawn(tokio::task::yield_now()).await.unwrap();
        }
        None
    }
}
