//! A chat client that remembers every line that it hears.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::net::TcpStream;
use tokio::time::timeout;

/// A hub that has gone silent gives an error after this long, instead of a hang.
const PATIENCE: Duration = Duration::from_secs(20);

pub struct Client {
    lines: Lines<BufReader<TcpStream>>,
    heard: Vec<String>,
}

impl Client {
    pub async fn connect(hub: SocketAddr) -> io::Result<Self> {
        let socket = TcpStream::connect(hub).await?;
        socket.set_nodelay(true)?;
        Ok(Self { lines: BufReader::new(socket).lines(), heard: vec![] })
    }

    pub async fn join(hub: SocketAddr, name: &str) -> io::Result<Self> {
        let mut client = Self::connect(hub).await?;
        client.say_until(name, &format!("* {name} joined")).await?;
        Ok(client)
    }

    /// Says `line`, and waits for the hub to send it back.
    pub async fn say(&mut self, line: &str) -> io::Result<()> {
        self.say_until(line, &format!(": {line}")).await
    }

    /// Says `line`, and listens until it hears a line that contains `reply`.
    pub async fn say_until(&mut self, line: &str, reply: &str) -> io::Result<()> {
        self.lines.get_mut().write_all(format!("{line}\n").as_bytes()).await?;
        while let Some(heard) = self.hear().await? {
            if heard.contains(reply) {
                return Ok(());
            }
        }
        Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the hub hung up"))
    }

    /// Hangs up, and gives all that was heard.
    pub async fn leave(mut self) -> io::Result<Vec<String>> {
        self.lines.get_mut().shutdown().await?;
        self.stay_to_the_end().await
    }

    /// Listens until the hub hangs up, and gives all that was heard.
    pub async fn stay_to_the_end(mut self) -> io::Result<Vec<String>> {
        while self.hear().await?.is_some() {}
        Ok(self.heard)
    }

    async fn hear(&mut self) -> io::Result<Option<String>> {
        let line = timeout(PATIENCE, self.lines.next_line()).await??;
        self.heard.extend(line.clone());
        Ok(line)
    }
}
