//! Turns pages into the lines of a file, through a pipeline that is built by two functions.

use anyhow::{Context, Result};
use conjoin::pipeline::{Pipeline, Stages};
use sha2::{Digest, Sha256};
use tokio::fs::File;
use tokio::io::AsyncWriteExt;
use tokio::sync::mpsc::Receiver;
use tokio::task::{JoinError, spawn_blocking};
use tokio_stream::wrappers::ReceiverStream;

use crate::frontier::Page;
use crate::html;

const READERS: usize = 4;
const HASHERS: usize = 2;
/// How many articles are fingerprinted by one job, and written by one call.
const BATCH: usize = 32;

struct Article {
    path: String,
    title: String,
    text: String,
}

/// Writes each page's path, title and fingerprint as a line, until the channel closes.
pub async fn write(pages: Receiver<Page>, file: File) -> Result<()> {
    // Both stages keep working while the disk is busy.
    let mut file = lines(articles(pages))
        .map(|lines| lines.context("indexing a page"))
        .try_fold(file, |mut file, lines| async move {
            file.write_all(lines.as_bytes()).await.context("writing the index")?;
            Ok(file)
        })
        .await?;
    file.flush().await.context("writing the index")
}

// Both stages compute, so their jobs run on the blocking pool.
fn articles(pages: Receiver<Page>) -> Pipeline<impl Stages<Item = Result<Article, JoinError>>> {
    Pipeline::new(ReceiverStream::new(pages))
        .map_unordered(READERS, |page| spawn_blocking(|| read_article(page)))
}

/// Each item is the lines of a batch of articles.
fn lines(
    articles: Pipeline<impl Stages<Item = Result<Article, JoinError>>>,
) -> Pipeline<impl Stages<Item = Result<String, JoinError>>> {
    articles.try_chunks(BATCH).try_map_unordered(HASHERS, |batch| {
        spawn_blocking(|| batch.into_iter().map(fingerprinted_line).collect())
    })
}

fn read_article(Page { path, html }: Page) -> Article {
    Article { path, title: html::text_of(&html, "title"), text: html::text_of(&html, "p") }
}

fn fingerprinted_line(Article { path, title, text }: Article) -> String {
    let hash: String = Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{path}\t{title}\t{hash}\n")
}
