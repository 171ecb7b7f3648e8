//! A hog and a stream that needs no budget must not keep a channel's item waiting between them.

use std::task::Poll;

use conjoin::stream::{combine_latest, merge};
use futures::stream::{BoxStream, iter, once, poll_fn, repeat};
use futures::{Stream, StreamExt};
use tokio::task::yield_now;

use crate::harness::{backlog, spawned};
use crate::support::clock::{hog, spend};

const MOST_ITEMS: usize = 1000;

/// Only the channel's item is `true`.
type Input = BoxStream<'static, bool>;

#[derive(Clone, Copy, Debug)]
enum Pace {
    /// The ticker is pending between items, and wakes itself.
    TickerYields,
    ConsumerYields,
    BothYield,
    /// Only the combinator can make the task yield.
    NeitherYields,
}

const PACES: [Pace; 4] =
    [Pace::TickerYields, Pace::ConsumerYields, Pace::BothYield, Pace::NeitherYields];

fn ticker(pace: Pace) -> Input {
    if matches!(pace, Pace::ConsumerYields | Pace::NeitherYields) {
        return repeat(false).boxed();
    }
    let mut is_due = false;
    poll_fn(move |cx| {
        is_due = !is_due;
        if is_due {
            return Poll::Ready(Some(false));
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .boxed()
}

#[derive(Clone, Copy, Debug)]
enum Role {
    Hog,
    Channel,
    Ticker,
}

const ORDERS: [[Role; 3]; 6] = {
    use Role::{Channel, Hog, Ticker};
    [
        [Hog, Channel, Ticker],
        [Hog, Ticker, Channel],
        [Channel, Hog, Ticker],
        [Channel, Ticker, Hog],
        [Ticker, Hog, Channel],
        [Ticker, Channel, Hog],
    ]
};

/// The hog and the channel begin with a free item, without which `combine_latest` has no row.
fn input(role: Role, pace: Pace, free_items: usize) -> Input {
    let free = iter(vec![false; free_items]);
    match role {
        Role::Hog => free.chain(once(hog())).boxed(),
        Role::Channel => free.chain(backlog([true])).boxed(),
        Role::Ticker => ticker(pace),
    }
}

fn with_more_tickers(inputs: [Input; 3], len: usize, pace: Pace) -> Vec<Input> {
    inputs.into_iter().chain((3..len).map(|_| ticker(pace))).collect()
}

async fn gives_the_channels_item(items: impl Stream<Item = bool>, pace: Pace, most: usize) -> bool {
    let mut items = std::pin::pin!(items.take(most));
    while let Some(is_from_channel) = items.next().await {
        if is_from_channel {
            return true;
        }
        if matches!(pace, Pace::ConsumerYields | Pace::BothYield) {
            yield_now().await;
        }
    }
    false
}

async fn check(
    free_items: usize,
    most: usize,
    combine: impl Fn([Input; 3], Pace) -> Input,
    container: &str,
) {
    for pace in PACES {
        for order in ORDERS {
            let items = combine(order.map(|role| input(role, pace, free_items)), pace);
            let is_given = spawned(gives_the_channels_item(items, pace, most)).await;
            assert_eq!(is_given, Ok(true), "{container} of {order:?}, {pace:?}");
        }
    }
}

/// Without the feature, a refused channel passes for an idle one until tokio wakes it. That takes up
/// to 61 polls of a busy task, each full of items, and the channel must then win the draw.
const MOST_ITEMS_OF_VEC: usize = if cfg!(feature = "tokio") { MOST_ITEMS } else { 32 * 61 * 128 };

const VEC_LENGTHS: [usize; 4] = [3, 4, 17, 65];

#[tokio::test(start_paused = true)]
async fn a_merge_of_a_tuple_or_array_gives_the_channels_item() {
    check(0, MOST_ITEMS, |[a, b, c], _| merge((a, b, c)).boxed(), "tuple").await;
    check(0, MOST_ITEMS, |inputs, _| merge(inputs).boxed(), "array").await;
    check(0, MOST_ITEMS, |[a, b, c], pace| merge((a, b, c, ticker(pace))).boxed(), "longer tuple")
        .await;
}

#[tokio::test(start_paused = true)]
async fn a_merge_of_a_vec_gives_the_channels_item() {
    for len in VEC_LENGTHS {
        let combine = |inputs, pace| merge(with_more_tickers(inputs, len, pace)).boxed();
        check(0, MOST_ITEMS_OF_VEC, combine, &format!("Vec ({len})")).await;
    }
}

#[tokio::test(start_paused = true)]
async fn combine_latest_of_a_tuple_or_array_gives_the_channels_item() {
    check(
        1,
        MOST_ITEMS,
        |[a, b, c], _| combine_latest((a, b, c)).map(|(a, b, c)| a || b || c).boxed(),
        "tuple",
    )
    .await;
    check(
        1,
        MOST_ITEMS,
        |inputs, _| combine_latest(inputs).map(|row| row.contains(&true)).boxed(),
        "array",
    )
    .await;
}

#[tokio::test(start_paused = true)]
async fn combine_latest_of_a_vec_gives_the_channels_item() {
    for len in VEC_LENGTHS {
        let combine = |inputs, pace| {
            let rows = combine_latest(with_more_tickers(inputs, len, pace));
            rows.map(|row| row.contains(&true)).boxed()
        };
        check(1, MOST_ITEMS_OF_VEC, combine, &format!("Vec ({len})")).await;
    }
}

/// The simulator counts a wait only while the channel is woken, so this sees that the whole wait ends.
#[tokio::test(start_paused = true)]
async fn nested_merges_give_the_channels_item() {
    let containers: [fn([Input; 3]) -> Input; 2] =
        [|inputs| merge(inputs).boxed(), |inputs| merge(Vec::from(inputs)).boxed()];
    for (depth, shapes) in [(2, 0..4), (3, 0..8)] {
        for (shape, order) in shapes.zip(ORDERS.into_iter().cycle()) {
            let nest = (0..depth).fold(backlog([true]).boxed(), |inner, level| {
                let mut inner = Some(inner);
                containers[shape >> level & 1](order.map(|role| match role {
                    Role::Channel => inner.take().unwrap(),
                    Role::Hog => once(spend(usize::MAX)).map(|()| false).boxed(),
                    Role::Ticker => ticker(Pace::NeitherYields),
                }))
            });
            let is_given = spawned(gives_the_channels_item(nest, Pace::NeitherYields, usize::MAX));
            assert_eq!(is_given.await, Ok(true), "depth {depth}, shape {shape}, {order:?}");
        }
    }
}

/// The inner merge always has an item, so only its caller ever yields.
#[cfg(feature = "tokio")]
#[tokio::test(start_paused = true)]
async fn a_merge_that_is_never_pending_does_not_stay_behind_a_hog() {
    for pace in [Pace::ConsumerYields, Pace::NeitherYields] {
        for (order, depth) in ORDERS.into_iter().flat_map(|order| [1, 2, 5].map(|d| (order, d))) {
            let inner = merge(order.map(|role| input(role, pace, 0))).boxed();
            let nest = (0..depth).fold(inner, |inner, _| merge((once(hog()), inner)).boxed());
            let is_given = spawned(gives_the_channels_item(nest, pace, 64 << depth)).await;
            assert_eq!(is_given, Ok(true), "depth {depth}, {order:?}, {pace:?}");
        }
    }
}
