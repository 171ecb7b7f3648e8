//! With `.fair()`, a race in a loop starves nobody.

#![cfg(not(miri))]

use std::future::ready;

use conjoin::{any_of, any_ok, race, race_ok};
use futures::FutureExt;
use tokio::sync::mpsc;

use crate::support::clock::after;

const ROUNDS_PER_INPUT: usize = 5_000;

/// Each input must win within a tenth of its share, which for two is 45 to 55 percent.
#[track_caller]
fn assert_equal_shares<F: Future<Output = usize>>(len: usize, mut round: impl FnMut() -> F) {
    let mut wins = vec![0_usize; len];
    for _ in 0..len * ROUNDS_PER_INPUT {
        wins[round().now_or_never().unwrap()] += 1;
    }
    let is_fair = |wins: &usize| wins.abs_diff(ROUNDS_PER_INPUT) <= ROUNDS_PER_INPUT / 10;
    assert!(wins.iter().all(is_fair), "{wins:?}");
}

#[test]
fn ready_inputs_win_equally_often() {
    let ok = |n| ready(Ok::<usize, ()>(n));
    assert_equal_shares(2, || race((ready(0), ready(1))).fair());
    assert_equal_shares(5, || race([0, 1, 2, 3, 4].map(ready)).fair());
    assert_equal_shares(2, || race_ok([0, 1].map(ok)).fair().map(Result::unwrap));
    assert_equal_shares(3, || race_ok((ok(0), ok(1), ok(2))).fair().map(Result::unwrap));
    for len in [1, 2, 3, 17] {
        assert_equal_shares(len, || any_of((0..len).map(ready)).fair().map(Option::unwrap));
        assert_equal_shares(len, || any_ok((0..len).map(ok)).fair().map(Result::unwrap));
    }
    assert_equal_shares(3, || any_of((0..3).map(ready)).limit(1).fair().map(Option::unwrap));
}

#[test]
fn two_races_in_one_loop_do_not_fall_into_step() {
    let round = || race((ready(0), ready(1))).fair();
    assert_equal_shares(2, || round().then(|_| round()));
}

#[tokio::test]
async fn two_full_channels_share_the_rounds_only_if_asked_to() {
    for (is_fair, expected) in [(false, 0..=0), (true, 4_500..=5_500)] {
        let [mut first, mut second] = [0, 1].map(|id| {
            let (sender, receiver) = mpsc::unbounded_channel();
            (0..10_000).for_each(|_| sender.send(id).unwrap());
            receiver
        });
        let mut seconds_wins = 0;
        for _ in 0..10_000 {
            let round = race((first.recv(), second.recv()));
            seconds_wins += if is_fair { round.fair() } else { round }.await.unwrap();
        }
        assert!(expected.contains(&seconds_wins), "{seconds_wins}");
    }
}

#[tokio::test(start_paused = true)]
async fn errors_keep_their_indexes_and_their_order() {
    let fail = |n: usize| after(n as u64 % 3, Err::<(), _>(n));
    let indexed = |len| Vec::from_iter((0..len).map(|n| (n, n)));
    for _ in 0..20 {
        let errors = race_ok((fail(0), fail(1), fail(2))).fair().await.unwrap_err();
        assert_eq!(errors.into_vec(), indexed(3));
        for len in [0, 1, 2, 5, 70] {
            let all = || any_ok((0..len).map(fail));
            for fair in [all().fair(), all().fair().limit(2), all().limit(2).fair().fair()] {
                assert_eq!(fair.await.unwrap_err().into_vec(), indexed(len));
            }
        }
    }
}
