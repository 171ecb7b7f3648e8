//! Three futures into one value.

use std::hint::black_box;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_concurrency::future::Join;

use super::inputs::{Yields, yields};
use super::{FLOOR, OURS, Workload};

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
macro_rules! contenders {
    ($workload:expr, $pending:expr, |$a:ident, $b:ident, $c:ident| $($name:expr => $body:expr,)+) => {
        $workload$(.with($name, move |executor| {
            executor.run(async {
                let [$a, $b, $c] = [1, 2, 3].map(|value| yields($pending, value));
                $body
            })
        }))+
    };
}

fn three(name: &str, pending: u32) -> Workload {
    let spread = |(a, b, c): (u64, u64, u64)| construct(a, b, c);
    contenders! { Workload::new(format!("combine! of 3, {name}"), 1), pending, |a, b, c|
        OURS => conjoin::combine!(a, b, c, construct).await,
        "futures (join!)" => spread(futures::join!(a, b, c)),
        "futures (join3)" => spread(futures::future::join3(a, b, c).await),
        "tokio" => spread(tokio::join!(a, b, c)),
        "futures-lite" => {
            let ((a, b), c) = futures_lite::future::zip(futures_lite::future::zip(a, b), c).await;
            construct(a, b, c)
        },
        "futures-concurrency" => spread((a, b, c).join().await),
        FLOOR => ByHand { inputs: [a, b, c], outputs: [None; 3] }.await,
    }
}

pub fn workloads() -> Vec<Workload> {
    vec![
        three("ready", 0),
        three("pending once", 1),
        three("pending 4 times", 4),
        three("pending 8 times", 8),
    ]
}
