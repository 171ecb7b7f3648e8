//! Large futures fit on the 2 MiB thread of a test, in a debug build. A failure aborts the process.

#![cfg(all(feature = "tokio", not(miri)))]

use std::future::ready;
use std::hint::black_box;
use std::io;
use std::ops::Range;
use std::time::Duration;

use conjoin::task::{Limiter, TimeoutExt, poll_every, spawn};

use crate::support::stack::on_default_stack;

const LIMIT: Duration = Duration::from_secs(1);

async fn large<T>(value: T) -> io::Result<T> {
    let buffer = [1_u8; 128 * 1024];
    tokio::task::yield_now().await;
    black_box(&buffer);
    Ok(value)
}

/// Each is a test that awaits `$work`, which must give 1, inside a runtime's `block_on`.
macro_rules! fits {
    ($($name:ident: $work:expr;)+) => {$(
        #[test]
        fn $name() {
            let output = on_default_stack(|| {
                let mut runtime = tokio::runtime::Builder::new_current_thread();
                let runtime = runtime.enable_time().start_paused(true).build().unwrap();
                runtime.block_on(std::pin::pin!(async { $work }))
            });
            assert_eq!(output.unwrap(), 1);
        }
    )+};
}

fits! {
    or_timeout: large(1).or_timeout(LIMIT).await;
    within: large(1).within(LIMIT).await;
    complete_on_timeout: large(1).complete_on_timeout(0, LIMIT).await;
    a_limiter: Limiter::new(1, 0).run(large(1)).await.unwrap();
    a_time_out_under_a_limiter: Limiter::new(1, 0).run(large(1).within(LIMIT)).await.unwrap();
    polling: poll_every(LIMIT, || large(Some(1))).unwrap().await;
    a_task: spawn(large(1)).await;
    the_future_after_a_join: conjoin::combine_async!(ready(1), large).await;
    the_future_after_a_try_join: conjoin::try_combine_async!(ready(Ok(1)), large).await;
    converted_errors: conjoin::try_combine!(Err = io::Error; large(1), |one| one).await;
    a_base: conjoin::try_combine!(Range { start: large(1), ..Range::default() }).await.map(|range| range.start);
    a_statement: {
        conjoin::async_let! { let one = large(1).await; }
        one
    };
}
