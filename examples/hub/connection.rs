//! The server's end of a socket, as lines of bounded length.

use std::io;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, Lines, Take};
use tokio::net::TcpStream;
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};

pub const LONGEST_LINE: usize = 4096;
const LONGEST_READ: u64 = (LONGEST_LINE + "\r\n".len()) as u64;

pub struct Connection {
    lines: Lines<Take<BufReader<OwnedReadHalf>>>,
    writer: OwnedWriteHalf,
}

impl Connection {
    pub fn new(socket: TcpStream) -> Self {
        // Lines only arrive a little later if this fails.
        let _ = socket.set_nodelay(true);
        let (reader, writer) = socket.into_split();
        Self { lines: BufReader::new(reader).take(LONGEST_READ).lines(), writer }
    }

    /// Gives `None` once the client has hung up. Cancelling it loses no part of a line.
    pub async fn receive(&mut self) -> io::Result<Option<String>> {
        let line = self.lines.next_line().await?;
        self.lines.get_mut().set_limit(LONGEST_READ);
        if line.as_ref().is_some_and(|line| line.len() > LONGEST_LINE) {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "the line is too long"));
        }
        Ok(line)
    }

    pub async fn send(&mut self, line: &str) -> io::Result<()> {
        self.writer.write_all(format!("{line}\n").as_bytes()).await
    }
}
