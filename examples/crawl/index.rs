//! Turns pages into the lines of a file, through a pipeline of two stages.

use std::pin::pin;

use anyhow::{Context, Result};
use conjoin::stream::{ConcurrentExt, Progress};
use futures::{StreamExt, TryStreamExt};
use sha2::{Digest, Sha256};
use tokio::fs::File;
use tokio::io::{AsyncWriteExt, BufWriter};
use tokio::sync::mpsc::Receiver;
use tokio::task::spawn_blocking;
use tokio_stream::wrappers::ReceiverStream;

use crate::frontier::Page;
use crate::html;

const READERS: usize = 4;
const HASHERS: usize = 2;

struct Article {
    path: String,
    title: String,
    text: String,
}

/// Writes each page's path, title and fingerprint as a line, until the channel closes.
pub async fn write(pages: Receiver<Page>, file: File) -> Result<()> {
    // Both stages compute, so their jobs run on the blocking pool.
    let mut lines = pin!(
        ReceiverStream::new(pages)
            .map(Ok)
            .try_map_unordered(READERS, |page| spawn_blocking(|| read_article(page)))
            .try_map_unordered(HASHERS, |article| spawn_blocking(|| fingerprinted_line(article)))
    );

    let mut file = BufWriter::new(file);
    while let Some(line) = lines.try_next().await? {
        // Both stages keep working while the disk is busy.
        lines.alongside(file.write_all(line.as_bytes())).await.context("writing the index")?;
    }
    file.flush().await.context("writing the index")
}

fn read_article(Page { path, html }: Page) -> Article {
    Article { path, title: html::text_of(&html, "title"), text: html::text_of(&html, "p") }
}

fn fingerprinted_line(Article { path, title, text }: Article) -> String {
    let hash: String = Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{path}\t{title}\t{hash}\n")
}
