//! A generated catalogue, and the warehouses that know its stock. A path segment stands for each host.

use std::future::pending;
use std::time::Duration;

use axum::Router;
use axum::extract::{Path, Request, State};
use axum::middleware::map_request;
use axum::routing::get;
use serde_json::{Value, json};
use tokio::time::sleep;

pub const PAGE_SIZE: u64 = 100;
const HOSTS: [&str; 4] = ["north", "east", "south", "west"];

pub fn routes(products: u64) -> Router {
    Router::new()
        .route("/pages/{number}", get(page))
        .route("/stock/{host}/{id}", get(stock))
        .with_state(products)
}

/// Makes every answer take a while, and one lookup in a thousand hang.
pub fn with_delays(routes: Router) -> Router {
    routes.layer(map_request(async |request: Request| {
        match request.uri().path() {
            path if path.starts_with("/pages/") => sleep(Duration::from_millis(30)).await,
            path if path.ends_with("404") => pending().await,
            _ => sleep(Duration::from_millis(10)).await,
        }
        request
    }))
}

/// Neighbours share a host, so a limit on all lookups alone would let them crowd it.
pub fn host_of(id: u64) -> &'static str {
    HOSTS[(id / 20) as usize % HOSTS.len()]
}

pub fn is_draft(id: u64) -> bool {
    id % 50 == 13
}

async fn page(State(total): State<u64>, Path(number): Path<u32>) -> String {
    let start = u64::from(number) * PAGE_SIZE;
    let end = total.min(start + PAGE_SIZE);
    let products = Vec::from_iter((start..end).map(product));
    json!({ "products": products, "next": (end < total).then_some(end / PAGE_SIZE) }).to_string()
}

fn product(id: u64) -> Value {
    json!({ "id": id, "name": format!("Product {id}"), "host": host_of(id), "draft": is_draft(id) })
}

async fn stock(Path((_host, id)): Path<(String, u64)>) -> String {
    (id % 97).to_string()
}
