//! The scenarios of `Oracle.java`, run on conjoin and compared with what the JDK printed.

#![cfg(all(feature = "tokio", feature = "stage"))]

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::time::Duration;

use conjoin::stage::Stage;
use conjoin::task::TimeoutExt;
use conjoin::{Completer, Failure, any_of, promise, try_all_of};
use futures::future::{BoxFuture, maybe_done};
use futures::{FutureExt, TryFutureExt};

/// Where we differ on purpose: the scenario, the JDK's outcome and ours.
const DIFFERENCES: &[(&str, &str, &str)] = &[
    // We fail fast, with the earliest error. Java waits for all, and gives the leftmost.
    ("thenCombine a- b+", "pending failed(a)", "failed(a) failed(a)"),
    ("thenCombine b- a+", "pending failed(b)", "failed(b) failed(b)"),
    ("thenCombine a- b-", "pending failed(a)", "failed(a) failed(a)"),
    ("thenCombine b- a-", "pending failed(a)", "failed(b) failed(b)"),
    ("thenCombine ax b+", "pending cancelled", "cancelled cancelled"),
    ("allOf a- b+", "pending failed(a)", "failed(a) failed(a)"),
    ("allOf b- a+", "pending failed(b)", "failed(b) failed(b)"),
    ("allOf a- b-", "pending failed(a)", "failed(a) failed(a)"),
    ("allOf b- a-", "pending failed(a)", "failed(b) failed(b)"),
    ("allOf ax b+", "pending cancelled", "cancelled cancelled"),
    // We are lazy, and drop the siblings.
    ("a stage that nobody awaits", "built saw a", "built"),
    ("the loser of anyOf", "completed saw b", "completed"),
    // An empty `any_of` answers.
    ("anyOf nothing", "pending", "ok()"),
    // Only the one call that wins returns true.
    ("settle ax bx", "true true cancelled", "true false cancelled"),
    // One reader's time-out is not everybody's.
    ("the source after a time-out", "timed-out", "pending"),
    // Callbacks run in the order they were added.
    ("three callbacks", "ok(a) saw 3 2 1", "ok(a) saw 1 2 3"),
];

const ONE_INPUT: &[&str] = &["a+", "a-", "ax"];
const TWO_INPUTS: &[&str] =
    &["a+ b+", "b+ a+", "a- b+", "b+ a-", "a+ b-", "b- a+", "a- b-", "b- a-", "ax b+"];

type Promise = conjoin::Promise<String, String>;
type Outcome = Result<String, Failure<String>>;

/// What the callbacks of the current scenario have seen.
static SEEN: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn see(what: String) {
    SEEN.lock().unwrap().push(what);
}

fn describe(outcome: &Outcome) -> String {
    match outcome {
        Ok(value) => format!("ok({value})"),
        Err(Failure::Failed(error)) => format!("failed({error})"),
        Err(Failure::Cancelled) => "cancelled".into(),
        Err(Failure::TimedOut) => "timed-out".into(),
        Err(other) => panic!("Java has no {other:?}"),
    }
}

fn state(future: impl Future<Output = Outcome>) -> String {
    future.now_or_never().map_or("pending".into(), |outcome| describe(&outcome))
}

fn act((completer, promise): &(Completer<String, String>, Promise), step: &str) -> bool {
    match step.split_at(1) {
        (name, "+") => completer.complete(name.into()),
        (name, "-") => completer.fail(name.into()),
        _ => promise.cancel(),
    }
}

#[derive(Default)]
struct Outcomes(BTreeMap<String, String>);

impl Outcomes {
    fn record(&mut self, scenario: &str, mut outcome: String) {
        let seen = std::mem::take(&mut *SEEN.lock().unwrap());
        if !seen.is_empty() {
            outcome += &format!(" saw {}", seen.join(" "));
        }
        self.0.insert(scenario.into(), outcome);
    }

    fn scripted(
        &mut self,
        name: &str,
        scripts: &[&str],
        operation: fn(Promise, Promise) -> BoxFuture<'static, Outcome>,
    ) {
        for script in scripts {
            let (a, b) = (promise(), promise());
            let mut result = Box::pin(maybe_done(operation(a.1.clone(), b.1.clone())));
            assert!(result.as_mut().now_or_never().is_none());
            let states = script.split(' ').map(|step| {
                act(if step.starts_with('a') { &a } else { &b }, step);
                result.as_mut().now_or_never();
                result.as_mut().output_mut().map_or("pending".into(), |outcome| describe(outcome))
            });
            let states = states.collect::<Vec<_>>().join(" ");
            self.record(&format!("{name} {script}"), states);
        }
    }

