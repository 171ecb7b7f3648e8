//! Three replicas of a store. The first is slow for one key in ten.

use std::io;
use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::routing::get;

use crate::http::serve;

/// Returns the replicas' base URLs.
pub async fn start() -> io::Result<Vec<String>> {
    conjoin::try_all_of([true, false, false].map(replica)).await
}

async fn replica(has_hiccups: bool) -> io::Result<String> {
    let handler = move |Path(key): Path<u32>| async move {
        let latency_ms = if has_hiccups && key % 10 == 0 { 120 } else { 2 };
        tokio::time::sleep(Duration::from_millis(latency_ms)).await;
        format!("value of {key}")
    };
    serve(Router::new().route("/{key}", get(handler))).await
}
