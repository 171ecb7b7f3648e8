//! A deadline must not cost an input that is ready its value.
//!
//! Only the `tokio` feature tells a refused input from an idle one, so only with it are all kept.

use std::future::ready;

use conjoin::all_of;

use crate::harness::{sent, spawned};
use crate::support::clock::spend;

async fn costing(units: usize, value: usize) -> usize {
    spend(units).await;
    value
}

/// How many of `len` sent oneshots keep their values.
async fn kept_of_sent(len: usize) -> usize {
    let values = spawned(all_of((0..len).map(sent)).until(ready(()))).await;
    values.unwrap().into_iter().flatten().count()
}

/// How many of `len` inputs that need nothing but `units` of budget keep their values.
async fn kept_of_costly(len: usize, units: usize) -> usize {
    let inputs = (0..len).map(|value| costing(units, value));
    spawned(all_of(inputs).until(ready(()))).await.unwrap().into_iter().flatten().count()
}

#[cfg(not(feature = "tokio"))]
#[tokio::test(start_paused = true)]
async fn what_one_budget_pays_for_is_kept() {
    use crate::harness::BUDGET;

    for len in [1, 16, 17, 127, 128, 129, 200, 1000] {
        let kept = kept_of_sent(len).await;
        assert!(kept >= len.min(BUDGET), "{kept} of {len} oneshots");
    }
    for (len, units) in [(100, 9), (100, 2), (17, 16), (3, 64)] {
        let kept = kept_of_costly(len, units).await;
        assert!(kept >= len.min(BUDGET / units), "{kept} of {len} inputs of {units} units");
    }
}

#[cfg(feature = "tokio")]
mod with_a_known_budget {
    use std::time::Duration;

    use futures::FutureExt;
    use tokio::time::{advance, sleep};

    use super::*;
    use crate::harness::BUDGET;
    use crate::support::clock::hog;

    #[tokio::test(start_paused = true)]
    async fn earlier_work_costs_no_value() {
        for len in [1, 2, 16, 17, 200] {
            for spent in [0, 1, 100, BUDGET - 2, BUDGET - 1, BUDGET] {
                let values = spawned(async move {
                    spend(spent).await;
                    all_of((0..len).map(sent)).until(sent(())).await
                });
                let all = (0..len).map(Some).collect();
                assert_eq!(values.await, Ok(all), "{len} inputs, {spent} units spent");
            }
        }
    }

    #[tokio::test(start_paused = true)]
    async fn more_sent_oneshots_than_one_budget_are_all_kept() {
        for len in [127, 128, 129, 130, 200, 257, 1000] {
            assert_eq!(kept_of_sent(len).await, len);
        }
    }

    #[tokio::test(start_paused = true)]
    async fn inputs_of_several_units_are_all_kept() {
        for len in [3, 16, 17, 100, 300] {
            for units in [2, 9, 16, 50] {
                assert_eq!(kept_of_costly(len, units).await, len, "{units} units each");
            }
        }
    }

    fn places_of_a_hog() -> impl Iterator<Item = (usize, usize)> {
        [2, 3, 16, 17, 200].into_iter().flat_map(|len| [0, len / 2, len - 1].map(|at| (len, at)))
    }

    fn sent_but_for_a_hog(len: usize, hog_at: usize) -> Vec<impl Future<Output = usize>> {
        let input = |at| if at == hog_at { hog().left_future() } else { sent(at).right_future() };
        (0..len).map(input).collect()
    }

    fn all_but(len: usize, hog_at: usize) -> Vec<Option<usize>> {
        (0..len).map(|at| (at != hog_at).then_some(at)).collect()
    }

    #[tokio::test(start_paused = true)]
    async fn a_hog_costs_no_sibling_its_value() {
        for (len, hog_at) in places_of_a_hog() {
            let values = spawned(all_of(sent_but_for_a_hog(len, hog_at)).until(ready(()))).await;
            assert_eq!(values, Ok(all_but(len, hog_at)), "hog at {hog_at} of {len}");
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_hog_does_not_hold_up_the_deadline() {
        const MOST_POLLS_PAST_THE_DEADLINE: usize = 64;
        let wait = Duration::from_millis(5);
        for (len, hog_at) in places_of_a_hog() {
            let outcome = spawned(async move {
                let mut until = all_of(sent_but_for_a_hog(len, hog_at)).until(sleep(wait)).boxed();
                assert_eq!(futures::poll!(&mut until), std::task::Poll::Pending);
                // A paused clock stands still for as long as a hog runs.
                advance(2 * wait).await;
                let mut polls = 0;
                let values = std::future::poll_fn(|cx| {
                    polls += 1;
                    until.poll_unpin(cx)
                })
                .await;
                (values, polls)
            });
            let (values, polls) = outcome.await.unwrap();
            assert!(
                polls <= MOST_POLLS_PAST_THE_DEADLINE,
                "{polls} polls, hog at {hog_at} of {len}"
            );
            assert_eq!(values, all_but(len, hog_at), "hog at {hog_at} of {len}");
        }
    }
}
