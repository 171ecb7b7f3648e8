//! Runs one case: the task that consumes the tree, and the outside world that watches the task.

use std::future::poll_fn;
use std::panic::AssertUnwindSafe;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::task::{Context, Poll};
use std::time::Duration;

use futures::{FutureExt, StreamExt};
use tokio::runtime::{Builder, Runtime};

use crate::case::{Case, Habits};
use crate::failure::{Broken, Failure};
use crate::gates::{self, GATES};
use crate::kinds::Site;
use crate::probe::MOST_EFFORT;
use crate::script::{perform, spend};
use crate::task_waker::TaskState;
use crate::world::{self, ROOT, World};

/// No combinator can renew the budget of a task that never yields, so the consumer does yield.
const MOST_ITEMS_BETWEEN_YIELDS: usize = 300;
const MOST_POLLS_WITHOUT_PROGRESS: usize = 1_000;
/// The effort after which a run goes on only to see whether a long wait ends.
const USUAL_EFFORT: usize = 5_000;
/// Longer than any leaf sleeps.
const IDLE_CHECK_PERIOD: Duration = Duration::from_millis(10);
/// Reached only by a loop that polls no node, which no count of ours can end.
const WATCHDOG: Duration = Duration::from_secs(120);
/// Enough for a tower in a debug build under the sanitizer.
const STACK_BYTES: usize = 16 << 20;

pub fn run(case: &Case) -> Result<(), Failure> {
    let (sender, outcome) = mpsc::channel();
    let case = case.clone();
    let culprit = case.tree.kind.name;
    // A new thread has a new world, and makes the crate's own random choices repeat.
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    thread.spawn(move || sender.send(run_on_this_thread(&case)).is_ok()).unwrap();
    outcome.recv_timeout(WATCHDOG).unwrap_or_else(|error| {
        let (broken, detail) = match error {
            RecvTimeoutError::Timeout => (Broken::EndlessPoll, "a poll never returned"),
            RecvTimeoutError::Disconnected => (Broken::Panic, "a panic outside any poll"),
        };
        Err(Failure { broken, culprit, detail: detail.to_owned() })
    })
}

pub fn paused_runtime() -> Runtime {
    Builder::new_current_thread().enable_time().start_paused(true).build().unwrap()
}

fn run_on_this_thread(case: &Case) -> Result<(), Failure> {
    paused_runtime().block_on(supervise(case));

    let mut world = world::with(std::mem::take);
    if let Some(leaked) = world.nodes.iter().find(|node| !node.is_dropped) {
        let (owner, part) = leaked.parent.expect("the task drops the root");
        world.fail_even_if_over(Broken::Leak, owner, format!("{part:?} was never dropped"));
    }
    world.failure.map_or(Ok(()), Err)
}

/// Spawns the task. Whenever that is idle, checks that it has reason to be, and opens a gate.
async fn supervise(case: &Case) {
    let state = Arc::new(TaskState::default());
    let mut task = tokio::spawn(drive(consume(case.clone()), case.habits.clone(), state.clone()));
    let mut polls_at_last_check = None;
    loop {
        // A paused clock moves only when the runtime has nothing else to do.
        if let Ok(joined) = tokio::time::timeout(IDLE_CHECK_PERIOD, &mut task).await {
            return joined.unwrap();
        }
        if state.is_woken.load(SeqCst) {
            continue;
        }
        world::with(World::check_idle);
        let (is_over, polls) = world::with(|world| (world.is_over, world.task_polls));
        let nothing_sleeps = polls_at_last_check.replace(polls) == Some(polls);
        match world::with(|world| world.gates.iter().position(|gate| !gate.is_open)) {
            Some(gate) if !is_over => gates::open(gate),
            None if !is_over && !nothing_sleeps => {}
            _ => return,
        }
    }
}

/// Polls the consumer with the task's own waker, and opens gates between polls.
async fn drive(consumer: impl Future<Output = ()>, habits: Habits, state: Arc<TaskState>) {
    let mut consumer = pin!(consumer);
    let mut waker = None;
    let mut last_useful_poll = 0;
    poll_fn(|cx| {
        let polls = world::with(|world| {
            world.task_polls += 1;
            world.task_polls
        });
        if habits.new_waker_every.is_some_and(|period| polls % period == 0) {
            waker = None;
        }
        let waker = waker.get_or_insert_with(|| state.new_waker(cx.waker()));
        state.is_woken.store(false, SeqCst);

        let progress = || world::with(|world| world.progress + world.steps);
        let progress_before = progress();
        let polled = consumer.as_mut().poll(&mut Context::from_waker(waker));
        if progress() > progress_before {
            last_useful_poll = polls;
        }
        (0..GATES).filter(|&gate| habits.gates_open_at[gate] == polls).for_each(gates::open);

        world::with(|world| {
            if polled.is_pending() && !state.is_woken.load(SeqCst) {
                world.check_sleep();
            }
            if polls - last_useful_poll > MOST_POLLS_WITHOUT_PROGRESS {
                world.fail(
                    Broken::Spin,
                    ROOT,
                    format!("nothing has been served since poll {last_useful_poll}"),
                );
            }
            world.effort += 1;
            world.is_over |= has_shown_enough(world);
            if world.is_over { Poll::Ready(()) } else { polled }
        })
    })
    .await;
}

fn has_shown_enough(world: &World) -> bool {
    world.effort > if world.has_long_wait() { MOST_EFFORT } else { USUAL_EFFORT }
}

/// `None` after a panic.
async fn catching<T>(work: impl Future<Output = T>) -> Option<T> {
    let outcome = AssertUnwindSafe(work).catch_unwind().await;
    outcome.map_err(|payload| world::with(|world| world.note_panic(ROOT, &*payload))).ok()
}

/// Takes all that the tree gives. The probes judge it.
async fn consume(Case { tree, habits }: Case) {
    spend(habits.spent_at_start).await;
    let want_root = |is_wanted| world::with(|world| world.root_is_wanted = is_wanted);
    if !tree.kind.is_stream() {
        want_root(true);
        catching(Site::root_future(&tree)).await;
        return;
    }
    let mut root = Site::root_stream(&tree);
    for items in 1.. {
        want_root(true);
        let next = catching(root.next()).await;
        want_root(false);
        if next == Some(None) || world::with(|world| world.is_over) {
            return;
        }
        if let Some((_, pause)) = habits.pause.filter(|(period, _)| items % period == 0) {
            perform(&[pause]).await;
        }
        if items % MOST_ITEMS_BETWEEN_YIELDS == 0 {
            tokio::task::yield_now().await;
        }
    }
}
