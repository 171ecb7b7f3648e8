//! Joins TCP feeds into a live table: `cargo run --example ticker`.

mod feeds;

use std::io::{self, IsTerminal, Write};
use std::net::SocketAddr;
use std::pin::pin;
use std::time::{Duration, Instant};

use conjoin::stream::combine_latest;
use futures::{Stream, StreamExt, stream};
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::net::TcpStream;
use tokio_stream::wrappers::LinesStream;

/// The name, first price in cents, milliseconds between ticks, and ticks. Tin stops half-way.
const FEEDS: [(&str, u32, u64, u32); 3] =
    [("copper", 9_150, 200, 10), ("tin", 31_020, 250, 4), ("zinc", 2_740, 330, 6)];

#[derive(Clone)]
enum Quote {
    Price(u32),
    Unreadable,
}

/// A feed's quotes, until it hangs up or its connection fails.
async fn subscribe(feed: SocketAddr) -> io::Result<impl Stream<Item = Quote>> {
    let lines = LinesStream::new(BufReader::new(TcpStream::connect(feed).await?).lines());
    Ok(lines
        .take_while(|line| std::future::ready(line.is_ok()))
        .flat_map(stream::iter)
        .map(|line| line.parse().map_or(Quote::Unreadable, Quote::Price)))
}

fn cell(quote: Quote) -> String {
    match quote {
        Quote::Price(cents) => format!("{:>7}.{:02}", cents / 100, cents % 100),
        Quote::Unreadable => format!("{:>10}", "?"),
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let subscriptions = FEEDS.map(async |(_, cents, millis, ticks)| {
        subscribe(feeds::start(cents, Duration::from_millis(millis), ticks).await?).await
    });
    let mut table = pin!(combine_latest(conjoin::try_join(subscriptions).await?));

    let mut out = io::stdout();
    // On a terminal each row replaces the one before.
    let row_start = if out.is_terminal() { '\r' } else { '\n' };
    writeln!(out, "Tin stops half-way, and keeps its last price.")?;
    write!(out, "  time{}", FEEDS.map(|(name, ..)| format!("{name:>10}")).concat())?;
    if out.is_terminal() {
        writeln!(out)?;
    }
    let start = Instant::now();
    while let Some(quotes) = table.next().await {
        write!(
            out,
            "{row_start}{:>5.2}s{}",
            start.elapsed().as_secs_f32(),
            quotes.map(cell).concat()
        )?;
        out.flush()?;
    }
    writeln!(out, "\nAll feeds have ended.")
}
