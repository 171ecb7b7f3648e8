//! Imports from the real server, on a clock that moves only when a test moves it.

use std::collections::BTreeMap;
use std::future::pending;
use std::sync::mpsc;

use axum::extract::Request;
use axum::http::StatusCode;
use axum::middleware::{Next, from_fn};
use axum::response::IntoResponse;
use tempfile::NamedTempFile;
use tokio::sync::watch;
use tokio::task::{spawn_blocking, yield_now};

use super::*;
use crate::server::{PAGE_SIZE, host_of, is_draft};

/// After this much real time, a test that would hang fails instead.
const STUCK: Duration = Duration::from_secs(60);

#[derive(Default)]
struct Traffic {
    requested: Vec<String>,
    /// For each host, how many of its lookups are unanswered, and the most that ever were.
    load: BTreeMap<String, (usize, usize)>,
    is_released: bool,
}

impl Traffic {
    fn count(&self, prefix: &str) -> usize {
        self.requested.iter().filter(|path| path.starts_with(prefix)).count()
    }

    fn change_load(&mut self, path: &str, change: isize) {
        if let Some((host, _id)) = path.strip_prefix("/stock/").and_then(|it| it.split_once('/')) {
            let (now, most) = self.load.entry(host.to_owned()).or_default();
            *now = now.checked_add_signed(change).unwrap();
            *most = (*most).max(*now);
        }
    }
}

struct Rig {
    api: Api,
    file: NamedTempFile,
    monitor: Monitor,
    traffic: watch::Sender<Traffic>,
    _holds_the_clock: mpsc::Sender<()>,
}

impl Rig {
    /// Requests whose paths begin with one of `held` wait to be released, and those for `broken` fail.
    async fn new(products: u64, held: &'static [&str], broken: &'static [&str]) -> Self {
        // A paused clock skips ahead while sockets are waited for, but not while a blocking task runs.
        // This one gives up in the end, so that a stuck test runs into the client's time-out.
        let (_holds_the_clock, ended) = mpsc::channel();
        spawn_blocking(move || ended.recv_timeout(STUCK));

        let traffic = watch::Sender::new(Traffic::default());
        let log = traffic.clone();
        let gate = from_fn(move |request: Request, next: Next| {
            let (log, path) = (log.clone(), request.uri().path().to_owned());
            async move {
                log.send_modify(|log| {
                    log.requested.push(path.clone());
                    log.change_load(&path, 1);
                });
                if held.iter().any(|prefix| path.starts_with(prefix)) {
                    log.subscribe().wait_for(|log| log.is_released).await.unwrap();
                }
                // Lookups that were sent together are then counted together.
                yield_now().await;
                log.send_modify(|log| log.change_load(&path, -1));
                if broken.contains(&path.as_str()) {
                    return StatusCode::INTERNAL_SERVER_ERROR.into_response();
                }
                next.run(request).await
            }
        });
        let api =
            Api::new(http::serve(server::routes(products).layer(gate)).await.unwrap()).unwrap();
        let (file, monitor) = (NamedTempFile::new().unwrap(), Monitor::new());
        Self { api, file, monitor, traffic, _holds_the_clock }
    }

    async fn import(&self, stop: impl Future) -> Result<usize> {
        import(&self.api, self.file.path(), stop, &self.monitor).await
    }

    /// Imports with no stop, while `script` plays the server's or the clock's part.
    async fn import_beside(&self, script: impl Future<Output = ()>) -> Result<usize> {
        let script = async {
            script.await;
            pending().await
        };
        conjoin::race((self.import(pending::<()>()), script)).await
    }

    async fn release_when(&self, is_time: impl FnMut(&Traffic) -> bool) {
        self.traffic.subscribe().wait_for(is_time).await.unwrap();
        self.traffic.send_modify(|log| log.is_released = true);
    }

    fn rows(&self) -> Vec<Value> {
        let text = std::fs::read_to_string(&self.file).unwrap();
        text.split_inclusive('\n')
            .map(|it| it.strip_suffix('\n').unwrap().parse().unwrap())
            .collect()
    }

    #[track_caller]
    fn assert_wrote(&self, expected: &[Value]) {
        let rows = self.rows();
        assert_eq!(rows.len(), expected.len());
        rows.iter().zip(expected).for_each(|(row, expected)| assert_eq!(row, expected));
    }
}

