//! The monitor blames the right stage, and can be read whatever has become of the pipeline.

use std::future::{pending, ready};

use conjoin::pipeline::{Monitor, Pipeline};
use futures::executor::block_on;
use tokio_test::{assert_pending, task};

fn counts(monitor: &Monitor) -> Vec<(String, u64, usize)> {
    let stages = monitor.stages();
    let shares = stages.iter().flat_map(|stage| [stage.busy(), stage.blocked()]);
    assert!(shares.into_iter().all(|share| (0.0..=1.0).contains(&share)), "{monitor}");
    stages.iter().map(|stage| (stage.name().to_owned(), stage.items(), stage.running())).collect()
}

#[test]
fn stages_of_one_name_share_a_report_in_the_order_of_the_calls() {
    let monitor = Monitor::new();
    let stuck = |limit| {
        let job = |n| async move { if n < 2 { Ok(()) } else { pending::<Result<(), ()>>().await } };
        let source = Pipeline::iter(0..5).watch(&monitor, "source").map(Ok);
        task::spawn(
            source.try_map_unordered(limit, job).watch(&monitor, "jobs").try_collect::<()>(),
        )
    };
    let report = |source, jobs, running| {
        [("source".to_owned(), source, 0), ("jobs".to_owned(), jobs, running)]
    };
    let mut runs = [stuck(usize::MAX), stuck(usize::MAX), stuck(2)];
    assert_eq!(counts(&monitor), report(0, 0, 0));
    runs.iter_mut().for_each(|run| assert_pending!(run.poll()));
    assert_eq!(counts(&monitor), report(14, 6, 8));
    drop(runs);
    assert_eq!(counts(&monitor), report(14, 6, 0));

    let frozen = monitor.stages();
    assert_eq!(monitor.clone().stages(), frozen);
}

#[test]
fn a_name_cannot_garble_the_table() {
    let monitor = Monitor::new();
    let named =
        Pipeline::iter(0..0).watch(&monitor, "two\nlines").watch(&monitor, "\x1b[31m\r\u{202e}");
    block_on(named.watch(&monitor, String::from("Zoë's \"a\\b\"")).for_each(|_| ready(())));
    assert_eq!(
        monitor.to_string(),
        r#"stage                 items  running  busy  blocked
two\nlines                0        0    0%       0%
\u{1b}[31m\r\u{202e}      0        0    0%       0%
Zoë's "a\b"               0        0    0%       0%"#
    );
}

#[cfg(all(feature = "tokio", not(miri)))]
mod on_a_paused_clock {
    use std::convert::identity;

    use futures::StreamExt;
    use futures::stream::iter;

    use super::*;
    use crate::support::clock::after;

    /// Each stage's percentages of being busy and blocked.
    fn shares(monitor: &Monitor) -> Vec<(u32, u32)> {
        let percent = |share: f64| (100.0 * share).round() as u32;
        monitor
            .stages()
            .iter()
            .map(|stage| (percent(stage.busy()), percent(stage.blocked())))
            .collect()
    }

    async fn import([read, fetch, store, consume]: [u64; 4]) -> Vec<(u32, u32)> {
        let monitor = Monitor::new();
        Pipeline::new(iter(0..5_000).then(|n| after(read, n)))
            .watch(&monitor, "source")
            .map_unordered(32, |n| after(fetch, n))
            .watch(&monitor, "fetch")
            .batches(10)
            .map_unordered(2, |_| after(store, ()))
            .watch(&monitor, "store")
            .for_each(|()| after(consume, ()))
            .await;
        shares(&monitor)
    }

    #[tokio::test(start_paused = true)]
    async fn only_the_slow_stage_is_busy_nearly_all_the_time() {
        // The table on the pipeline's page.
        assert_eq!(import([1, 100, 100, 0]).await, [(20, 0), (62, 34), (100, 0)]);

        for (slow, times) in
            [[10, 100, 100, 0], [1, 500, 100, 0], [1, 100, 400, 0]].into_iter().enumerate()
        {
            let shares = import(times).await;
            let is_blamed = |stage: usize| {
                shares[stage].0 >= 95 && (0..3).all(|other| other == stage || shares[other].0 <= 55)
            };
            assert!(is_blamed(slow), "{shares:?}");
        }
        let shares = import([1, 100, 100, 300]).await;
        assert!(shares.iter().all(|(busy, _)| *busy <= 20) && shares[2].1 >= 80, "{shares:?}");
    }

    #[tokio::test(start_paused = true)]
    async fn outputs_behind_a_slow_job_block_slots_unless_the_map_runs_ahead() {
        for (ahead, expected) in [(0, (55, 45)), (1, (60, 40)), (9, (100, 0))] {
            let monitor = Monitor::new();
            let calls = Pipeline::iter([100].into_iter().chain([10; 10]).take(2 + ahead));
            let calls = calls.map_ordered(2, |millis| after(millis, ())).run_ahead(ahead);
            calls.watch(&monitor, "").collect::<()>().await;
            assert_eq!(shares(&monitor), [expected]);
        }
    }

    #[tokio::test(start_paused = true)]
    async fn it_follows_the_nearest_map_through_whatever_stands_between() {
        let monitor = Monitor::new();
        let map = || Pipeline::iter(0..3).map_ordered(4, |n| after(100, n));
        let steps = map().boxed().filter(|_| true).buffer(9).through(identity).batches(9).flatten();
        steps.watch(&monitor, "steps").for_each(|_| ready(())).await;
        map().merge(map()).watch(&monitor, "both").for_each(|_| ready(())).await;
        let source =
            Pipeline::new(iter(0..3).then(|n| after(30, n))).buffer(1).watch(&monitor, "source");
        source.for_each(|_| after(10, ())).await;
        assert_eq!(shares(&monitor), [(75, 0), (75, 0), (100, 0)]);
    }

    #[tokio::test(start_paused = true)]
    async fn another_thread_sees_the_time_that_passes_while_the_pipeline_hangs() {
        let monitor = Monitor::new();
        let jobs = Pipeline::iter([100, 1_000_000]).map_ordered(2, |millis| after(millis, ()));
        let task = tokio::spawn(jobs.watch(&monitor, "").collect::<()>());
        let from_outside =
            || std::thread::scope(|scope| scope.spawn(|| shares(&monitor)).join().unwrap());
        after(500, ()).await;
        assert_eq!(from_outside(), [(60, 0)]);
        after(500, ()).await;
        task.abort();
        after(5_000, ()).await;
        assert_eq!(from_outside(), [(55, 0)]);
    }

    #[tokio::test(start_paused = true)]
    async fn its_figures_stand_once_the_pipeline_has_failed() {
        let monitor = Monitor::new();
        let jobs = Pipeline::iter([10, 50].map(Ok))
            .try_map_ordered(4, |millis| after(millis, Err::<(), _>(millis)));
        let mut run = std::pin::pin!(jobs.watch(&monitor, "jobs").try_collect::<()>());
        assert_eq!((&mut run).await, Err(10));
        after(1_000, ()).await;
        assert_eq!(
            (shares(&monitor), counts(&monitor)),
            (vec![(50, 0)], vec![("jobs".to_owned(), 1, 0)])
        );
    }
}
