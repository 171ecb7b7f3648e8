//! A generated web site, where some pages are slow and some are broken.

use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::Html;
use axum::routing::get;

pub const PAGES: usize = 3_000;

pub fn routes() -> Router {
    Router::new().route("/page/{id}", get(page))
}

pub fn is_broken(id: usize) -> bool {
    id % 50 == 13
}

fn latency(id: usize) -> Duration {
    Duration::from_millis(if id % 40 == 27 { 200 } else { 2 })
}

/// Each page links to the next two, so a broken page cuts no other off.
fn links(id: usize) -> [usize; 5] {
    [0, id + 1, id + 2, id * 3, id * 7].map(|target| target % PAGES)
}

async fn page(Path(id): Path<usize>) -> Result<Html<String>, StatusCode> {
    if id >= PAGES {
        return Err(StatusCode::NOT_FOUND);
    }
    tokio::time::sleep(latency(id)).await;
    if is_broken(id) {
        return Err(StatusCode::INTERNAL_SERVER_ERROR);
    }
    let links = links(id).map(|target| format!("<a href=\"/page/{target}\">{target}</a>")).concat();
    Ok(Html(format!("<title>Page {id}</title><p>All about the number {id}.</p>{links}")))
}