/// Waits for something that wakes no task.
async fn until(is_so: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < STUCK, "the test is stuck");
        yield_now().await;
    }
}

fn published(products: u64) -> impl Iterator<Item = u64> {
    (0..products).filter(|id| !is_draft(*id))
}

fn rows_of(products: u64) -> Vec<Value> {
    let row = |id| json!({ "id": id, "name": format!("Product {id}"), "stock": id % 97 });
    published(products).map(row).collect()
}

#[tokio::test(start_paused = true)]
async fn every_product_but_the_drafts_is_looked_up_once_and_written_once_in_order() {
    let rig = Rig::new(1_550, &[], &[]).await;
    assert_eq!(rig.import(pending::<()>()).await.unwrap(), 1_519);

    rig.assert_wrote(&rows_of(1_550));
    let traffic = rig.traffic.borrow();
    assert_eq!((traffic.count("/pages/"), traffic.count("/stock/")), (16, 1_519));
    assert_eq!(Vec::from_iter(rig.monitor.stages().iter().map(|it| it.items())), [16, 1_519]);
}

#[tokio::test(start_paused = true)]
async fn a_stop_writes_exactly_the_products_of_the_pages_that_were_taken() {
    // At the stop, three pages are in, the fourth is awaited, and the first product has no stock yet.
    let rig = Rig::new(900, &["/stock/north/", "/pages/3"], &[]).await;
    rig.import(rig.release_when(|log| log.count("/pages/") == 4)).await.unwrap();

    rig.assert_wrote(&rows_of(3 * PAGE_SIZE));
    assert_eq!(rig.traffic.borrow().count("/pages/"), 4);
}

#[tokio::test(start_paused = true)]
async fn a_failed_page_is_reported_after_every_earlier_row_is_written() {
    // The error comes while some of one host's lookups are running, and the rest wait for their turn.
    let rig = Rig::new(900, &["/stock/north/"], &["/pages/3"]).await;
    let script = async {
        until(|| rig.monitor.stages().first().is_some_and(|pages| pages.items() == 4)).await;
        rig.release_when(|_| true).await;
    };
    let error = rig.import_beside(script).await.unwrap_err();

    assert_eq!(error.to_string(), "reading page 3");
    rig.assert_wrote(&rows_of(3 * PAGE_SIZE));
}

#[tokio::test(start_paused = true)]
async fn each_host_is_kept_to_its_limit_and_a_stalled_one_holds_up_no_other() {
    let rig = Rig::new(400, &["/stock/north/"], &[]).await;
    let others = published(400).filter(|id| host_of(*id) != "north").count();
    let script =
        rig.release_when(|log| log.count("/stock/") - log.count("/stock/north/") == others);
    rig.import_beside(script).await.unwrap();

    rig.assert_wrote(&rows_of(400));
    let load = &rig.traffic.borrow().load;
    assert_eq!(load["north"], (0, LOOKUPS_PER_HOST));
    assert!(load.values().all(|(_, most)| *most <= LOOKUPS_PER_HOST), "{load:?}");
}

#[tokio::test(start_paused = true)]
async fn a_hung_lookup_times_out_and_the_rows_before_it_do_not_wait_for_that() {
    let rig = Rig::new(12, &["/stock/north/7"], &[]).await;
    let start = tokio::time::Instant::now();
    let script = async {
        until(|| rig.traffic.borrow().count("/stock/") == 12).await;
        until(|| rig.monitor.stages()[1].running() == 1).await;
        tokio::time::advance(BATCH_WAIT).await;
        until(|| std::fs::read_to_string(&rig.file).unwrap().matches('\n').count() == 7).await;
        tokio::time::advance(LOOKUP_TIME - BATCH_WAIT).await;
    };
    rig.import_beside(script).await.unwrap();

    let mut expected = rows_of(12);
    expected[7] = json!({ "id": 7, "name": "Product 7", "error": "timed out" });
    rig.assert_wrote(&expected);
    assert_eq!(start.elapsed(), LOOKUP_TIME);
}

#[tokio::test(start_paused = true)]
async fn a_file_that_cannot_be_created_is_named_before_any_request() {
    let rig = Rig::new(12, &[], &[]).await;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("missing/products.jsonl");
    let error = import(&rig.api, &file, pending::<()>(), &rig.monitor).await.unwrap_err();

    assert_eq!(error.to_string(), format!("creating {}", file.display()));
    assert!(rig.traffic.borrow().requested.is_empty());
}
