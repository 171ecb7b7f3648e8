//! With the feature `tracing`, a join that is dropped while it waits says so.

#![cfg(all(feature = "tracing", not(miri)))]

use std::future::{pending, ready};
use std::io::Write;
use std::sync::{Arc, LazyLock, Mutex};

use conjoin::stream::ConcurrentExt;
use conjoin::*;
use futures::{FutureExt, StreamExt};
use futures_lite::future::yield_now;
use tracing::Dispatch;
use tracing::level_filters::LevelFilter;

use crate::support::clock::{after, ms};
use crate::waiting::{call, refusal};
use crate::waiting_among_many::{calls, keyed_calls};

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<u8>>>);

impl Write for Log {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// What a subscriber prints while `work` runs under a time-out.
fn text_logged(work: impl Future) -> String {
    // While there is only one subscriber, a thread that has none can turn an event off for all.
    static SECOND: LazyLock<Dispatch> =
        LazyLock::new(|| tracing_subscriber::fmt().with_max_level(LevelFilter::OFF).into());
    LazyLock::force(&SECOND);

    let log = Log::default();
    let writer = log.clone();
    let subscriber = tracing_subscriber::fmt().with_max_level(LevelFilter::DEBUG).without_time();
    let subscriber = subscriber.with_ansi(false).with_writer(move || writer.clone()).finish();
    tracing::subscriber::with_default(subscriber, || {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_time().start_paused(true).build().unwrap();
        runtime.block_on(async { drop(tokio::time::timeout(ms(1_000), work).await) });
    });
    String::from_utf8(log.0.lock().unwrap().clone()).unwrap()
}

/// The events of joins, without their columns.
fn logged(work: impl Future) -> Vec<String> {
    let without_column = |line: &str| {
        let (start, rest) = line.split_once(" finished=").unwrap();
        format!("{} finished={rest}", start.rsplit_once(':').unwrap().0)
    };
    text_logged(work).lines().map(without_column).collect()
}

fn event(kind: &str, line: u32, counts: &str) -> String {
    format!(
        "DEBUG conjoin: dropped while waiting kind={kind:?} location={}:{line} {counts}",
        file!()
    )
}

/// Each row, which must be on one line, is timed out and logs `$counts` and that line.
macro_rules! reports {
    ($counts:expr, $kind:literal, $work:expr) => {
        assert_eq!(logged($work), [event($kind, line!(), $counts)])
    };
}

#[test]
fn every_fixed_join_reports_the_line_that_made_it() {
    let (ok, hung, failed) = (|| call(false), || call(true), || refusal(false));
    let second = "finished=1 not_started=0 waiting=[1]";
    reports!(second, "Join", join((ok(), hung())));
    reports!(second, "TryJoin", try_join([ok(), hung()]).biased());
    reports!(second, "RaceOk", race_ok((failed(), hung())).fair());
    reports!(second, "Join2", combine!(ok(), hung(), |_, _| ()));
    reports!(second, "Join2", lift!(2, |_, _| ())(ok(), hung()));
    reports!(second, "Join2", applicative::kind::Futures::combine((ok(), hung()), |_, _| ()));
    reports!(second, "TryCombine", try_combine!(Err = (); ok(), hung(), u8::max));
    reports!(second, "Validate", validate!(failed(), hung(), u8::max));
    reports!(second, "Join2", combine_async!(ok(), hung(), |_, _| ok()));
    reports!(second, "TryCombine", try_combine_async!(ok(), hung(), |_, _| ok()));
    #[cfg(feature = "stage")]
    reports!(second, "TryCombine", stage::Stage::then_combine(ok(), hung(), u8::max));

    let only = "finished=0 not_started=0 waiting=[0]";
    reports!(only, "Race", race([hung()]).fair());
    reports!(only, "TryCombine", try_combine!(std::ops::Range { end: hung(), ..(0..0) }));
    reports!("finished=1 not_started=0 waiting=[0, 2]", "Branch", branch(pending(), ok(), hung()));
}

#[test]
fn every_join_of_a_collection_reports_call_137_and_the_line_that_made_it() {
    let one = "finished=199 not_started=0 waiting=[137]";
    macro_rules! as_function_and_method {
        ($kind:literal, $name:ident $(::<$($Type:ty),+>)?, $inputs:expr) => {
            reports!(one, $kind, $name$(::<$($Type),+>)?($inputs));
            reports!(one, $kind, $inputs.$name$(::<$($Type),+>)?().limit(8));
        };
    }
    as_function_and_method!("AllOf", all_of, calls(call));
    as_function_and_method!("TryAllOf", try_all_of, calls(call));
    as_function_and_method!("SuccessfulAsList", successful_as_list, calls(call));
    as_function_and_method!("ValidateAll", validate_all, calls(refusal));
    as_function_and_method!("AnyOk", any_ok, calls(refusal));
    as_function_and_method!("AllAsMap", all_as_map::<Vec<_>, _, _, _>, keyed_calls());
    as_function_and_method!("TryAllAsMap", try_all_as_map::<Vec<_>, _, _, _, _>, keyed_calls());
    reports!(one, "SuccessfulAsListWith", calls(call).successful_as_list_with(|()| 0));
    reports!(one, "Quorum", calls(call).quorum(200));
    reports!(one, "AllOf", applicative::sequence(calls(call)));
    reports!(one, "AllOf", applicative::traverse(0..200, |id| call(id == 137)));
    reports!(one, "Until", all_of(calls(call)).until(pending::<()>()));
    reports!(one, "Stagger", any_ok(calls(refusal)).fair().stagger(|| after(1, ())));
    let both = "finished=0 not_started=0 waiting=[0, 1]";
    reports!(both, "AnyOf", [true; 2].into_iter().map(call).any_of().fair());
    let limited = "finished=137 not_started=62 waiting=[137]";
    reports!(limited, "TryAllOf", try_all_of(calls(call)).limit(1).graceful());
}

#[test]
fn what_is_reported_is_right_after_any_number_of_polls() {
    // The calls take from 1 to 101 steps of 30 ms, in a scattered order. The time-out cuts in between two.
    let steps = |id: u64| id * 37 % 101 + 1;
    for (len, limit) in [(9, 9), (12, 12), (60, 8), (60, 9), (60, 60), (300, 20)] {
        let join = || all_of((0..len).map(|id| after(steps(id) * 30, ()))).limit(limit);
        let mut printed = String::new();
        let log = logged(async {
            let mut join = join();
            assert!(tokio::time::timeout(ms(995), &mut join).await.is_err());
            printed = format!("{join:?}");
        });
        let [event] = &log[..] else { panic!("{log:?}") };
        let waiting = event.split_once("waiting=").unwrap().1;
        assert!(printed.ends_with(&format!("waiting: {waiting}, .. }}")), "{printed}, {event}");
    }
}

#[test]
fn async_let_reports_the_names_of_its_waiting_statements() {
    let line = line!() + 2;
    let fallible = async {
        try_async_let! {
            let user = after(10, call(false)).await.await?;
            let orders = call(true).await?;
            let mut invoice = user.await + orders.await;
        }
        invoice += 1;
        Ok::<_, ()>(invoice)
    };
    let counts = r#"finished=1 not_started=0 waiting=["orders", "invoice"]"#;
    assert_eq!(logged(fallible), [event("try_async_let!", line, counts)]);

    let line = line!() + 2;
    let unnamed = async {
        async_let! { let _ = call(true).await; }
    };
    let counts = r#"finished=0 not_started=0 waiting=["_"]"#;
    assert_eq!(logged(unnamed), [event("async_let!", line, counts)]);
}

#[test]
fn nested_joins_report_from_the_outside_in() {
    let (inner, line) = (join((call(false), call(true))), line!());
    let outer = race((inner,));
    assert_eq!(
        logged(outer),
        [
            event("Race", line + 1, "finished=0 not_started=0 waiting=[0]"),
            event("Join", line, "finished=1 not_started=0 waiting=[1]"),
        ]
    );
}

/// An input that is a join, and hangs.
async fn hung_join() -> Result<u8, ()> {
    join([call(true)]).await[0]
}

/// Gives its siblings the time to start.
async fn late(output: Result<u8, ()>) -> Result<u8, ()> {
    yield_now().await;
    output
}

#[test]
fn a_fixed_join_that_ends_by_itself_reports_nothing_and_nor_do_its_losers() {
    let fail_fast = async {
        try_async_let! {
            let _ = hung_join().await?;
            let _ = late(Err(())).await?;
        }
        Ok::<_, ()>(())
    };
    let panics = join((call(true), late(Err(())).map(Result::unwrap)));
    let logs = [
        logged(join((late(Ok(1)), call(false)))),
        logged(race((hung_join(), late(Ok(1))))),
        logged(race_ok((hung_join(), late(Ok(1))))),
        logged(try_join((hung_join(), late(Err(()))))),
        logged(branch(late(Ok(1)).map(|_| false), hung_join(), ready(Ok(1)))),
        logged(fail_fast),
        logged(std::panic::AssertUnwindSafe(panics).catch_unwind()),
        logged(async { drop(join([call(true)])) }),
    ];
    assert_eq!(logs.concat(), [""; 0]);
}

#[test]
fn a_collection_or_a_map_that_ends_by_itself_reports_nothing_and_nor_do_its_losers() {
    let inputs = |output| [hung_join().left_future(), late(output).right_future()];
    let jobs = |output| futures::stream::iter(inputs(output));
    let logs = [
        logged(all_of([late(Ok(1))])),
        logged(any_of(inputs(Ok(1)))),
        logged(try_all_of(inputs(Err(())))),
        logged(quorum(1, inputs(Ok(1)))),
        logged(all_of([hung_join()]).until(late(Ok(1)))),
        logged(all_of([late(Ok(1))]).until(hung_join())),
        logged(any_ok([Err(()), Ok(1), Ok(2)].map(late)).stagger(hung_join)),
        logged(race((all_of(calls(call)).map(drop), late(Ok(1)).map(drop)))),
        logged(jobs(Err(())).map(Ok).try_map_unordered(2, |job| job).count()),
        logged(jobs(Err(())).map_unordered(2, |job| job).try_consume(|out| ready(out.map(drop)))),
        logged(in_completion_order(calls(call)).count()),
    ];
    assert_eq!(logs.concat(), [""; 0]);
}

#[test]
fn a_race_that_is_over_silences_no_later_join() {
    let work = async {
        let _ = race((race((hung_join(), hung_join())), late(Ok(1)))).await;
        hung_join().await
    };
    assert_eq!(logged(work).len(), 1);
}

#[test]
fn a_run_that_ends_by_itself_does_not_report_the_jobs_that_it_drops() {
    let jobs = || {
        let job = |id| async move {
            join((after(if id == 0 { 5 } else { 500 }, ()),)).map(|_| Err::<(), u8>(id)).await
        };
        pipeline::Pipeline::iter(0..3).map_unordered(3, job)
    };
    let waiting = || futures::stream::once(join((pending::<()>(),)));
    let runs = [
        jobs().try_collect::<()>().map(drop).boxed(),
        jobs().try_for_each(|()| ready(Ok(()))).map(drop).boxed(),
        jobs().try_fold((), |(), ()| ready(Ok(()))).map(drop).boxed(),
        jobs().map(Ok).try_for_each(ready).map(drop).boxed(),
        jobs().through(|items| items.take(1)).map(drop).collect().boxed(),
        stream::zip((waiting(), futures::stream::empty::<()>())).map(drop).collect().boxed(),
        stream::zip(vec![waiting().boxed(), futures::stream::empty().boxed()])
            .map(drop)
            .collect()
            .boxed(),
    ];
    for (number, run) in runs.into_iter().enumerate() {
        assert_eq!(logged(run), [""; 0], "run {number}");
    }
}

#[test]
fn a_run_that_is_timed_out_logs_once_what_it_would_print() {
    let hang = |id| async move {
        if id == 137 {
            pending().await
        }
    };
    let (line, fetched) = (line!(), pipeline::Pipeline::iter(0..200).map_unordered(8, hang));
    let run = fetched.filter(|()| true).boxed().batches(500).collect::<Vec<_>>();
    let text = text_logged(run);

    let (start, rest) = text.split_once(&format!(" location={}:{}:", file!(), line + 1)).unwrap();
    assert_eq!(start, r#"DEBUG conjoin: dropped while waiting kind="Collect""#);
    let map = format!(
        "stages=[MapUnordered {{ finished: 199, waiting: [137], .. }} at {}:{line}:",
        file!()
    );
    assert!(rest.contains(&map) && rest.ends_with(", Batches { holding: 199 }]\n"), "{text}");
    assert_eq!(text.lines().count(), 1);

    let unpolled = pipeline::Pipeline::iter(0..200).map_unordered(8, hang).collect::<()>();
    assert_eq!(text_logged(async { drop(unpolled) }), "");
}
