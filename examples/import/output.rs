//! The file that the rows go to.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tokio::fs::File;
use tokio::io::AsyncWriteExt;

pub struct Output {
    file: File,
    path: PathBuf,
    rows: usize,
}

impl Output {
    pub async fn create(path: &Path) -> Result<Self> {
        let file =
            File::create(path).await.with_context(|| format!("creating {}", path.display()))?;
        Ok(Self { file, path: path.to_owned(), rows: 0 })
    }

    /// Flushes each batch, so that the file is whole wherever the import ends.
    pub async fn append(mut self, lines: Vec<String>) -> Result<Self> {
        let writing = || format!("writing {}", self.path.display());
        self.file.write_all(lines.concat().as_bytes()).await.with_context(writing)?;
        self.file.flush().await.with_context(writing)?;
        self.rows += lines.len();
        Ok(self)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }
}
