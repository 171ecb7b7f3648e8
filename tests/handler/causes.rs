//! An error's causes survive time-outs, tasks and lists of errors.

#![cfg(all(feature = "tokio", not(miri)))]

use std::error::Error;
use std::future::{pending, ready};
use std::io::{self, ErrorKind};
use std::iter::successors;

use anyhow::Context;
use conjoin::task::{TimeoutExt, spawn};
use conjoin::{Failure, Interrupted, Promise, promise};

use crate::support::clock::{ms, timed};
use crate::support::panics::blow_up;

type Boxed = Box<dyn Error + Send + Sync>;

#[derive(Debug, thiserror::Error)]
enum AppError {
    #[error("loading")]
    Loading(#[source] io::Error),
    #[error("interrupted")]
    Interrupted(#[from] Interrupted),
}

fn refused() -> io::Error {
    io::Error::new(ErrorKind::ConnectionRefused, "refused")
}

async fn load() -> anyhow::Result<u8> {
    Err(refused()).context("loading")
}

fn root_cause<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    successors(Some(error), |error| (*error).source()).last().unwrap()
}

#[tokio::test]
async fn the_text_keeps_its_causes_through_a_bare_question_mark() {
    let reports = [
        async { Ok(load().or_timeout(ms(10)).await?) }.await,
        async { Ok(spawn(load()).await?) }.await,
        async { Ok(spawn(load()).or_timeout(ms(10)).await?) }.await,
        async { Ok(conjoin::validate!(load(), load(), u8::max).await?) }.await,
        async { Ok(conjoin::race_ok([load()]).await?) }.await,
    ];
    assert_eq!(
        reports.map(|report: anyhow::Result<u8>| format!("{:#}", report.unwrap_err())),
        [
            "loading: refused",
            "loading: refused",
            "loading: refused",
            "2 inputs failed: [0] loading: refused; [1] loading: refused",
            "1 input failed: [0] loading: refused",
        ]
    );
}

#[test]
fn a_failure_pads_and_truncates_as_its_error_does() {
    assert_eq!(format!("{0:>5}|{0:.2}", Failure::Failed("late")), " late|la");
}

/// Passes an error down each path that is to keep it whole.
async fn passed_on<E: From<Interrupted> + Send + 'static>(error: fn() -> E) -> [E; 4] {
    let work = || ready(Err::<u8, E>(error()));
    let outcomes = [
        work().within(ms(10)).await,
        work().or_timeout(ms(10)).await.map_err(Failure::into_error),
        spawn(work()).within(ms(10)).await,
        spawn(work()).await.map_err(Failure::into_error),
    ];
    outcomes.map(Result::unwrap_err)
}

#[tokio::test]
async fn within_and_into_error_keep_the_root_cause() {
    let is_refused = |error: &(dyn Error + 'static)| {
        root_cause(error).downcast_ref().map(io::Error::kind) == Some(ErrorKind::ConnectionRefused)
    };
    for error in passed_on(|| anyhow::Error::new(refused()).context("loading")).await {
        assert!(is_refused(error.as_ref()) && format!("{error:#}") == "loading: refused");
    }
    for error in passed_on(|| AppError::Loading(refused())).await {
        assert!(is_refused(&error) && matches!(error, AppError::Loading(_)));
    }
    for error in passed_on(|| Boxed::from(AppError::Loading(refused()))).await {
        assert!(is_refused(error.as_ref()) && error.is::<AppError>());
    }
    for error in passed_on(refused).await {
        assert!(is_refused(&error) && error.to_string() == "refused");
    }
}

#[tokio::test(start_paused = true)]
async fn a_time_out_becomes_the_works_own_error_type() {
    async fn late<E: From<Interrupted>>() -> E {
        let (outcome, millis) = timed(pending::<Result<u8, E>>().within(ms(10))).await;
        assert_eq!(millis, 10);
        outcome.unwrap_err()
    }
    let timed_out = Some(&Interrupted::TimedOut);
    assert_eq!(late::<anyhow::Error>().await.downcast_ref(), timed_out);
    assert_eq!(late::<Boxed>().await.downcast_ref(), timed_out);
    assert_eq!(root_cause(&late::<AppError>().await).downcast_ref(), timed_out);
    assert_eq!(late::<io::Error>().await.kind(), ErrorKind::TimedOut);
}

#[tokio::test(start_paused = true)]
async fn each_interruption_is_told_apart_and_has_a_fitting_io_kind() {
    let aborted = spawn(pending::<Result<u8, Interrupted>>());
    aborted.abort();
    let (_completer, open) = promise();
    let abandoned: Promise<u8, Interrupted> = promise().1;
    let outcomes = [
        aborted.within(ms(10)).await,
        abandoned.within(ms(10)).await,
        spawn::<_, u8, Interrupted>(async { blow_up() }).within(ms(10)).await,
        open.clone().within(ms(10)).await,
    ];
    assert!(!open.is_done());

    let errors = outcomes.map(|outcome| io::Error::from(outcome.unwrap_err()));
    assert_eq!(
        errors.map(|error| (error.kind(), error.downcast().unwrap())),
        [
            (ErrorKind::Other, Interrupted::Cancelled),
            (ErrorKind::BrokenPipe, Interrupted::Abandoned),
            (ErrorKind::Other, Interrupted::Panicked("boom".into())),
            (ErrorKind::TimedOut, Interrupted::TimedOut),
        ]
    );
}
