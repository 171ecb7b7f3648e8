//! Prints what `sha256sum` prints for every file under a directory:
//! `cargo run --release --example checksums DIR`.
//!
//! Links to files are read, links to directories are not followed, and pipes and devices are left
//! out. What cannot be read is listed at the end, and makes the exit status 1.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use indicatif::ProgressBar;
use sha2::{Digest, Sha256};
use tokio::fs::{self, File};
use tokio::io::AsyncReadExt;

const OPEN_FILES: usize = 32;

#[derive(Default)]
struct Survey {
    files: Vec<PathBuf>,
    unreadable: Vec<(PathBuf, io::Error)>,
}

impl Survey {
    /// Fails only if `root` itself cannot be listed.
    async fn of(root: &Path) -> io::Result<Self> {
        let mut survey = Self::default();
        let mut directories = survey.list(root).await?;
        while let Some(directory) = directories.pop() {
            match survey.list(&directory).await {
                Ok(more) => directories.extend(more),
                Err(error) => survey.unreadable.push((directory, error)),
            }
        }
        survey.files.sort();
        Ok(survey)
    }

    /// Notes the files in `directory`, and returns the directories in it.
    async fn list(&mut self, directory: &Path) -> io::Result<Vec<PathBuf>> {
        let (mut entries, mut directories) = (fs::read_dir(directory).await?, Vec::new());
        while let Some(entry) = entries.next_entry().await? {
            let path = entry.path();
            match conjoin::try_join((entry.file_type(), fs::metadata(&path))).await {
                Ok((own_type, _)) if own_type.is_dir() => directories.push(path),
                Ok((_, target)) if target.is_file() => self.files.push(path),
                Ok(_) => {}
                Err(error) => self.unreadable.push((path, error)),
            }
        }
        Ok(directories)
    }
}

async fn checksum(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher, mut buffer) =
        (File::open(path).await?, Sha256::new(), vec![0; 64 << 10]);
    loop {
        match file.read(&mut buffer).await? {
            0 => return Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()),
            read => hasher.update(&buffer[..read]),
        }
    }
}

/// A line as `sha256sum` writes it: a leading backslash says that the name has escapes.
fn line(checksum: &str, path: &Path) -> Vec<u8> {
    let name = path.as_os_str().as_encoded_bytes();
    let escaped = name.iter().flat_map(|byte| match byte {
        b'\\' => b"\\\\",
        b'\n' => b"\\n",
        b'\r' => b"\\r",
        _ => std::slice::from_ref(byte),
    });
    let escaped: Vec<u8> = escaped.copied().collect();
    let mark = if escaped.len() > name.len() { "\\" } else { "" };
    [format!("{mark}{checksum}  ").as_bytes(), &escaped, b"\n"].concat()
}

/// Writes a line for each file, and returns those that could not be read.
async fn print_checksums(
    survey: Survey,
    out: &mut impl Write,
) -> io::Result<Vec<(PathBuf, io::Error)>> {
    let Survey { files, mut unreadable } = survey;
    // It draws on standard error, and only if that is a terminal.
    let progress = ProgressBar::new(files.len() as u64);
    let jobs = files.iter().map(async |path| {
        let checksum = checksum(path).await;
        progress.inc(1);
        checksum
    });
    let checksums = conjoin::all_of(jobs).limit(OPEN_FILES).await;
    progress.finish_and_clear();

    for (path, checksum) in files.into_iter().zip(checksums) {
        match checksum {
            Ok(checksum) => out.write_all(&line(&checksum, &path))?,
            Err(error) => unreadable.push((path, error)),
        }
    }
    Ok(unreadable)
}

async fn run(root: PathBuf) -> Vec<(PathBuf, io::Error)> {
    match Survey::of(&root).await {
        Err(error) => vec![(root, error)],
        Ok(survey) => print_checksums(survey, &mut io::stdout())
            .await
            .unwrap_or_else(|error| vec![("standard output".into(), error)]),
    }
}

#[tokio::main]
async fn main() -> ExitCode {
    let Ok([root]) = <[_; 1]>::try_from(Vec::from_iter(std::env::args_os().skip(1))) else {
        eprintln!("usage: checksums DIR");
        return ExitCode::from(2);
    };
    let faults = run(root.into()).await;
    for (path, error) in &faults {
        eprintln!("checksums: {}: {error}", path.display());
    }
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[cfg(all(test, unix, not(miri)))]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    const OF_ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    #[tokio::test]
    async fn it_hashes_what_it_can_and_lists_the_rest() {
        let directory = tempfile::tempdir().unwrap();
        let root = directory.path();
        std::fs::create_dir(root.join("sub")).unwrap();
        for name in ["sub/a", "odd\n\\name", "vanishes"] {
            std::fs::write(root.join(name), "abc").unwrap();
        }
        symlink("nowhere", root.join("dangling")).unwrap();
        symlink(root, root.join("loop")).unwrap();
        let _socket = std::os::unix::net::UnixListener::bind(root.join("socket")).unwrap();

        let (survey, mut out) = (Survey::of(root).await.unwrap(), Vec::new());
        std::fs::remove_file(root.join("vanishes")).unwrap();
        let unreadable = print_checksums(survey, &mut out).await.unwrap();

        let shown = root.display();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            format!("\\{OF_ABC}  {shown}/odd\\n\\\\name\n{OF_ABC}  {shown}/sub/a\n")
        );
        assert!(
            unreadable
                .into_iter()
                .map(|(path, _)| path)
                .eq([root.join("dangling"), root.join("vanishes")])
        );
        assert_eq!(run(root.join("missing")).await.len(), 1);
    }
}
