//! The smallest stack on which a piece of work passes, as the body of a tokio test in a debug build.
//!
//! Such a build copies a future each time that it is passed by value, and a test's thread has 2,048
//! KiB. The figures are to the nearest 4 KiB. The last row nests 1,000 levels, so its figures are
//! also about the bytes that one level takes.

// Run it with `--profile dev`. An overflow aborts the process, so each trial is a child: this
// program again, given a row, a side and a size.

use std::error::Error;
use std::hint::black_box;
use std::pin::pin;
use std::process::Command;
use std::time::Duration;

use conjoin::Interrupted;
use conjoin::stream::ConcurrentExt;
use conjoin::task::{Limiter, TimeoutExt};
use futures::StreamExt;
use futures::future::{LocalBoxFuture, join_all, join3, select, try_join3};
use futures::stream::iter;
use harness::inputs::yields;
use harness::table::{print_heading, print_sizes};
use harness::{OURS, drain};
use tokio::runtime::Builder;
use tokio::sync::Semaphore;

const KIB: usize = 1024;
const PAGE: usize = 4 * KIB;
const LARGEST_STACK: usize = 32 * 1024 * KIB;
const LEVELS: usize = 1_000;
const MINUTE: Duration = Duration::from_secs(60);

/// Defines async fns that hold that many KiB while they wait.
macro_rules! holding {
    ($($name:ident: $kib:literal),+) => {$(
        async fn $name() -> Result<u8, Interrupted> {
            let buffer = [0; $kib * KIB];
            yields(1, 0).await;
            Ok(black_box(&buffer)[0])
        }
    )+};
}

holding!(kib_56: 56, kib_64: 64, kib_128: 128);

/// The innermost level waits once, so that every level is also polled as a woken input.
macro_rules! nested {
    ($($name:ident: $join:path),+) => {$(
        fn $name(levels: usize) -> LocalBoxFuture<'static, ()> {
            Box::pin(async move {
                match levels {
                    0 => _ = yields(1, 0).await,
                    _ => drop($join([$name(levels - 1)]).await),
                }
            })
        }
    )+};
}

nested!(nested_all_of: conjoin::all_of, nested_join_all: join_all);

struct Row {
    name: &'static str,
    /// Ours, and then the peer's.
    sides: [fn(); 2],
}

/// Each side is the body of an async test.
macro_rules! row {
    ($name:expr, $($body:expr),+) => {
        Row {
            name: $name,
            sides: [$(|| {
                let runtime = Builder::new_current_thread().enable_time().build();
                runtime.expect("a runtime").block_on(async {
                    black_box(&$body);
                });
            }),+],
        }
    };
}

fn rows() -> Vec<Row> {
    vec![
        row!(
            "`join` of three 64 KiB futures; `join3`",
            conjoin::join((kib_64(), kib_64(), kib_64())).await,
            join3(kib_64(), kib_64(), kib_64()).await
        ),
        row!(
            "`try_combine!` of three 56 KiB futures; `try_join3`",
            conjoin::try_combine!(kib_56(), kib_56(), kib_56(), |a, b, c| (a, b, c)).await,
            try_join3(kib_56(), kib_56(), kib_56()).await
        ),
        row!(
            "`join` of an array of three 64 KiB futures; `join_all`",
            conjoin::join([kib_64(), kib_64(), kib_64()]).await,
            join_all([kib_64(), kib_64(), kib_64()]).await
        ),
        row!(
            "`race` of two 64 KiB futures; `select`",
            conjoin::race((kib_64(), kib_64())).await,
            select(pin!(kib_64()), pin!(kib_64())).await.factor_first().0
        ),
        row!(
            "`or_timeout` on a 128 KiB future; tokio's `timeout`",
            kib_128().or_timeout(MINUTE).await,
            tokio::time::timeout(MINUTE, kib_128()).await
        ),
        row!(
            "`within` on a 128 KiB future; tokio's `timeout`",
            kib_128().within(MINUTE).await,
            tokio::time::timeout(MINUTE, kib_128()).await
        ),
        row!(
            "`map_unordered` of 128 KiB jobs; `buffer_unordered`",
            drain(iter(0..3).map_unordered(2, |_| kib_128())).await,
            drain(iter(0..3).map(|_| kib_128()).buffer_unordered(2)).await
        ),
        row!(
            "`map_ordered` of 128 KiB jobs; `buffered`",
            drain(iter(0..3).map_ordered(2, |_| kib_128())).await,
            drain(iter(0..3).map(|_| kib_128()).buffered(2)).await
        ),
        row!(
            "`Limiter` on a 128 KiB future; tokio's `Semaphore`",
            Limiter::new(1, 1).run(kib_128()).await,
            {
                let semaphore = Semaphore::new(1);
                let _permit = semaphore.acquire().await;
                kib_128().await
            }
        ),
        row!(
            "`all_of` nested 1,000 deep; `join_all`",
            nested_all_of(LEVELS).await,
            nested_join_all(LEVELS).await
        ),
    ]
}

fn passes(row: usize, side: usize, stack: usize) -> Result<bool, Box<dyn Error>> {
    let arguments = [row, side, stack].map(|number| number.to_string());
    let trial = Command::new(std::env::current_exe()?).args(arguments).output()?;
    let complaint = String::from_utf8_lossy(&trial.stderr);
    if trial.status.success() || complaint.contains("overflowed its stack") {
        Ok(trial.status.success())
    } else {
        Err(format!("a trial ended with {}: {complaint}", trial.status).into())
    }
}

fn smallest_stack(row: usize, side: usize) -> Result<usize, Box<dyn Error>> {
    let (mut too_small, mut enough) = (0, LARGEST_STACK);
    if !passes(row, side, enough)? {
        return Err(format!("row {row} overflows even {enough} bytes").into());
    }
    while enough - too_small > PAGE {
        let stack = too_small.midpoint(enough);
        if passes(row, side, stack)? { enough = stack } else { too_small = stack }
    }
    Ok(enough)
}

fn main() -> Result<(), Box<dyn Error>> {
    let numbers: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    if let [row, side, stack] = numbers[..] {
        let trial = std::thread::Builder::new().stack_size(stack).spawn(rows()[row].sides[side])?;
        return trial.join().map_err(|_| "the trial panicked".into());
    }
    print_heading("KiB of stack: our call; the peer's", &[OURS, "futures or tokio"]);
    for (index, row) in rows().iter().enumerate() {
        let sizes = [smallest_stack(index, 0)? / KIB, smallest_stack(index, 1)? / KIB];
        print_sizes(row.name, &sizes);
    }
    Ok(())
}