    fn stages(&mut self) {
        fn void((): ()) -> String {
            String::new()
        }
        self.scripted("thenApply", ONE_INPUT, |a, _| a.then_apply(|x| x + "!").boxed());
        self.scripted("thenAccept", ONE_INPUT, |a, _| a.then_accept(see).map_ok(void).boxed());
        self.scripted("thenRun", ONE_INPUT, |a, _| {
            a.then_run(|| see("run".into())).map_ok(void).boxed()
        });
        self.scripted("exceptionally", ONE_INPUT, |a, _| {
            a.exceptionally(|e| describe(&Err(e))).map(Ok).boxed()
        });
        self.scripted("handle", ONE_INPUT, |a, _| {
            a.handle(|outcome| describe(&outcome)).map(Ok).boxed()
        });
        self.scripted("whenComplete", ONE_INPUT, |a, _| {
            a.when_complete(|outcome| see(describe(outcome))).boxed()
        });
        self.scripted("thenCompose", TWO_INPUTS, |a, b| {
            a.then_compose(|x| b.then_apply(|y| x + &y)).boxed()
        });
        self.scripted("thenCombine", TWO_INPUTS, |a, b| a.then_combine(b, |x, y| x + &y).boxed());
        self.scripted("applyToEither", TWO_INPUTS, |a, b| {
            a.apply_to_either(b, |x| x + "!").boxed()
        });
        self.scripted("exceptionallyCompose", TWO_INPUTS, |a, b| {
            a.exceptionally_compose(|_| b).boxed()
        });
        self.scripted("handleCompose", TWO_INPUTS, |a, b| {
            a.handle_compose(|x| b.then_apply(move |y| describe(&x) + &y)).boxed()
        });
        self.scripted("allOf", TWO_INPUTS, |a, b| {
            try_all_of([a, b]).then_apply(|all| all.concat()).boxed()
        });
        self.scripted("anyOf", TWO_INPUTS, |a, b| any_of([a, b]).map(Option::unwrap).boxed());
    }

    fn settling_twice(&mut self) {
        for (first, second) in
            ONE_INPUT.iter().flat_map(|first| ["b+", "b-", "bx"].map(|second| (first, second)))
        {
            let pair = promise();
            let outcome = format!("{} {} {}", act(&pair, first), act(&pair, second), state(pair.1));
            self.record(&format!("settle {first} {second}"), outcome);
        }
    }

    async fn timeouts(&mut self) {
        let limit = Duration::from_millis(10);
        for step in ["a+", "a-", "never"] {
            let pair = promise();
            let strict = pair.1.clone().or_timeout(limit);
            let lenient = pair.1.clone().complete_on_timeout("default".into(), limit);
            let (strict, lenient, _) =
                conjoin::join((strict, lenient, async { step != "never" && act(&pair, step) }))
                    .await;
            self.record(&format!("orTimeout {step}"), describe(&strict));
            self.record(&format!("completeOnTimeout {step}"), describe(&lenient));
        }
        let (_completer, source) = promise();
        assert_eq!(source.clone().or_timeout(limit).await, Err(Failure::TimedOut));
        self.record("the source after a time-out", state(source));
    }

    fn the_rest(&mut self) {
        let nothing = Vec::<Promise>::new;
        self.record("allOf nothing", state(try_all_of(nothing()).then_apply(|all| all.concat())));
        self.record(
            "anyOf nothing",
            state(any_of(nothing()).map(|first| first.unwrap_or(Ok(String::new())))),
        );

        drop(Promise::completed("a".into()).then_accept(see));
        self.record("a stage that nobody awaits", "built".into());

        let (winner, loser) = (promise(), promise());
        let mut race = any_of([
            winner.1.clone().map_ok(drop).boxed(),
            loser.1.clone().then_accept(see).boxed(),
        ]);
        act(&winner, "a+");
        assert!((&mut race).now_or_never().is_some());
        act(&loser, "b+");
        self.record("the loser of anyOf", "completed".into());

        let pair = promise();
        for callback in ["1", "2", "3"] {
            pair.1.on_complete(move |_| see(callback.into()));
        }
        act(&pair, "a+");
        self.record("three callbacks", state(pair.1));
    }
}

#[tokio::test(start_paused = true)]
async fn every_scenario_ends_as_on_the_jdk_or_differs_on_purpose() {
    let mut ours = Outcomes::default();
    ours.stages();
    ours.settling_twice();
    ours.timeouts().await;
    ours.the_rest();

    let mut expected: BTreeMap<_, _> =
        include_str!("jdk.txt").lines().map(|line| line.split_once(": ").unwrap()).collect();
    for &(scenario, on_the_jdk, here) in DIFFERENCES {
        assert_eq!(expected.insert(scenario, here), Some(on_the_jdk), "{scenario}");
    }
    assert!(
        expected.len() >= 60 && ours.0.keys().eq(expected.keys()),
        "the two run different scenarios"
    );
    for (scenario, outcome) in expected {
        assert_eq!(ours.0[scenario], outcome, "{scenario}");
    }
}
