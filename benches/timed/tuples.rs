//! Joins and races of a fixed number of futures.
//!
//! Times are for the whole join or race.

use std::hint::black_box;
use std::io;
use std::process::ExitCode;

use futures::future::{join, join3, join4, select, try_join, try_join3, try_join4};
use futures_concurrency::future::{Join, Race, TryJoin};
use futures_lite::future::{try_zip, zip};
use harness::inputs::{call, waking, yields};
use harness::services::{Actor, Backend, Threads};
use harness::{OURS, Workload, futures_of};

fn finished<T>(outputs: T) -> usize {
    black_box(outputs);
    1
}

fn succeeded<T>(outputs: io::Result<T>) -> usize {
    usize::from(black_box(outputs).is_ok())
}

/// Each contender is the body of an async block, as it would be in a user's function.
macro_rules! async_bodies {
    ($workload:expr, $with:ident, let $inputs:pat = $make:expr; $($name:expr => $body:expr,)+) => {
        futures_of! { $workload, $with,
            $($name => async move {
                let $inputs = $make;
                $body
            },)+
        }
    };
}

/// futures-lite joins two futures at a time.
macro_rules! nested {
    ($zip:ident, $last:ident) => { $last };
    ($zip:ident, $first:ident, $($rest:ident),+) => { $zip($first, nested!($zip, $($rest),+)) };
}

macro_rules! joins {
    ($workload:expr, $with:ident, $make:expr, $function:ident($($input:ident),+)) => {
        async_bodies! { $workload, $with,
            let ($($input),+) = ($({ let $input = $make; $input }),+);
            OURS => conjoin::combine!($($input),+, |$($input),+| finished(($($input),+))).await,
            "futures (macro)" => finished(futures::join!($($input),+)),
            "futures (function)" => finished($function($($input),+).await),
            "tokio" => finished(tokio::join!(biased; $($input),+)),
            "futures-lite" => finished(nested!(zip, $($input),+).await),
            "futures-concurrency" => finished(($($input),+).join().await),
        }
    };
}

macro_rules! try_joins {
    ($workload:expr, $with:ident, $make:expr, $function:ident($($input:ident),+)) => {
        async_bodies! { $workload, $with,
            let ($($input),+) = ($({ let $input = $make; $input }),+);
            OURS => succeeded(conjoin::try_combine!($($input),+, |$($input),+| ($($input),+)).await),
            "futures (macro)" => succeeded(futures::try_join!($($input),+)),
            "futures (function)" => succeeded($function($($input),+).await),
            "tokio" => succeeded(tokio::try_join!(biased; $($input),+)),
            "futures-lite" => succeeded(nested!(try_zip, $($input),+).await),
            "futures-concurrency" => succeeded(($($input),+).try_join().await),
        }
    };
}

/// The rows for one number of inputs. `$join` and `$try_join` are futures' functions for it.
macro_rules! rows_of {
    ($len:literal, $actor:ident, $join:ident, $try_join:ident, $inputs:tt) => {{
        let (plain, fallible) = (concat!("combine! of ", $len), concat!("try_combine! of ", $len));
        let bare = |subject, times| Workload::new(format!("{subject}, {}", waking(times)), 1);
        let mut rows = vec![
            joins!($actor.row(plain, 1), with_task, $actor.call(1), $join $inputs),
            try_joins!($actor.row(fallible, 1), with_task, $actor.call(1), $try_join $inputs),
        ];
        for times in [0, 4] {
            rows.extend([
                joins!(bare(plain, times), with_future, yields(times, 1), $join $inputs),
                try_joins!(bare(fallible, times), with_future, call(yields(times, 1)), $try_join $inputs),
            ]);
        }
        rows
    }};
}

/// The second input wins, after it has woken itself `times` times.
fn race_of_two(times: u32) -> Workload {
    let workload = Workload::new(format!("race of 2, the winner {}", waking(times)), 1);
    async_bodies! { workload, with_future,
        let (a, b) = (yields(times + 2, 0), yields(times, 1));
        OURS => conjoin::race((a, b)).await as usize,
        "futures" => select(a, b).await.factor_first().0 as usize,
        "tokio" => tokio::select! { biased; won = a => won as usize, won = b => won as usize },
        "futures-lite" => futures_lite::future::or(a, b).await as usize,
        "futures-concurrency" => (a, b).race().await as usize,
    }
}

fn main() -> ExitCode {
    let actor = Backend::<Actor>::start(Threads::One);
    let mut rows = rows_of!(2, actor, join, try_join, (a, b));
    rows.extend(rows_of!(3, actor, join3, try_join3, (a, b, c)));
    rows.extend(rows_of!(4, actor, join4, try_join4, (a, b, c, d)));
    rows.extend([race_of_two(0), race_of_two(2)]);
    harness::run(rows)
}
