//! Many futures of one type.

use std::cell::LazyCell;
use std::hint::black_box;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::mpsc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use futures::stream::{FuturesUnordered, iter};
use futures::{FutureExt, StreamExt};
use futures_buffered::BufferedStreamExt;
use futures_concurrency::future::{FutureGroup, Join, RaceOk};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::oneshot;

use super::inputs::{Doorbell, Executor, Yields, drain, padded, scattered, yields};
use super::{FLOOR, OURS, Workload};

/// Adds each library's way to wait for all of some futures. In `$body`, `$join` is a function from
/// an iterator of futures to a future of how many outputs it collected.
///
/// unicycle has no such join, so it is spared putting its outputs in order.
macro_rules! all_of_contenders {
    ($workload:expr, [$($shared:ident),*], |$executor:pat_param, $join:ident| $body:expr) => {
        all_of_contenders!(@each $workload, [$($shared),*], $executor, $join, $body, inputs,
            OURS => conjoin::all_of(inputs),
            "futures" => futures::future::join_all(inputs),
            "futures-buffered" => futures_buffered::join_all(inputs),
            "futures-concurrency" => Vec::from_iter(inputs).join(),
            "unicycle" => unicycle::FuturesUnordered::from_iter(inputs).collect::<Vec<_>>(),
        )
    };
    (@each $workload:expr, $shared:tt, $executor:pat_param, $join:ident, $body:expr, $inputs:ident,
        $($name:expr => $future:expr,)+
    ) => {
        $workload$(.with($name, {
            all_of_contenders!(@share $shared);
            move |$executor| {
                let $join = |$inputs| $future.map(|outputs: Vec<_>| black_box(outputs).len());
                $body
            }
        }))+
    };
    (@share [$($shared:ident),*]) => { $(let $shared = Rc::clone(&$shared);)* };
}

/// `12345` as `12,345`.
pub fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

fn many(len: usize, pending: u32) -> impl Iterator<Item = Yields> {
    (0..len as u64).map(move |value| yields(pending, value))
}

fn ready(len: usize) -> Workload {
    let workload = Workload::new(format!("all_of {}, ready", grouped(len)), len);
    all_of_contenders!(workload, [], |executor, join| executor.run(join(many(len, 0)))).with(
        FLOOR,
        move |_| {
            let mut cx = Context::from_waker(Waker::noop());
            let poll = |mut input: Yields| match Pin::new(&mut input).poll(&mut cx) {
                Poll::Ready(value) => value,
                Poll::Pending => unreachable!("these inputs are ready"),
            };
            black_box(many(len, 0).map(poll).collect::<Vec<u64>>()).len()
        },
    )
}

pub fn self_waking(len: usize) -> Workload {
    let workload = Workload::new(format!("all_of {}, waking themselves twice", grouped(len)), len);
    all_of_contenders!(workload, [], |executor, join| executor.run(join(many(len, 2))))
}

fn large(len: usize) -> Workload {
    let workload =
        Workload::new(format!("all_of {} of 1 KiB, waking themselves twice", grouped(len)), len);
    all_of_contenders!(workload, [], |executor, join| {
        executor.run(join((0..len as u64).map(|value| padded::<1008>(2, value))))
    })
}

/// Doorbells, and the order in which they ring.
struct Street {
    bells: Vec<Doorbell>,
    order: Vec<usize>,
}

impl Street {
    fn new(len: usize) -> Rc<Self> {
        Rc::new(Self {
            bells: (0..len).map(|_| Doorbell::default()).collect(),
            order: scattered(len),
        })
    }

    fn ring_through<F: Future>(
        &self,
        executor: &Executor,
        per_poll: usize,
        future: F,
    ) -> F::Output {
        let mut batches = self.order.chunks(per_poll);
        executor.run_with(future, || {
            let batch = batches.next().expect("a wake was lost");
            batch.iter().for_each(|&index| self.bells[index].ring());
        })
    }
}

fn woken_from_outside(len: usize, per_poll: usize) -> Workload {
    let street = Street::new(len);
    let name = format!("all_of {}, woken from outside, {per_poll} per poll", grouped(len));
    all_of_contenders!(Workload::new(name, len), [street], |executor, join| {
        street.ring_through(executor, per_poll, join(street.bells.iter()))
    })
}

fn runtime() -> Rc<LazyCell<Runtime>> {
    Rc::new(LazyCell::new(|| {
        Builder::new_current_thread().enable_time().start_paused(true).build().expect("a runtime")
    }))
}

fn oneshots(len: usize) -> (Vec<oneshot::Sender<u64>>, Vec<oneshot::Receiver<u64>>) {
    (0..len).map(|_| oneshot::channel()).unzip()
}

fn send_all(senders: Vec<oneshot::Sender<u64>>) {
    senders.into_iter().for_each(|sender| sender.send(1).expect("the join is waiting"));
}

fn oneshots_together(len: usize) -> Workload {
    let runtime = runtime();
    let workload =
        Workload::new(format!("all_of {} tokio oneshots, sent together", grouped(len)), len);
    all_of_contenders!(workload, [runtime], |_, join| {
        runtime.block_on(async {
            let (senders, receivers) = oneshots(len);
            let task = tokio::spawn(join(receivers));
            tokio::task::yield_now().await;
            send_all(senders);
            task.await.expect("the join does not panic")
        })
    })
}

