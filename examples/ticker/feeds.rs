//! Price feeds: TCP servers that write a price in cents on each line, and then hang up.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use tokio::io::AsyncWriteExt;
use tokio::net::TcpListener;

/// Serves one client `ticks` prices, one each `period`.
pub async fn start(mut cents: u32, period: Duration, ticks: u32) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    tokio::spawn(async move {
        let (mut socket, _) = listener.accept().await?;
        for tick in 0..ticks {
            socket.write_all(format!("{cents}\n").as_bytes()).await?;
            cents = cents + (cents + tick) * 7919 % 41 - 20;
            tokio::time::sleep(period).await;
        }
        io::Result::Ok(())
    });
    Ok(address)
}
