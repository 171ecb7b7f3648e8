//! Which input wins must not depend on how many idle inputs stand beside them.

use std::future::pending;

use conjoin::{any_of, try_all_of};
use futures::channel::oneshot;
use futures::{FutureExt, poll};

use crate::harness::{sent, spawned};
use crate::support::clock::spend;

/// Inputs 0 and 2 are woken together, 0 wakes 1, and 1 and 2 both fail with their index.
async fn winning_error(len: usize, earlier_polls: usize) -> usize {
    let [(wake_0, woken_0), (wake_1, woken_1), (wake_2, woken_2)] =
        [(); 3].map(|()| oneshot::channel());
    let mut inputs = vec![
        woken_0.map(|_| Ok(wake_1.send(()))).boxed(),
        woken_1.map(|_| Err(1)).boxed(),
        woken_2.map(|_| Err(2)).boxed(),
    ];
    inputs.resize_with(len, || pending().boxed());

    let mut all = try_all_of(inputs).boxed();
    for _ in 0..earlier_polls {
        assert!(poll!(&mut all).is_pending());
    }
    wake_0.send(()).unwrap();
    wake_2.send(()).unwrap();
    all.await.unwrap_err()
}

#[tokio::test(start_paused = true)]
async fn the_same_error_wins_at_every_size() {
    for earlier_polls in [1, 2, 3, 4, 15, 16, 17, 20, 40] {
        let among_three = spawned(winning_error(3, earlier_polls)).await.unwrap();
        for len in [4, 8, 9, 16, 17, 63, 64, 65, 128, 129, 1000] {
            let error = spawned(winning_error(len, earlier_polls)).await;
            assert_eq!(error, Ok(among_three), "{len} inputs, after {earlier_polls} polls");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_ready_input_behind_a_costly_one_fares_alike_at_every_size() {
    // Without the feature, nothing shows that the second input has been refused.
    let expected = if cfg!(feature = "tokio") { "sent" } else { "costly" };
    for (len, idle_before) in
        [2, 3, 8, 9, 100].into_iter().flat_map(|len| [(len, 0), (len, len - 2)])
    {
        let mut inputs = Vec::from_iter((0..idle_before).map(|_| pending().boxed()));
        inputs.extend([spend(1_000).map(|()| "costly").boxed(), sent("sent").boxed()]);
        inputs.resize_with(len, || pending().boxed());
        assert_eq!(spawned(any_of(inputs)).await, Ok(Some(expected)), "{len} inputs");
    }
}
