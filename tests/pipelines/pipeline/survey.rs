//! `Debug` of a pipeline lists the stages that have work.

use std::convert::identity;
use std::fmt::Debug;
use std::future::{pending, ready};
use std::pin::pin;
use std::task::{Context, Waker};

use conjoin::FutureSet;
use conjoin::pipeline::{Monitor, Pipeline, Stages};
use conjoin::stream::{ConcurrentExt, Progress};
use futures::StreamExt;
use futures::stream::iter;
use tokio_stream::wrappers::UnboundedReceiverStream;

use crate::support::clock::after;
use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::settle::unless_stuck;

/// What `run` prints once it is stuck, without the columns of its locations.
async fn printed(run: impl Future + Debug) -> String {
    let mut run = pin!(run);
    assert!(unless_stuck(&mut run).await.is_none());
    let text = format!("{run:?}");
    let mut parts = text.split(concat!(file!(), ":"));
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |text, part| {
        let (line, rest) = part.split_once(':').unwrap();
        format!("{text}line {line}{}", rest.trim_start_matches(char::is_numeric))
    })
}

async fn fetch(id: u32) -> u32 {
    if id == 137 { pending().await } else { after(1, id).await }
}

const FETCH_LINE: u32 = line!() + 2;
fn fetched() -> Pipeline<impl Stages<Item = u32>> {
    Pipeline::iter(0..200).map_unordered(8, fetch)
}

#[tokio::test(start_paused = true)]
async fn it_names_the_stage_and_the_job_that_hang_behind_whatever_follows() {
    let map = format!("MapUnordered {{ finished: 199, waiting: [137], .. }} at line {FETCH_LINE}");
    let stored = fetched().filter(|id| id % 2 == 0).boxed().map_ordered(2, ready);
    assert_eq!(
        printed(stored.collect::<Vec<_>>()).await,
        format!("Collect {{ stages: [{map}], .. }}")
    );

    let steps =
        fetched().map(Some).flatten().buffer(3).watch(&Monitor::new(), "").chunks(1).map(drop);
    assert_eq!(printed(steps.for_each(ready)).await, format!("ForEach {{ stages: [{map}], .. }}"));

    let merged =
        Pipeline::iter(0..3).merge(fetched().through(identity)).merge_map(2, |_| iter([()]));
    let expected = format!("Collect {{ stages: [{map}, Through {{ waited_for: true }}], .. }}");
    assert_eq!(printed(merged.collect::<()>()).await, expected);

    let mut stream = pin!(fetched().into_stream());
    assert_eq!(unless_stuck((&mut stream).count()).await, None);
    assert!(
        format!("{stream:?}")
            .starts_with("IntoStream { stages: [MapUnordered { finished: 199, waiting: [137]")
    );
}

#[tokio::test(start_paused = true)]
async fn it_says_that_a_batch_waits_for_the_source() {
    let (sender, rows) = tokio::sync::mpsc::unbounded_channel();
    (0..2).for_each(|row| sender.send(row).unwrap());
    let batches = Pipeline::new(UnboundedReceiverStream::new(rows)).batches(100);
    assert_eq!(
        printed(batches.map_ordered(1, ready).collect::<Vec<_>>()).await,
        "Collect { stages: [Source { waited_for: true }, Batches { holding: 2 }], .. }"
    );
}

#[tokio::test(start_paused = true)]
async fn it_shows_a_consumer_that_hangs_and_items_that_wait_for_their_key() {
    let (line, map) =
        (line!(), Pipeline::iter(134..140).map_unordered(2, fetch).per_key(1, |_| ()));
    let keyed =
        format!("PerKey {{ finished: 3, not_started: 2, waiting: [3], .. }} at line {line}");
    assert_eq!(
        printed(map.buffer(5).for_each(|_| pending())).await,
        format!(
            "ForEach {{ stages: [{keyed}, Buffer {{ holding: 2 }}, Consumer {{ waited_for: true }}], .. }}"
        )
    );
}

#[tokio::test(start_paused = true)]
async fn a_pipeline_that_has_not_run_shows_the_work_that_it_was_given() {
    let mut set = FutureSet::from_iter([fetch(137)]);
    set.alongside(after(1, ())).await;
    let expected = format!("Pipeline {{ stages: [{set:?}], .. }}");
    assert_eq!(
        format!("{:?}", Pipeline::from_stages(set).map_ordered(1, ready).run_ahead(1)),
        expected
    );
}

#[tokio::test(start_paused = true)]
async fn it_sees_into_a_chain_of_maps_that_it_was_given() {
    let chain = iter(0..200).map_unordered(8, fetch).map_ordered(2, ready);
    assert_eq!(
        printed(Pipeline::from_stages(chain).collect::<Vec<_>>()).await,
        "Collect { stages: [MapUnordered { finished: 199, waiting: [137], .. }], .. }"
    );
}

#[test]
fn it_can_be_printed_after_the_panic_of_an_inner_pipeline_whose_item_waits() {
    let rig = Rig::new(4);
    let inner = |first: usize| {
        Pipeline::iter([first, first + 1].map(|id| rig.probe(id))).map_unordered(2, identity)
    };
    let mut merged = Box::pin(Pipeline::iter([0, 2]).merge_map(2, inner).into_stream());
    let mut progress = || merged.as_mut().poll_progress(&mut Context::from_waker(Waker::noop()));
    [0, 2].into_iter().for_each(|id| rig.release(id, End::Succeed));
    (0..3).for_each(|_| progress());
    rig.release(3, End::Panic);
    assert_eq!(panic_of(progress), "boom");
    assert!(format!("{merged:?}").contains("waiting: [], .."), "{merged:?}");
}
