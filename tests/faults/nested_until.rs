//! An input that is itself a collection keeps its value at a deadline, though its lap is cut.

#![cfg(feature = "tokio")]

use std::future::pending;

use conjoin::{all_of, any_of};

use crate::harness::spawned;
use crate::support::clock::after;

/// A race in which every input is woken after 10 ms, and only the last then finishes.
fn won_by_the_last(len: usize) -> impl Future<Output = Option<()>> {
    any_of((1..=len).map(move |place| async move {
        after(10, ()).await;
        if place < len {
            pending::<()>().await;
        }
    }))
}

#[tokio::test(start_paused = true)]
async fn a_race_that_is_won_at_the_deadline_counts_at_any_size() {
    for len in [2, 32, 33, 100] {
        let values = spawned(all_of([won_by_the_last(len)]).until(after(10, ()))).await;
        assert_eq!(values, Ok(vec![Some(Some(()))]), "a race of {len}");
    }
}

#[tokio::test(start_paused = true)]
async fn deadlines_side_by_side_cost_each_other_no_value() {
    for len in [1, 10, 100] {
        let request = |_| all_of([3, 3].map(won_by_the_last)).until(after(10, ()));
        let values = spawned(all_of((0..len).map(request))).await.unwrap();
        let lost = values.iter().flatten().filter(|value| value.is_none()).count();
        assert_eq!(lost, 0, "of {len} requests");
    }
}
