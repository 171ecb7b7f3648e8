//! A chat server over TCP, and scripted clients that come and go: `cargo run --example hub`.
//!
//! The server is one task with no locks. It asks each client for a name, and then sends every line
//! to every member. `/who` lists the members.

mod client;
mod connection;
mod member;
mod script;
mod server;
#[cfg(test)]
mod tests;

use std::io;
use std::net::SocketAddr;

use tokio::net::TcpListener;
use tokio::sync::oneshot;

/// Runs a hub on a port that the system picks, for as long as `visit` takes.
async fn with_hub<T>(visit: impl AsyncFnOnce(SocketAddr) -> io::Result<T>) -> io::Result<T> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    let (keep_open, closed) = oneshot::channel::<()>();
    let visit = async {
        let outcome = visit(address).await;
        drop(keep_open);
        outcome
    };
    conjoin::try_combine!(server::serve(listener, closed), visit, |(), outcome| outcome).await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    for (name, heard) in with_hub(script::play).await? {
        println!("What {name} heard:");
        heard.iter().for_each(|line| println!("  {line}"));
    }
    Ok(())
}
