//! Crawls a generated site into an index: `cargo run --example crawl [FILE]`.
//!
//! ```text
//!   ┌─ new links ─┐
//!   └─> fetch ────┴─> read the article ─> batch ─> fingerprint ─> lines of FILE
//!       a limited set └─────────────────── a pipeline ────────────────────┘
//! ```
//!
//! Ctrl-C starts no new fetch, finishes those in flight, and leaves the file whole.

mod frontier;
mod html;
#[path = "../support/http.rs"]
mod http;
mod index;
mod site;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::future::pending;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use tokio::fs::File;
use tokio::sync::mpsc;

use frontier::Tally;

/// How many fetched pages the channel to the index holds.
const HANDOVER: usize = 64;

/// Crawls `site` into `file`, until there is no link left or `stop` has finished.
async fn crawl(site: &str, file: &Path, stop: impl Future, bar: &ProgressBar) -> Result<Tally> {
    let file = File::create(file).await.with_context(|| format!("creating {}", file.display()))?;
    let (sender, pages) = mpsc::channel(HANDOVER);
    let stopping = Cell::new(false);

    let work = conjoin::try_combine!(
        frontier::explore(site, sender, &stopping, bar),
        index::write(pages, file),
        |tally, ()| tally
    );
    // This never wins the race, because winning would drop the fetches in flight.
    let watch_for_stop = async {
        stop.await;
        stopping.set(true);
        pending().await
    };
    conjoin::race((watch_for_stop, work)).await
}

#[tokio::main]
async fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let chosen = std::env::args_os().nth(1).map(PathBuf::from);
    let file = chosen.clone().unwrap_or_else(|| scratch.path().join("index.tsv"));
    let site = http::serve(site::routes()).await?;
    println!("Crawling {} pages, of which some are slow and some fail on purpose.", site::PAGES);

    // indicatif draws the bar only if standard error is a terminal.
    let (bar, start) = (ProgressBar::new(1), Instant::now());
    let tally = crawl(&site, &file, tokio::signal::ctrl_c(), &bar).await;
    bar.finish_and_clear();

    let Tally { fetched, failed, skipped } = tally?;
    println!("Indexed {fetched} pages in {:.1?}, and {failed} failed.", start.elapsed());
    if skipped > 0 {
        println!("Stopped early, with {skipped} links not followed.");
    }
    match chosen {
        Some(file) => println!("The index is in {}.", file.display()),
        None => println!("To keep the index, name a file: cargo run --example crawl index.tsv"),
    }
    Ok(())
}
