//! Follows links, with a set of fetches that grows as it is drained.

use std::cell::Cell;
use std::collections::HashSet;

use anyhow::Result;
use conjoin::FutureSet;
use conjoin::stream::Progress;
use indicatif::ProgressBar;
use reqwest::Client;
use tokio::sync::mpsc::Sender;

use crate::{html, http};

/// A fetch in flight holds a connection, and this process has both ends of each.
pub const IN_FLIGHT: usize = 32;
const HOME: &str = "/page/0";

pub struct Page {
    pub path: String,
    pub html: String,
}

/// What became of the links that were found.
#[derive(Debug, Default, PartialEq)]
pub struct Tally {
    pub fetched: usize,
    pub failed: usize,
    pub skipped: usize,
}

enum Visit {
    Fetched(Page),
    Failed,
    Skipped,
}

/// Fetches once each page that can be reached from the home page, and sends it to `pages`.
pub async fn explore(
    site: &str,
    pages: Sender<Page>,
    stopping: &Cell<bool>,
    bar: &ProgressBar,
) -> Result<Tally> {
    let client = http::client()?;
    let visit = |path| fetch_unless_stopping(&client, site, path, stopping);

    let mut visits = FutureSet::new().limit(IN_FLIGHT);
    visits.push(visit(HOME.to_owned()));
    let mut seen = HashSet::from([HOME.to_owned()]);
    let mut tally = Tally::default();

    while let Some((_key, outcome)) = visits.join_next().await {
        match outcome {
            Visit::Fetched(page) => {
                let unseen = html::links(&page.html).filter(|link| seen.insert(link.clone()));
                visits.extend(unseen.map(visit));
                // A bare `await` on a full channel would leave the fetches to time out.
                visits.alongside(pages.send(page)).await?;
                tally.fetched += 1;
            }
            Visit::Failed => tally.failed += 1,
            Visit::Skipped => tally.skipped += 1,
        }
        bar.set_length(seen.len() as u64);
        bar.inc(1);
    }
    Ok(tally)
}

/// The set starts this only when there is room, so a link that is still waiting sees a later stop.
async fn fetch_unless_stopping(
    client: &Client,
    site: &str,
    path: String,
    stopping: &Cell<bool>,
) -> Visit {
    if stopping.get() {
        return Visit::Skipped;
    }
    match http::get(client, format!("{site}{path}")).await {
        Ok(html) => Visit::Fetched(Page { path, html }),
        Err(_) => Visit::Failed,
    }
}
