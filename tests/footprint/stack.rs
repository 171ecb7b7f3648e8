//! Large and deep futures fit on a 2 MiB thread in a debug build. A failure aborts the process.

use std::hint::black_box;
use std::pin::pin;

use conjoin::stream::{ConcurrentExt, Progress};
use conjoin::*;
use futures::future::BoxFuture;
use futures::stream::{iter, once};
use futures::{FutureExt, StreamExt};

use crate::support::stack::on_default_stack;

async fn large<const KIB: usize>() -> Result<usize, ()> {
    let buffer = [[1_u8; 1024]; KIB];
    futures_lite::future::yield_now().await;
    black_box(&buffer);
    Ok(1)
}

/// A join that can report where it was made is larger.
const DEPTH: usize = if cfg!(feature = "tracing") { 850 } else { 1_000 };

fn nested(depth: usize) -> BoxFuture<'static, usize> {
    async move {
        if depth == 0 {
            futures_lite::future::yield_now().await;
            return 0;
        }
        all_of([nested(depth - 1)]).await[0] + 1
    }
    .boxed()
}

macro_rules! fits {
    ($($(#[$attribute:meta])* $name:ident: $work:expr => $expected:expr;)+) => {$(
        #[test]
        $(#[$attribute])*
        fn $name() {
            let output = on_default_stack(|| futures::executor::block_on(pin!(async { $work })));
            assert_eq!(output, $expected);
        }
    )+};
}

fits! {
    join_of_a_tuple: join((large::<64>(), large::<64>(), large::<64>())).await => (Ok(1), Ok(1), Ok(1));
    join_of_an_array: join([large::<64>(), large(), large()]).await => [Ok(1); 3];
    biased_join: join([large::<64>(), large(), large()]).biased().await => [Ok(1); 3];
    try_join_of_an_array: try_join([large::<56>(), large(), large()]).await => Ok([1; 3]);
    combine_macro: combine!(large::<56>(), large::<56>(), large::<56>(), |a, _, _| a).await => Ok(1);
    try_combine_macro: try_combine!(large::<56>(), large::<56>(), large::<56>(), |a, b, c| a + b + c).await => Ok(3);
    race_of_a_tuple: race((large::<64>(), large::<64>(), large::<64>())).await => Ok(1);
    fair_race_of_an_array: race([large::<64>(), large(), large()]).fair().await => Ok(1);
    race_ok_of_a_tuple: race_ok((large::<56>(), large::<56>(), large::<56>())).await.ok() => Some(1);
    collection: try_all_of((0..3).map(|_| large::<64>())).await => Ok(vec![1; 3]);
    unordered_map: iter(0..3).map_unordered(2, |_| large::<64>()).count().await => 3;
    ordered_try_map: iter([Ok(()); 3]).try_map_ordered(2, |()| large::<64>()).count().await => 3;
    merged_map: iter(0..3).merge_map(2, |_| once(large::<64>())).count().await => 3;
    chain: iter(0..3).map_ordered(2, |_| large::<64>()).map_ordered(2, |_| large::<64>()).count().await => 3;
    consumer: iter(0..3).map_ordered(2, |_| large::<64>()).try_consume(|_| large::<64>().map(|_| Err(7))).await => Err(7);
    set: FutureSet::from_iter((0..3).map(|_| large::<64>())).count().await => 3;
    alongside: FutureSet::from_iter([large::<64>()]).alongside(large::<64>()).await => Ok(1);
    all_of_nested_deeply: nested(DEPTH).await => DEPTH;
}