fn timers(len: usize) -> Workload {
    let runtime = runtime();
    let workload =
        Workload::new(format!("all_of {} tokio timers, over 100 ticks", grouped(len)), len);
    all_of_contenders!(workload, [runtime], |_, join| {
        runtime.block_on(async {
            let naps = (0..len as u64)
                .map(|index| tokio::time::sleep(Duration::from_millis(1 + index * 37 % 100)));
            tokio::spawn(join(naps)).await.expect("the join does not panic")
        })
    })
}

fn second_thread(len: usize) -> Workload {
    let sender_thread: Rc<LazyCell<mpsc::Sender<_>>> = Rc::new(LazyCell::new(|| {
        let (jobs, queue) = mpsc::channel();
        std::thread::spawn(move || queue.into_iter().for_each(send_all));
        jobs
    }));
    let workload =
        Workload::new(format!("all_of {}, woken from a second thread", grouped(len)), len);
    all_of_contenders!(workload, [sender_thread], |_, join| {
        let (senders, receivers) = oneshots(len);
        futures::executor::block_on(async {
            let mut all = std::pin::pin!(join(receivers));
            assert!(futures::poll!(&mut all).is_pending());
            sender_thread.send(senders).expect("the thread is running");
            all.await
        })
    })
}

fn limited(len: usize) -> Workload {
    fn collected(executor: &Executor, outputs: impl Future<Output = Vec<u64>>) -> usize {
        executor.run(outputs).len()
    }
    let inputs = move || iter(many(len, 2));
    Workload::new(format!("all_of {}, limit(64), waking themselves twice", grouped(len)), len)
        .with(OURS, move |e| collected(e, conjoin::all_of(many(len, 2)).limit(64)))
        .with("futures (buffered)", move |e| collected(e, inputs().buffered(64).collect()))
        .with("futures (unordered)", move |e| collected(e, inputs().buffer_unordered(64).collect()))
        .with("futures-buffered (ordered)", move |e| {
            collected(e, inputs().buffered_ordered(64).collect())
        })
        .with("futures-buffered (unordered)", move |e| {
            collected(e, inputs().buffered_unordered(64).collect())
        })
}

fn push_and_drain(len: usize, pending: u32, state: &str) -> Workload {
    macro_rules! set {
        ($new:expr, $push:ident $(, $output:expr)?) => {
            move |executor: &Executor| {
                #[allow(unused_mut, reason = "one library pushes through `&self`")]
                let mut set = $new;
                for input in many(len, pending) {
                    set.$push(input);
                }
                executor.run(drain(set$(.map($output))?))
            }
        };
    }
    Workload::new(format!("FutureSet, push and drain {}, {state}", grouped(len)), len)
        .with(OURS, set!(conjoin::FutureSet::new(), push, |(_key, output)| output))
        .with("futures", set!(FuturesUnordered::new(), push))
        .with("futures-buffered", set!(futures_buffered::FuturesUnordered::new(), push))
        .with("futures-concurrency", set!(FutureGroup::new(), insert))
        .with("unicycle", set!(unicycle::FuturesUnordered::new(), push))
}

/// All fail, one per poll, but the last.
fn failing_one_by_one(len: usize) -> Workload {
    macro_rules! first_ok {
        (|$inputs:ident| $future:expr) => {{
            let street = Street::new(len);
            move |executor: &Executor| {
                let last = street.order[len - 1];
                let $inputs = street.bells.iter().enumerate().map(|(index, bell)| {
                    bell.map(move |_| if index == last { Ok(len) } else { Err(()) })
                });
                street.ring_through(executor, 1, $future).unwrap_or(0)
            }
        }};
    }
    Workload::new(format!("any_ok {}, all but one failing one by one", grouped(len)), len)
        .with(OURS, first_ok!(|inputs| conjoin::any_ok(inputs)))
        .with(
            "futures (select_ok)",
            first_ok!(
                |inputs| futures::future::select_ok(inputs).map(|won| won.map(|(len, _)| len))
            ),
        )
        .with(
            "futures (unordered)",
            first_ok!(|inputs| async {
                let mut set: FuturesUnordered<_> = inputs.collect();
                while let Some(outcome) = set.next().await {
                    if outcome.is_ok() {
                        return outcome;
                    }
                }
                Err(())
            }),
        )
        .with("futures-concurrency", first_ok!(|inputs| inputs.collect::<Vec<_>>().race_ok()))
}

pub fn workloads() -> Vec<Workload> {
    vec![
        ready(8),
        self_waking(8),
        ready(1_000),
        ready(100_000),
        self_waking(1_000),
        self_waking(100_000),
        large(1_000),
        woken_from_outside(1_000, 1),
        woken_from_outside(10_000, 64),
        second_thread(10_000),
        oneshots_together(1_000),
        oneshots_together(50_000),
        timers(10_000),
        limited(100_000),
        push_and_drain(1_000, 0, "ready"),
        push_and_drain(1_000, 2, "waking themselves twice"),
        failing_one_by_one(1_000),
        failing_one_by_one(10_000),
    ]
}
