//! What a leaf does before it gives a value, and what the consumer does between two values.

use std::future::{pending, poll_fn};
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use tokio::task::coop::{consume_budget, cooperative, has_budget_remaining, poll_proceed};

use crate::{gates, world};

/// The units of budget that tokio gives a task for each poll.
pub const BUDGET: usize = 128;

/// The deepest that a leaf nests `cooperative`.
pub const MOST_DEPTH: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Takes this many units of budget, over as many polls as that needs.
    Spend(usize),
    /// Takes the whole budget at every poll, for ever.
    Hog,
    /// Like `Spend`, but each unit is taken under so many `cooperative`s, as `io::copy` takes them.
    /// Those hold a unit each and give it back at a refusal, so the budget never looks spent.
    SpendNested {
        depth: usize,
        times: usize,
    },
    /// Wakes itself at once, this many times.
    WakeSelf(usize),
    /// Is woken by tokio, once the task has yielded.
    YieldNow,
    SleepMillis(u64),
    WaitAt(usize),
    Open(usize),
    Rattle(usize),
    Never,
    Panic,
}

/// The payload of a leaf's panic.
pub struct ScriptedPanic;

pub async fn perform(script: &[Step]) {
    for step in script {
        match *step {
            Step::Spend(units) => spend(units).await,
            Step::Hog => spend(usize::MAX).await,
            Step::SpendNested { depth, times } => {
                for _ in 0..times {
                    poll_fn(|cx| poll_nested(depth, cx)).await;
                }
            }
            Step::WakeSelf(times) => {
                for _ in 0..times {
                    wake_self().await;
                }
            }
            Step::YieldNow => tokio::task::yield_now().await,
            Step::SleepMillis(millis) => tokio::time::sleep(Duration::from_millis(millis)).await,
            Step::WaitAt(gate) => wait_at(gate).await,
            Step::Open(gate) => gates::open(gate),
            Step::Rattle(gate) => gates::rattle(gate),
            Step::Never => pending().await,
            // Unlike `panic!`, this prints nothing.
            Step::Panic => std::panic::resume_unwind(Box::new(ScriptedPanic)),
        }
        note_step();
    }
}

fn note_step() {
    world::with(|world| world.steps += 1);
}

pub async fn spend(units: usize) {
    for _ in 0..units {
        consume_budget().await;
    }
}

fn poll_nested(depth: usize, cx: &mut Context<'_>) -> Poll<()> {
    match depth {
        0 => pin!(consume_budget()).poll(cx),
        _ => pin!(cooperative(poll_fn(|cx| poll_nested(depth - 1, cx)))).poll(cx),
    }
}

/// The fewest units of budget with which every step of a script gets on.
pub fn units_at_once(script: &[Step]) -> usize {
    let depths = script.iter().map(|step| match step {
        Step::SpendNested { depth, .. } => *depth,
        _ => 0,
    });
    1 + depths.max().unwrap_or(0)
}

/// Whether so many units are left. It takes none of them.
pub fn has_units(units: usize) -> bool {
    has_budget_remaining()
        && (units == 1 || {
            let _held = poll_proceed(&mut Context::from_waker(Waker::noop()));
            has_units(units - 1)
        })
}

pub async fn wake_self() {
    let mut has_woken = false;
    poll_fn(|cx| {
        note_step();
        if std::mem::replace(&mut has_woken, true) {
            return Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

async fn wait_at(gate: usize) {
    poll_fn(|cx| {
        note_step();
        world::with(|world| {
            let gate = &mut world.gates[gate];
            if gate.is_open {
                return Poll::Ready(());
            }
            gate.register(cx.waker());
            Poll::Pending
        })
    })
    .await;
}
