//! Crawls the real site, and compares the file with what the server was asked for.

use std::collections::BTreeSet;

use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;
use tokio::sync::watch;

use super::*;
use crate::frontier::IN_FLIGHT;
use crate::site::{PAGES, is_broken};

#[derive(Default)]
struct Traffic {
    requested: Vec<usize>,
    is_released: bool,
}

/// Serves the site and logs its requests. Those after the first `free` wait to be released.
async fn watched_site(free: usize) -> (String, watch::Sender<Traffic>) {
    let traffic = watch::Sender::new(Traffic::default());
    let log = traffic.clone();
    let gate = from_fn(move |request: Request, next: Next| {
        let log = log.clone();
        async move {
            let id = request.uri().path().strip_prefix("/page/").unwrap().parse().unwrap();
            let mut is_free = false;
            log.send_modify(|log| {
                is_free = log.requested.len() < free;
                log.requested.push(id);
            });
            log.subscribe().wait_for(|log| is_free || log.is_released).await.unwrap();
            next.run(request).await
        }
    });
    (http::serve(site::routes().layer(gate)).await.unwrap(), traffic)
}

/// Checks that `file` has one whole line for each good page among `ids`, and nothing else.
fn assert_indexes(file: &NamedTempFile, ids: &[usize]) {
    let line = |id: &usize| {
        let hash = Sha256::digest(format!("All about the number {id}."));
        let hash: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("/page/{id}\tPage {id}\t{hash}\n")
    };
    let expected: BTreeSet<String> = ids.iter().filter(|id| !is_broken(**id)).map(line).collect();

    let text = std::fs::read_to_string(file).unwrap();
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    lines.sort();
    assert_eq!(lines.len(), expected.len());
    lines.iter().zip(&expected).for_each(|(line, expected)| assert_eq!(line, expected));
}

#[tokio::test]
async fn every_page_is_fetched_once_and_every_good_one_is_in_the_file_once() {
    let (site, traffic) = watched_site(usize::MAX).await;
    let (file, bar) = (NamedTempFile::new().unwrap(), ProgressBar::hidden());
    let tally = crawl(&site, file.path(), pending::<()>(), &bar).await.unwrap();

    let mut requested = traffic.borrow().requested.clone();
    requested.sort();
    assert_eq!(requested, Vec::from_iter(0..PAGES));
    assert_indexes(&file, &requested);
    assert_eq!(tally, Tally { fetched: 2_940, failed: 60, skipped: 0 });
    assert_eq!((bar.position(), bar.length()), (3_000, Some(3_000)));
}

#[tokio::test]
async fn a_stop_starts_no_fetch_and_finishes_those_in_flight() {
    const ANSWERED: usize = 200;
    let (site, traffic) = watched_site(ANSWERED).await;
    // The stop comes when the server is holding every fetch that the limit allows.
    let stop = async {
        let is_full = |log: &Traffic| log.requested.len() >= ANSWERED + IN_FLIGHT;
        traffic.subscribe().wait_for(is_full).await.unwrap();
        traffic.send_modify(|log| log.is_released = true);
    };
    let file = NamedTempFile::new().unwrap();
    let tally = crawl(&site, file.path(), stop, &ProgressBar::hidden()).await.unwrap();

    let requested = &traffic.borrow().requested;
    assert_eq!(requested.len(), ANSWERED + IN_FLIGHT);
    assert_indexes(&file, requested);
    assert_eq!(tally.fetched + tally.failed, requested.len());
    assert!(tally.skipped > 0);
}

#[tokio::test]
async fn a_file_that_cannot_be_created_is_named_before_any_fetch() {
    let (site, traffic) = watched_site(usize::MAX).await;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("missing/index.tsv");
    let error = crawl(&site, &file, pending::<()>(), &ProgressBar::hidden()).await.unwrap_err();

    assert_eq!(error.to_string(), format!("creating {}", file.display()));
    assert!(traffic.borrow().requested.is_empty());
}
