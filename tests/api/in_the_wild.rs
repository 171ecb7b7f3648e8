//! The joins inside `tokio::spawn`, `select!`, a web handler and a recursive function.

#![cfg(not(miri))]

use std::time::Duration;

use conjoin::pipeline::{Pipeline, Stages};
use conjoin::stream::{ConcurrentExt, merge, zip};
use conjoin::{FutureSet, JoinExt, all_of, combine, try_combine};
use futures::stream::iter;
use futures::{FutureExt, StreamExt};
use tokio::time::sleep;

async fn initial(name: &str) -> &str {
    tokio::task::yield_now().await;
    &name[..1]
}

async fn checked(name: &str) -> Result<&str, &str> {
    Ok(initial(name).await)
}

#[tokio::test]
async fn borrowed_outputs_and_closures_are_general_enough_for_spawn() {
    let task = tokio::spawn(async {
        let names = [String::from("ab"), String::from("cd")];
        let [first, second] = &names;
        let inner = combine!(initial(first), initial(second), |a, b| (a, b));
        let mut seen =
            combine!(inner, all_of(names.iter().map(|name| initial(name))), |(a, b), rest| [
                &[a, b],
                &rest[..]
            ]
            .concat())
            .await;
        seen.extend(
            try_combine!(try_combine!(checked(first), |a| a), checked(second), |a, b| [a, b])
                .await
                .unwrap(),
        );
        seen.extend(
            conjoin::validate!(
                checked(first),
                conjoin::race_ok([checked(second)]).map(|ok| Ok(ok.unwrap())),
                |a, b| [a, b]
            )
            .await
            .unwrap(),
        );
        seen.extend(
            conjoin::join(
                [first, second].map(|name| conjoin::combine_async!(initial(name), initial)),
            )
            .await,
        );
        seen.extend(names.iter().map(|name| checked(name)).try_all_of().limit(1).await.unwrap());
        seen.extend(
            iter(names.iter()).map_ordered(2, |name| initial(name)).collect::<Vec<_>>().await,
        );
        seen.extend(
            names
                .iter()
                .map(|name| initial(name))
                .collect::<FutureSet<_>>()
                .map(|(_, initial)| initial)
                .collect::<Vec<_>>()
                .await,
        );
        let rows = zip((merge([iter(names.iter())]), iter(0..)));
        rows.map_unordered(2, |(name, _)| initial(name))
            .consume(|initial| async move { assert_eq!(initial.len(), 1) })
            .await;
        seen.concat()
    });
    assert_eq!(task.await.unwrap(), "ac".repeat(8));
}

#[tokio::test(start_paused = true)]
async fn a_pinned_join_keeps_its_progress_across_select() {
    let mut all = all_of((1..=40).map(|millis| sleep(Duration::from_millis(millis))));
    let mut ticks = 0;
    let outputs = loop {
        tokio::select! {
            outputs = &mut all => break outputs,
            () = sleep(Duration::from_millis(7)) => ticks += 1,
        }
    };
    assert_eq!((outputs.len(), ticks), (40, 5));
}

#[tokio::test]
async fn a_join_can_be_an_axum_handler() {
    async fn handler(axum::extract::Path(name): axum::extract::Path<String>) -> String {
        let parts = all_of(name.split('-').map(initial));
        combine!(parts, initial(&name), |parts, first| parts.concat() + first).await
    }

    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}/ab-cd", listener.local_addr().unwrap());
    let server =
        axum::serve(listener, axum::Router::new().route("/{name}", axum::routing::get(handler)));
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    let body = tokio::select! {
        _ = server => unreachable!("the server runs until it is dropped"),
        response = client.get(url).send() => response.unwrap().text().await.unwrap(),
    };
    assert_eq!(body, "aca");
}

#[test]
fn a_join_can_recurse_on_another_executor() {
    async fn leaves(depth: u32) -> u32 {
        if depth == 0 {
            futures_lite::future::yield_now().await;
            return 1;
        }
        let pair = all_of([leaves(depth - 1), leaves(depth - 1)]);
        combine!(pair, Box::pin(leaves(depth - 1)), |pair, third| pair[0] + pair[1] + third).await
    }
    assert_eq!(futures::executor::block_on(leaves(6)), 729);
}

#[tokio::test]
async fn a_pipeline_of_borrowed_items_and_closures_is_general_enough_for_spawn() {
    fn initials(names: &[String]) -> Pipeline<impl Stages<Item = &str>> {
        Pipeline::iter(names).map_ordered(2, |name| initial(name))
    }
    let task = tokio::spawn(async {
        let names = [String::from("ab"), String::from("cd")];
        let (names, unwanted) = (&names, &String::from("c"));
        let mut seen: Vec<&str> = Pipeline::iter(names)
            .map(|name| name.as_str())
            .map_unordered(2, |name| async move { initial(name).await })
            .filter(|letter| letter != unwanted)
            .through(|letters| letters.chunks(2))
            .merge_map(2, |letters| Pipeline::iter(letters).filter_map(|letter| letter.get(..1)))
            .merge(initials(names).boxed())
            .collect()
            .await;
        let last = initials(names)
            .through(|letters| letters.then(|letter| async move { checked(letter).await }))
            .try_chunks(1)
            .try_map_ordered(2, |batch| checked(batch[0]))
            .try_fold("", |_, letter| async move { Ok(letter) })
            .await;
        seen.extend(last);
        initials(names)
            .for_each(|letter| async move { assert!(letter <= unwanted.as_str()) })
            .await;
        seen.sort();
        seen.concat()
    });
    assert_eq!(task.await.unwrap(), "aacc");
}
