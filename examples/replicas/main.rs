//! Hedged and quorum reads against a slow replica: `cargo run --release --example replicas`.

#[path = "../support/http.rs"]
mod http;
mod servers;

use std::error::Error;
use std::time::{Duration, Instant};

use conjoin::{any_ok, quorum};
use tokio::time::sleep;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const READS: u32 = 200;
const HEDGE_AFTER: Duration = Duration::from_millis(10);

async fn report(strategy: &str, read: impl AsyncFn(u32) -> Result<String>) -> Result<()> {
    let mut times: Vec<Duration> = Vec::new();
    for key in 0..READS {
        let start = Instant::now();
        read(key).await?;
        times.push(start.elapsed());
    }
    times.sort();
    let percentile = |percent: usize| times[(times.len() * percent).div_ceil(100) - 1];
    println!("{strategy:<24} p50 {:>8.1?}   p99 {:>8.1?}", percentile(50), percentile(99));
    Ok(())
}

#[tokio::main]
async fn main() -> Result<()> {
    let (client, replicas) = (&http::client()?, &servers::start().await?);
    let reads =
        |key: u32| replicas.iter().map(move |url| http::get(client, format!("{url}/{key}")));
    println!("{READS} reads each; the first replica is slow for one key in ten\n");

    report("without hedging", async |key| Ok(any_ok(reads(key)).limit(1).await?)).await?;

    report(&format!("hedged after {HEDGE_AFTER:?}"), async |key| {
        Ok(any_ok(reads(key)).stagger(|| sleep(HEDGE_AFTER)).await?)
    })
    .await?;

    report("quorum of 2 in 3", async |key| match &quorum(2, reads(key)).await?[..] {
        [(_, first), (_, second)] if first == second => Ok(first.clone()),
        answers => Err(format!("the replicas disagree: {answers:?}").into()),
    })
    .await
}
