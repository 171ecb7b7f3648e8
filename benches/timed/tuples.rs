//! Joins and races of a fixed number of futures.

use std::hint::black_box;
use std::io;
use std::pin::Pin;
use std::process::ExitCode;
use std::task::{Context, Poll};

use futures::future::{join3, select, try_join4};
use futures_concurrency::future::{Join, Race, TryJoin};
use futures_lite::future::{try_zip, zip};
use harness::inputs::{Yields, call, uneven, waking, yields};
use harness::{FLOOR, OURS, Workload};

fn construct(a: u64, b: u64, c: u64) -> usize {
    black_box((a, b, c));
    1
}

/// The state machine that one would write for exactly these inputs. It is not fair.
struct ByHand {
    inputs: [Yields; 3],
    outputs: [Option<u64>; 3],
}

impl Future for ByHand {
    type Output = usize;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<usize> {
        let Self { inputs, outputs } = self.get_mut();
        for (input, output) in inputs.iter_mut().zip(outputs.iter_mut()) {
            if output.is_none() {
                if let Poll::Ready(value) = Pin::new(input).poll(cx) {
                    *output = Some(value);
                }
            }
        }
        match *outputs {
            [Some(a), Some(b), Some(c)] => Poll::Ready(construct(a, b, c)),
            _ => Poll::Pending,
        }
    }
}

/// Each contender is the body of an async block, as it would be in a user's function.
macro_rules! async_bodies {
    ($workload:expr, let $inputs:pat = $make:expr; $($name:expr => $body:expr,)+) => {
        $workload$(.with($name, move |executor| {
            executor.run(async {
                let $inputs = $make;
                $body
            })
        }))+
    };
}

fn join_of_three(times: u32) -> Workload {
    let spread = |(a, b, c): (u64, u64, u64)| construct(a, b, c);
    async_bodies! { Workload::new(format!("combine! of 3, {}", waking(times)), 1),
        let [a, b, c] = [1, 2, 3].map(|value| yields(times, value));
        OURS => conjoin::combine!(a, b, c, construct).await,
        "futures (join!)" => spread(futures::join!(a, b, c)),
        "futures (join3)" => spread(join3(a, b, c).await),
        "tokio" => spread(tokio::join!(a, b, c)),
        "futures-lite" => {
            let ((a, b), c) = zip(zip(a, b), c).await;
            construct(a, b, c)
        },
        "futures-concurrency" => spread((a, b, c).join().await),
        FLOOR => ByHand { inputs: [a, b, c], outputs: [None; 3] }.await,
    }
}

fn try_join_of_four(arrival: &str, waits: [u32; 4]) -> Workload {
    fn succeeded<T>(outputs: io::Result<T>) -> usize {
        usize::from(black_box(outputs).is_ok())
    }
    let input = move |index: usize| call(yields(waits[index], 1));
    async_bodies! { Workload::new(format!("try_combine! of 4 async fns, {arrival}"), 1),
        let (a, b, c, d) = (input(0), input(1), input(2), input(3));
        OURS => succeeded(conjoin::try_combine!(a, b, c, d, |a, b, c, d| (a, b, c, d)).await),
        "futures (try_join!)" => succeeded(futures::try_join!(a, b, c, d)),
        "futures (try_join4)" => succeeded(try_join4(a, b, c, d).await),
        "tokio" => succeeded(tokio::try_join!(a, b, c, d)),
        "futures-lite" => succeeded(try_zip(try_zip(a, b), try_zip(c, d)).await),
        "futures-concurrency" => succeeded((a, b, c, d).try_join().await),
    }
}

/// The second input wins, after it has woken itself `times` times.
fn race_of_two(times: u32) -> Workload {
    async_bodies! { Workload::new(format!("race of 2, the winner {}", waking(times)), 1),
        let (a, b) = (yields(times + 2, 0), yields(times, 1));
        OURS => conjoin::race((a, b)).await as usize,
        "futures" => select(a, b).await.factor_first().0 as usize,
        "tokio" => tokio::select! { biased; won = a => won as usize, won = b => won as usize },
        "futures-lite" => futures_lite::future::or(a, b).await as usize,
        "futures-concurrency" => (a, b).race().await as usize,
    }
}

fn main() -> ExitCode {
    let uneven_waits = [0, 1, 2, 3].map(|index| uneven(index, 4));
    harness::run(vec![
        join_of_three(0).target(0.85),
        join_of_three(1).target(0.9),
        join_of_three(4).target(0.9),
        join_of_three(8).target(0.9),
        try_join_of_four("ready", [0; 4]).target(0.9),
        try_join_of_four("waking 1 to 4 times", uneven_waits).target(0.9),
        race_of_two(0).target(0.85),
        race_of_two(2).target(0.85),
    ])
}
