//! `Debug` says which inputs are waiting.

use std::fmt::Debug;
use std::future::{pending, ready};
use std::pin::pin;

use conjoin::*;
use tokio_test::{assert_pending, assert_ready, task};

use crate::support::settle::settle;

/// Gives `Ok` at once, unless it hangs.
pub async fn call(hangs: bool) -> Result<u8, ()> {
    if hangs { pending().await } else { Ok(1) }
}

/// Gives `Err` at once, unless it hangs.
pub async fn refusal(hangs: bool) -> Result<u8, ()> {
    call(hangs).await.and(Err(()))
}

/// What a future prints once it can get no further.
#[track_caller]
pub fn stuck(future: impl Future + Debug) -> String {
    let mut future = pin!(future);
    assert!(settle(&mut task::spawn(future.as_mut())).is_pending());
    format!("{future:?}")
}

#[test]
fn every_fixed_join_names_the_input_that_hangs() {
    let (ok, hung, failed) = (|| call(false), || call(true), || refusal(false));
    let printed = [
        ("Join", stuck(join((ok(), hung(), ready('c'))))),
        ("Join", stuck(join([ok(), hung(), ok()]).biased())),
        ("TryJoin", stuck(try_join((ok(), hung(), ok())))),
        ("RaceOk", stuck(race_ok((failed(), hung(), failed())).fair())),
        ("Join3", stuck(combine!(ok(), hung(), ok(), |_, _, _| ()))),
        ("TryCombine", stuck(try_combine!(Err = (); ok(), hung(), ok(), |_, _, _| ()))),
        ("Validate", stuck(validate!(failed(), hung(), ok(), |_, _, _| ()))),
        ("CombineAsync", stuck(combine_async!(ok(), hung(), ok(), |_, _, _| ok()))),
        ("TryCombineAsync", stuck(try_combine_async!(ok(), hung(), ok(), |_, _, _| ok()))),
        ("Branch", stuck(branch(ready(true), hung(), hung()))),
    ];
    for (name, printed) in printed {
        assert_eq!(printed, format!("{name} {{ finished: 2, not_started: 0, waiting: [1], .. }}"));
    }
    assert_eq!(
        stuck(race((hung(), hung())).fair()),
        "Race { finished: 0, not_started: 0, waiting: [0, 1], .. }"
    );
    assert_eq!(
        stuck(combine_async!(ok(), |_| hung())),
        r#"CombineAsync { waiting: ["constructor"], .. }"#
    );
}

#[test]
fn a_long_array_names_only_the_first_few() {
    let calls = |hangs: fn(usize) -> bool| std::array::from_fn::<_, 200, _>(|id| call(hangs(id)));
    assert_eq!(
        stuck(try_join(calls(|id| id == 137))),
        "TryJoin { finished: 199, not_started: 0, waiting: [137], .. }"
    );
    assert_eq!(
        stuck(join(calls(|id| id >= 191))),
        "Join { finished: 191, not_started: 0, \
         waiting: [191, 192, 193, 194, 195, 196, 197, 198, and 1 more], .. }"
    );
}

#[test]
fn a_fixed_join_is_followed_from_its_start_to_its_end() {
    let (sender, receiver) = futures::channel::oneshot::channel();
    let mut task = task::spawn(());
    let mut both = join((ready(1), receiver));
    assert_eq!(format!("{both:?}"), "Join { finished: 0, not_started: 2, waiting: [], .. }");

    assert_pending!(task.enter(|cx, _| pin!(&mut both).poll(cx)));
    let mut both = both.biased();
    assert_eq!(format!("{both:?}"), "Join { finished: 1, not_started: 0, waiting: [1], .. }");

    sender.send(2).unwrap();
    assert_eq!(assert_ready!(task.enter(|cx, _| pin!(&mut both).poll(cx))), (1, Ok(2)));
    assert_eq!(format!("{both:?}"), "Join { .. }");
}

#[test]
fn a_join_is_still_covariant_and_debug_with_no_bounds() {
    type Two<'a> =
        Join2<std::future::Ready<&'a str>, std::future::Ready<u8>, fn(&str, u8), &'a str, u8>;
    fn shorten<'a>(long: CombineAsync<Two<'static>, ()>) -> CombineAsync<Two<'a>, ()> {
        long
    }
    fn show<I, S>(join: &Join<I, S>) -> String {
        format!("{join:?}")
    }
    let _ = shorten;
    assert!(show(&join((call(true),))).contains("not_started: 1"));
}

#[test]
fn a_join_may_be_declared_before_what_it_borrows() {
    let (unpolled, text);
    text = String::from("borrowed");
    unpolled = join((ready(&text),));
    assert!(format!("{unpolled:?}").contains("not_started: 1"));
}

#[test]
#[cfg(all(not(feature = "tracing"), target_pointer_width = "64"))]
fn without_tracing_a_fixed_join_is_its_slots_and_two_words() {
    let input = || pending::<u64>();
    let slot = size_of::<(u8, u64)>();
    assert_eq!(size_of_val(&join((input(), input()))), 2 * slot + 16);
    assert_eq!(size_of_val(&combine!(input(), input(), u64::max)), 2 * slot + 16);
    // The condition has a slot of one word.
    assert_eq!(size_of_val(&branch(pending(), input(), input())), 2 * slot + 24);
}
