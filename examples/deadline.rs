//! Parses a child process's output under a time-out, and leaves no child behind however that ends:
//! `cargo run --example deadline --features tokio`. It needs a Unix shell.

use std::io;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use conjoin::task::TimeoutExt;
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::ChildStdout;

/// A child that is dead and reaped by the time that its drop returns. tokio's `kill_on_drop` only
/// sends the signal.
struct Mortal(Child);

impl Mortal {
    /// `script` should `exec` its last command, or it would be a grandchild that is left behind.
    fn spawn(script: &str) -> io::Result<Self> {
        Command::new("sh").args(["-c", script]).stdout(Stdio::piped()).spawn().map(Self)
    }

    /// Adds up the numbers that the child prints, one on each line.
    async fn sum(mut self) -> io::Result<u64> {
        let stdout = self.0.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (mut lines, mut sum) = (BufReader::new(ChildStdout::from_std(stdout)?).lines(), 0_u64);
        while let Some(line) = lines.next_line().await? {
            let total = line.parse().ok().and_then(|number| sum.checked_add(number));
            sum = total.ok_or_else(|| io::Error::other(format!("cannot add {line:?}")))?;
        }
        Ok(sum)
    }
}

impl Drop for Mortal {
    fn drop(&mut self) {
        // The wait blocks, but only for as long as a killed process takes to go.
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn is_alive(pid: u32) -> io::Result<bool> {
    Ok(Command::new("sh")
        .args(["-c", &format!("kill -0 {pid}")])
        .stderr(Stdio::null())
        .status()?
        .success())
}

const STALLS: &str = "echo 1; exec sleep 30";

/// Runs `script` for at most `limit`, or until the caller's `patience` runs out and drops the work.
/// Returns how it ended, and whether the child is still alive.
async fn attempt(script: &str, limit: Duration, patience: Duration) -> io::Result<(String, bool)> {
    let child = Mortal::spawn(script)?;
    let pid = child.0.id();
    let ending = tokio::select! {
        outcome = child.sum().within(limit) => match outcome {
            Ok(sum) => format!("the sum is {sum}"),
            Err(error) => error.to_string(),
        },
        () = tokio::time::sleep(patience) => "dropped by the caller".to_owned(),
    };
    Ok((ending, is_alive(pid)?))
}

async fn every_ending() -> io::Result<Vec<(String, bool)>> {
    let (short, long) = (Duration::from_millis(100), Duration::from_secs(20));
    conjoin::try_all_of([
        attempt("echo 1; echo 2; echo 3", long, long),
        attempt("echo oops; exec sleep 30", long, long),
        attempt(STALLS, short, long),
        attempt(STALLS, long, short),
    ])
    .await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    for (ending, alive) in every_ending().await? {
        println!("{ending:<24} the child is {}", if alive { "STILL ALIVE" } else { "dead" });
    }
    Ok(())
}

#[cfg(all(test, unix, not(miri)))]
mod tests {
    use super::*;

    #[tokio::test]
    async fn the_child_is_dead_however_the_future_ends() {
        let endings = ["the sum is 6", "cannot add \"oops\"", "timed out", "dropped by the caller"];
        assert_eq!(every_ending().await.unwrap(), endings.map(|ending| (ending.to_owned(), false)));

        let child = Mortal::spawn(STALLS).unwrap();
        let pid = child.0.id();
        let never_polled = child.sum().within(Duration::MAX);
        assert!(is_alive(pid).unwrap());
        drop(never_polled);
        assert!(!is_alive(pid).unwrap());
    }
}
