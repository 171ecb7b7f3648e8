//! Four small HTTP services, each of which knows one thing about a card.

use std::io;
use std::time::Duration;

use axum::Router;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::routing::get;

use crate::http::serve;

/// One card in this many has no price, so that there are failures to show.
pub const UNPRICED_EVERY: u32 = 25;

/// The base URL of each service.
pub struct Services {
    pub names: String,
    pub health: String,
    pub moves: String,
    pub prices: String,
}

pub async fn start() -> io::Result<Services> {
    Ok(Services {
        names: service(4, |id| Some(pick(&["Emberfox", "Tidecrab", "Mossowl", "Voltmole"], id)))
            .await?,
        health: service(6, |id| Some((30 + id % 9 * 10).to_string())).await?,
        moves: service(5, |id| Some(pick(&["Tackle", "Burrow", "Gust"], id))).await?,
        prices: service(8, |id| {
            (id % UNPRICED_EVERY != 0).then(|| (id * 37 % 900 + 50).to_string())
        })
        .await?,
    })
}

fn pick(choices: &[&str], id: u32) -> String {
    choices[id as usize % choices.len()].to_owned()
}

async fn service(latency_ms: u64, answer: fn(u32) -> Option<String>) -> io::Result<String> {
    let handler = move |Path(id): Path<u32>| async move {
        tokio::time::sleep(Duration::from_millis(latency_ms)).await;
        answer(id).ok_or(StatusCode::SERVICE_UNAVAILABLE)
    };
    serve(Router::new().route("/{id}", get(handler))).await
}
