//! Imports a paged HTTP API into a file of JSON lines:
//! `cargo run --features tokio --example import [FILE]`.
//!
//! ```text
//!   pages ─> products ─> ask each one's warehouse for its stock ─> batches ─> lines of FILE
//! ```
//!
//! Ctrl-C reads no further page, and writes every product of the pages that have been read. So does a
//! page that fails, before its error is reported.

mod api;
#[path = "../support/http.rs"]
mod http;
mod output;
mod server;
mod table;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use conjoin::pipeline::{Monitor, Pipeline};
use conjoin::task::TimeoutExt;
use futures::StreamExt;
use serde_json::{Value, json};
use tokio::time::sleep;

use api::{Api, Product};
use output::Output;

const PAGES_AHEAD: usize = 2;
const LOOKUPS: usize = 16;
const LOOKUPS_PER_HOST: usize = 5;
const LOOKUP_TIME: Duration = Duration::from_millis(500);
const BATCH_ROWS: usize = 200;
const BATCH_BYTES: usize = 16 * 1024;
const BATCH_WAIT: Duration = Duration::from_millis(100);

/// Writes the products to `file` in order, until the pages end or `stop` has finished. Returns how many.
async fn import(api: &Api, file: &Path, stop: impl Future, monitor: &Monitor) -> Result<usize> {
    let output = Output::create(file).await?;
    let output = Pipeline::new(api.pages().take_until(stop))
        .watch(monitor, "pages")
        .buffer(PAGES_AHEAD)
        .try_flatten()
        .try_filter(|product| !product.is_draft)
        // A plain map keeps a page's error in line. A `try_` map would drop the products before it.
        .map_ordered(LOOKUPS, async |product| Ok(enrich(api, product?).await))
        .per_key(LOOKUPS_PER_HOST, |product| product.as_ref().ok().map(|it| it.host.clone()))
        .watch(monitor, "lookups")
        .map_ok(|row| format!("{row}\n"))
        .try_batches(BATCH_ROWS)
        .max_weight(BATCH_BYTES, String::len)
        .max_wait(|| sleep(BATCH_WAIT))
        .try_fold(output, Output::append)
        .await?;
    Ok(output.rows())
}

/// A product whose lookup fails or hangs still gets its row, with the reason in place of the stock.
async fn enrich(api: &Api, product: Product) -> Value {
    let Product { id, name, .. } = &product;
    match api.stock(&product).within(LOOKUP_TIME).await {
        Ok(stock) => json!({ "id": id, "name": name, "stock": stock }),
        Err(error) => json!({ "id": id, "name": name, "error": format!("{error:#}") }),
    }
}

#[tokio::main]
async fn main() -> Result<()> {
    const PRODUCTS: u64 = 3_000;

    let scratch = tempfile::tempdir()?;
    let chosen = std::env::args_os().nth(1).map(PathBuf::from);
    let file = chosen.clone().unwrap_or_else(|| scratch.path().join("products.jsonl"));
    let api = Api::new(http::serve(server::with_delays(server::routes(PRODUCTS))).await?)?;
    println!("Reading {PRODUCTS} products, of which some are drafts and a few hang on purpose.");

    let (monitor, start, mut is_stopped) = (Monitor::new(), Instant::now(), false);
    let stop = async { is_stopped = tokio::signal::ctrl_c().await.is_ok() };
    let rows = table::show(&monitor, import(&api, &file, stop, &monitor)).await?;

    println!("Wrote {rows} rows in {:.1?}.", start.elapsed());
    if is_stopped {
        println!("Stopped early, after the last page that had been read.");
    }
    match chosen {
        Some(file) => println!("They are in {}.", file.display()),
        None => println!("To keep them, name a file as the argument."),
    }
    Ok(())
}
